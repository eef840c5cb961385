//! Joining the names of one document. A wrong join is worse than none, so a short name is joined only to a full one that
//! is the only one it could stand for.

use super::nearby::Nearby;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Form, Mention, is_amount, is_person};
use crate::lexicon::pronouns::{Pronouns, Sex};
use crate::text::Counts;
use crate::text::words::{Words, is_listed};

/// A word with more uses than this in a million may well name a place or a company, even beside a person who has it too.
const WELL_KNOWN: f64 = 15.0;
/// Past so many, it no longer matters who else a short name could be.
const MOST_RIVALS: usize = 4;

/// A person, an organisation, a place or any other thing with a name.
pub(super) struct Referent {
    pub name: Arc<str>,
    pub label: String,
    pub sex: Sex,
}

/// How often a text has had each label.
#[derive(Default)]
struct Votes(Vec<(String, usize)>);

impl Votes {
    fn add(&mut self, label: &str) {
        match self.0.iter_mut().find(|vote| vote.0 == label) {
            Some(vote) => vote.1 += 1,
            None => self.0.push((label.to_owned(), 1)),
        }
    }

    /// The commonest label, or the first of those, with its count.
    fn winner(&self) -> (&str, usize) {
        self.0
            .iter()
            .rev()
            .max_by_key(|vote| vote.1)
            .map_or(("", 0), |vote| (&vote.0, vote.1))
    }
}

#[derive(Default)]
pub(super) struct Names {
    pub referents: Vec<Referent>,
    /// By [`key`]: the referent of each text that is settled, and those that each short name could stand for.
    settled: HashMap<String, usize>,
    short_names: HashMap<String, Vec<usize>>,
    /// By its very text, the referents that a term is defined as.
    defined: HashMap<String, Vec<usize>>,
    nearby: Nearby,
    /// Whether a person goes by the first of two surnames, as in Spanish.
    has_two_surnames: bool,
}

/// What the spellings of one name have in common. Letter case does not count, but in an acronym.
pub(super) fn key(text: &str) -> String {
    let kept = text.chars().filter(|c| !matches!(c, '.' | ','));
    let mut bare = String::with_capacity(text.len());
    bare.extend(kept.map(|c| if c == '’' { '\'' } else { c }));
    let is_acronym = bare.len() <= 5 && !bare.contains(char::is_lowercase);
    if is_acronym {
        bare
    } else {
        bare.to_lowercase()
    }
}

/// The keys of the short names that a full one, with this `key` and `label`, may have.
pub(super) fn short_names(key: &str, label: &str) -> Vec<String> {
    let mut words = Vec::from_iter(key.split(' '));
    let mut short = Vec::new();
    let ending = if is_person(label) {
        "after-name"
    } else {
        "company"
    };
    while words.len() > 1 && words.pop_if(|last| is_listed(ending, last)).is_some() {
        short.push(words.join(" "));
    }
    let (first, last) = (words[0], words[words.len() - 1]);
    if words.len() > 1 && is_person(label) {
        // A surname may come first or last, and be several words.
        short.extend(
            (1..words.len())
                .rev()
                .take(3)
                .map(|start| words[start..].join(" ")),
        );
        short.extend([
            first.to_owned(),
            format!("{first} {last}"),
            format!("{} {last}", String::from_iter(first.chars().take(1))),
        ]);
    } else if words.len() > 1 || short.len() > 1 {
        let initials = |words: &mut dyn Iterator<Item = &str>| {
            String::from_iter(words.filter_map(|word| word.chars().next())).to_uppercase()
        };
        for name in [key, &words.join(" ")] {
            short.push(initials(&mut name.split([' ', '-'])));
            short.push(initials(
                &mut name
                    .split([' ', '-'])
                    .filter(|word| !is_listed("small", word)),
            ));
        }
    }
    short.retain(|short| short != key && short.chars().count() > 1);
    short
}

fn add_once(list: &mut Vec<usize>, referent: usize) {
    if !list.contains(&referent) && list.len() < MOST_RIVALS {
        list.push(referent);
    }
}

impl Names {
    pub fn new(language: Option<&str>) -> Names {
        Names {
            has_two_surnames: language.is_some() && Words::of(language).has("surnames", "two"),
            ..Names::default()
        }
    }

    /// The same as `short_names`, with `Norvell` for `Norvell Cloud Services LLC`, and `García` for `María García López`.
    fn short_names_of(&self, key: &str, label: &str, counts: &Counts) -> Vec<String> {
        let mut short = short_names(key, label);
        if let Some((first, rest)) = key.split_once(' ')
            && label == "ORG"
            && rest
                .rsplit(' ')
                .next()
                .is_some_and(|last| is_listed("company", last))
            && counts.of(first) == 0
        {
            short.push(first.to_owned());
        }
        if let Some((start, _)) = key
            .rsplit_once(' ')
            .filter(|_| self.has_two_surnames && is_person(label))
            && let Some((_, surname)) = start.rsplit_once(' ').filter(|(_, word)| word.len() > 3)
        {
            short.extend([start, surname].map(String::from));
        }
        short
    }

    pub fn resolve(
        &mut self,
        mentions: &mut [&mut Mention],
        counts: &Counts,
        pronouns: Option<&Pronouns>,
    ) {
        let is_name = |mention: &Mention| mention.form == Form::Name && !is_amount(&mention.label);
        let keys = Vec::from_iter(mentions.iter().map(|mention| {
            is_name(mention).then(|| key(mention.name.as_deref().unwrap_or(&mention.plain_text())))
        }));
        // Each text that is new, with its first mention and its labels.
        let mut texts = HashMap::<&str, (usize, Votes)>::new();
        for (number, key) in keys.iter().enumerate() {
            if let Some(key) = key.as_ref().filter(|&key| !self.settled.contains_key(key)) {
                texts
                    .entry(key)
                    .or_insert((number, Votes::default()))
                    .1
                    .add(&mentions[number].label);
            }
        }
        let mut texts = Vec::from_iter(texts);
        texts.sort_unstable_by_key(|(key, (first, _))| {
            (
                std::cmp::Reverse((key.split(' ').count(), key.len())),
                *first,
            )
        });
        for (key, (first, votes)) in texts {
            let referent = self.settle(key, mentions[first], &votes, counts, pronouns);
            self.settled.insert(key.to_owned(), referent);
        }
        let of_key =
            |names: &Names, key: &Option<String>| names.settled.get(key.as_ref()?).copied();
        for (mention, key) in mentions.iter().zip(&keys) {
            for (term, referent) in mention
                .defines
                .iter()
                .zip(of_key(self, key).into_iter().cycle())
            {
                add_once(self.defined.entry_ref(term).or_default(), referent);
            }
        }
        for (mention, key) in mentions.iter_mut().zip(&keys) {
            let referent = self
                .definition(mention)
                .or_else(|| self.by_place(mention, key.as_ref()?, of_key(self, key)?))
                .or_else(|| self.repeated(mention, counts));
            match referent {
                Some(referent) => {
                    self.learn_sex(mention, referent);
                    self.name(mention, referent)
                }
                None if mention.form == Form::Name => {
                    mention.name = Some(mention.plain_text().into())
                }
                None => {}
            }
        }
    }

    /// The title in `Miss Chaworth` also holds for the full name that it is short for.
    fn learn_sex(&mut self, mention: &Mention, referent: usize) {
        let referent = &mut self.referents[referent];
        if referent.sex == Sex::Unknown && referent.name.contains(' ') {
            referent.sex = mention.sex;
        }
    }

    /// Gives `mention` the name and the label of `referent`.
    pub fn name(&self, mention: &mut Mention, referent: usize) {
        let Referent { name, label, sex } = &self.referents[referent];
        (mention.referent, mention.name) = (Some(referent), Some(name.clone()));
        if mention.sex == Sex::Unknown {
            mention.sex = *sex;
        }
        if !mention.is_listed {
            mention.label.clone_from(label);
        }
    }

    fn definition(&self, mention: &Mention) -> Option<usize> {
        let may_be_term = matches!(mention.form, Form::Name | Form::Term)
            && mention.name.is_none()
            && !self.defined.is_empty();
        match may_be_term.then(|| self.defined.get(&*mention.plain_text()))??[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// The person or the organisation whose full name `mention` repeats, where the model has missed that. One word must be rare.
    fn repeated(&mut self, mention: &Mention, counts: &Counts) -> Option<usize> {
        if mention.form != Form::Term {
            return None;
        }
        let key = key(&mention.plain_text());
        let usual = match (
            self.settled.get(&key),
            self.short_names.get(&key).map(Vec::as_slice),
        ) {
            (Some(&only), _) | (None, Some(&[only])) => only,
            _ => return None,
        };
        let Referent { name, label, .. } = &self.referents[usual];
        let is_rare =
            key.len() > 3 && !counts.is_plain(&key) && counts.per_million(&key) < WELL_KNOWN;
        if !(key.contains(' ') || is_rare)
            || !name.contains(' ')
            || !(is_person(label) || label == "ORG")
        {
            return None;
        }
        self.by_place(mention, &key, usual)
    }

    /// The `usual` referent of the text of `mention`, unless that is one word of a person's name and the only such person near is another.
    fn by_place(&mut self, mention: &Mention, key: &str, usual: usize) -> Option<usize> {
        if !is_person(&self.referents[usual].label) || mention.is_listed {
            return self.by_title(mention, key, usual);
        }
        let suits = |&it: &usize| {
            let sex = self.referents[it].sex;
            mention.sex == Sex::Unknown || sex == mention.sex || it == usual && sex == Sex::Unknown
        };
        let near = self.nearby.only(key, mention.sentence).filter(suits);
        let referent = near.or_else(|| self.by_title(mention, key, usual))?;
        if self.referents[referent].name.contains(' ') {
            self.nearby.add(key, referent, mention.sentence);
        }
        Some(referent)
    }

    /// The `usual` referent of the text of `mention`, unless its title shows that it is another.
    fn by_title(&self, mention: &Mention, key: &str, usual: usize) -> Option<usize> {
        let suits =
            |referent: &usize| [Sex::Unknown, mention.sex].contains(&self.referents[*referent].sex);
        let Some(rivals) = self
            .short_names
            .get(key)
            .filter(|_| mention.sex != Sex::Unknown && !key.contains(' '))
        else {
            return Some(usual);
        };
        match Vec::from_iter(rivals.iter().copied().filter(suits))[..] {
            [only] if rivals.len() < MOST_RIVALS && is_person(&self.referents[only].label) => {
                Some(only)
            }
            _ => Some(usual).filter(suits),
        }
    }

    /// The referent of a new text. All the longer texts of its section are settled.
    fn settle(
        &mut self,
        key: &str,
        first: &Mention,
        votes: &Votes,
        counts: &Counts,
        pronouns: Option<&Pronouns>,
    ) -> usize {
        let (label, _) = votes.winner();
        if let Some(full) = self.full_name_of(key, first, votes, counts) {
            return full;
        }
        let (referent, text) = (
            self.referents.len(),
            first
                .name
                .clone()
                .unwrap_or_else(|| first.plain_text().into()),
        );
        let first_name = text.split_once(' ').map_or(&*text, |words| words.0);
        let by_name = pronouns
            .filter(|_| is_person(label))
            .map_or(Sex::Unknown, |pronouns| pronouns.sex_of(first_name));
        let sex = if key.contains(' ') && first.sex != Sex::Unknown {
            first.sex
        } else {
            by_name
        };
        // A word and a letter, as in `Maria O.`, are no rival of a full name that has that word.
        let is_cut_short = key
            .split_once(' ')
            .is_some_and(|(word, rest)| rest.len() == 1 && self.short_names.contains_key(word));
        if (is_person(label) && !is_cut_short) || matches!(label, "ORG" | "GPE" | "LOC") {
            for short in self.short_names_of(key, label, counts) {
                add_once(self.short_names.entry(short).or_default(), referent);
            }
        }
        let has_title_alone = !key.contains(' ') && first.sex != Sex::Unknown;
        self.referents.push(Referent {
            name: text,
            label: label.to_owned(),
            sex: if has_title_alone { Sex::Unknown } else { sex },
        });
        referent
    }

    /// The one referent that `key` is short for, if their labels can agree.
    fn full_name_of(
        &self,
        key: &str,
        first: &Mention,
        votes: &Votes,
        counts: &Counts,
    ) -> Option<usize> {
        if let Some(&[full]) = self
            .short_names
            .get(key)
            .map(Vec::as_slice)
            .filter(|_| first.name.is_none())
        {
            let own = &self.referents[full].label;
            let agreeing = votes
                .0
                .iter()
                .find(|vote| vote.0 == *own)
                .map_or(0, |vote| vote.1);
            // The full name has a say in the label, and more so where the short one is rare or an acronym.
            let is_acronym = !key.contains(char::is_lowercase);
            let say = if first.is_listed {
                0
            } else if is_acronym || counts.per_million(key) < WELL_KNOWN {
                2
            } else {
                0
            };
            if agreeing + say >= votes.winner().1 {
                return Some(full);
            }
        }
        None
    }
}
