//! The mentions of one sentence: names, words in capitals that may stand for one, pronouns and nouns.

use std::ops::Range;
use std::sync::Arc;

use super::features::Syntax;
use super::{definitions, is_amount, is_person};
use crate::extract::lists::{NO_NAME, TermList};
use crate::extract::tree::Tree;
use crate::lexicon::pronouns::Sex;
use crate::sentence::{Sentence, covered};
use crate::text::TextRules;
use crate::text::on_one_line;
use crate::text::words::{is_listed, lists_of};
use crate::text::{is_dash, is_double_quote};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::extract) enum Form {
    /// An entity.
    #[default]
    Name,
    /// Nouns in capitals, which name something only if the document defines them or has them in a name.
    Term,
    /// A pronoun of the third person, or a phrase such as `the company`.
    Anaphor,
    /// Any other noun or pronoun, which an anaphor may mean in place of a name.
    Other,
}

#[derive(Clone, Default)]
pub(in crate::extract) struct Mention {
    pub form: Form,
    pub sentence: usize,
    pub tokens: Range<usize>,
    pub place: Option<Range<usize>>,
    pub text: String,
    pub label: String,
    pub confidence: Option<f64>,
    /// The one name of what it means. The user's list may give it, and else the resolver does.
    pub name: Option<Arc<str>>,
    /// Whether its label is the user's.
    pub(super) is_listed: bool,
    /// What its title or its name shows.
    pub(super) sex: Sex,
    /// The short names that are defined after it, as in `Acme Ltd (the "Seller")`.
    pub(super) defines: Vec<String>,
    pub(super) referent: Option<usize>,
    /// Its place in the tree, if pronouns are to be resolved.
    pub(super) syntax: Option<Syntax>,
}

pub(in crate::extract) struct MentionFinder<'f> {
    rules: &'f TextRules,
    list: Option<&'f TermList>,
    /// The place of each token of the last sentence in its document.
    pub offsets: Vec<Range<usize>>,
}

impl<'f> MentionFinder<'f> {
    pub fn new(rules: &'f TextRules, list: Option<&'f TermList>) -> MentionFinder<'f> {
        MentionFinder {
            rules,
            list,
            offsets: Vec::new(),
        }
    }

    /// The mentions of `sentence`, in order. With its `tree`, they include its pronouns and nouns.
    pub fn find(&mut self, sentence: &Sentence, tree: Option<&Tree>) -> Vec<Mention> {
        let mut mentions = self.names(sentence);
        definitions::add(sentence, &mut mentions);
        let mut is_taken = vec![false; sentence.len()];
        mentions
            .iter()
            .for_each(|mention| is_taken[mention.tokens.clone()].fill(true));
        mentions.retain(|mention| mention.label != NO_NAME);
        add_terms(sentence, self.rules, &mut is_taken, &mut mentions);
        if let Some(tree) = tree {
            add_nouns(tree, &is_taken, &mut mentions);
        }
        mentions.sort_by_key(|mention| mention.tokens.start);
        if !mentions.is_empty() || tree.is_some() {
            sentence.character_ranges(&mut self.offsets);
        }
        for mention in &mut mentions {
            mention.sentence = sentence.origin.index;
            if mention.form != Form::Other {
                mention.text = sentence.text_of(mention.tokens.clone()).into_owned();
                mention.place = covered(&self.offsets, mention.tokens.clone());
            }
        }
        if let Some(tree) = tree {
            Syntax::add(tree, &mut mentions);
        }
        mentions
    }

    /// The terms of the user's list, and the model's entities that overlap none of them.
    fn names(&self, sentence: &Sentence) -> Vec<Mention> {
        let mut names = Vec::new();
        for (tokens, listed) in self.list.iter().flat_map(|list| list.corrections(sentence)) {
            names.push(Mention {
                tokens,
                label: listed.label_or_term().to_owned(),
                name: listed.name.map(Arc::from),
                is_listed: true,
                ..Mention::default()
            });
        }
        let listed = names.len();
        for entity in sentence.entities() {
            let tokens = edges(sentence, entity.tokens(), entity.label());
            let next = names[..listed].partition_point(|own| own.tokens.end <= tokens.start);
            let is_overruled = names[..listed]
                .get(next)
                .is_some_and(|own| own.tokens.start < tokens.end);
            if tokens.is_empty()
                || is_overruled
                || (is_person(entity.label()) && self.is_no_person(sentence, &tokens))
            {
                continue;
            }
            let confidence = entity.confidence().map(|it| (it * 1e4).round() / 1e4);
            names.push(Mention {
                sex: sex_of_title(sentence, tokens.start),
                tokens,
                label: entity.label().to_owned(),
                confidence,
                ..Mention::default()
            });
        }
        names.sort_by_key(|name| name.tokens.start);
        names
    }

    /// Whether what the model takes for a person is a party to a contract, or the letter of an item with a plain word after it.
    fn is_no_person(&self, sentence: &Sentence, tokens: &Range<usize>) -> bool {
        let (first, last) = (sentence.word(tokens.start), sentence.word(tokens.end - 1));
        let is_item = tokens.start == 0
            && tokens.len() <= 3
            && first.trim_end_matches('.').chars().count() == 1;
        ((tokens.len() == 1 || is_item) && is_listed("party", last))
            || (is_item && tokens.len() > 1 && self.rules.counts.is_plain(last))
    }
}

/// The `tokens` of an entity without quotation marks, dashes, stars or an aside. An amount keeps its sign, and the negation of its bound.
fn edges(sentence: &Sentence, mut tokens: Range<usize>, label: &str) -> Range<usize> {
    let is_quote = |token: usize| is_double_quote(sentence.word(token));
    let word_before = |tokens: &Range<usize>| {
        tokens
            .start
            .checked_sub(1)
            .map_or("", |before| sentence.word(before))
    };
    if is_amount(label) {
        let is_bound = is_listed("bound", sentence.word(tokens.start))
            && is_listed("negation", word_before(&tokens));
        let is_signed = matches!(word_before(&tokens), "-" | "−")
            && sentence.touches_next(tokens.start - 1)
            && (tokens.start == 1 || !sentence.touches_next(tokens.start - 2));
        return tokens.start
            - usize::from(
                is_bound || (is_signed && matches!(label, "MONEY" | "PERCENT" | "CARDINAL")),
            )..tokens.end;
    }
    let has = |mark: &str| {
        tokens
            .clone()
            .position(|token| sentence.word(token) == mark)
    };
    if let Some(open) = has("(").filter(|_| has(")").is_none() || tokens.clone().any(is_quote)) {
        tokens.end = tokens.start + open;
    }
    let is_mark = |token: &usize| {
        is_quote(*token)
            || is_dash(sentence.word(*token))
            || sentence.word(*token).chars().all(|c| c == '*')
            || (sentence.word(*token) == ")" && tokens.clone().all(|own| sentence.word(own) != "("))
    };
    let start = tokens
        .clone()
        .find(|token| !is_mark(token))
        .unwrap_or(tokens.end);
    start
        ..(start..tokens.end)
            .rfind(|token| !is_mark(token))
            .map_or(start, |last| last + 1)
}

/// What the title before the name at `start` shows.
fn sex_of_title(sentence: &Sentence, start: usize) -> Sex {
    let title = (start.saturating_sub(2)..start)
        .rev()
        .map(|token| sentence.word(token))
        .find(|word| *word != ".");
    match lists_of(title.unwrap_or("").trim_end_matches('.')) {
        lists if lists.contains(&"her-title") => Sex::Female,
        lists if lists.contains(&"his-title") => Sex::Male,
        _ => Sex::Unknown,
    }
}

/// Adds each run of nouns in capitals among the tokens that are not taken.
fn add_terms(
    sentence: &Sentence,
    rules: &TextRules,
    is_taken: &mut [bool],
    mentions: &mut Vec<Mention>,
) {
    // Names are found without tags, so a sentence may have none.
    let may_be_noun = |token: usize| match sentence.tag(token) {
        "" => sentence.word(token).len() > 1 && !rules.starts_sentences(sentence.word(token)),
        tag => tag.starts_with('N') || tag == "PROPN",
    };
    let is_part = |token: usize| {
        sentence.word(token).starts_with(char::is_uppercase)
            && !is_taken[token]
            && may_be_noun(token)
    };
    let first = mentions.len();
    for token in (0..sentence.len()).filter(|&token| is_part(token)) {
        match mentions[first..].last_mut() {
            Some(last) if last.tokens.end == token => last.tokens.end += 1,
            _ => mentions.push(Mention {
                form: Form::Term,
                tokens: token..token + 1,
                ..Mention::default()
            }),
        }
    }
    mentions[first..]
        .iter()
        .for_each(|term| is_taken[term.tokens.clone()].fill(true));
}

/// Whether `word` means nothing, as in `it is hard to say` and `it snowed`.
fn is_empty_subject(tree: &Tree, word: usize) -> bool {
    let is_of_weather = || tree.head(word).is_some_and(|verb| tree.is("weather", verb));
    tree.relation(word) == "expl" || (tree.relation(word) == "nsubj" && is_of_weather())
}

fn add_nouns(tree: &Tree, is_taken: &[bool], mentions: &mut Vec<Mention>) {
    for word in (0..is_taken.len()).filter(|&word| !is_taken[word]) {
        if !matches!(tree.tag(word), "NOUN" | "PROPN" | "PRON")
            || matches!(tree.relation(word), "compound" | "flat" | "fixed")
            || is_empty_subject(tree, word)
        {
            continue;
        }
        let lists = lists_of(tree.sentence.word(word));
        let article = tree
            .listed_one(word, "det", "definite")
            .filter(|&it| it + 1 == word && !is_taken[it]);
        let is_bare = || {
            tree.dependents(word)
                .all(|it| !matches!(tree.relation(it), "nmod" | "appos" | "flat"))
        };
        let start = match article {
            _ if lists.contains(&"pronoun") && tree.tag(word) == "PRON" => Some(word),
            Some(article) if lists.contains(&"anaphoric") && is_bare() => Some(article),
            _ => None,
        };
        let form = if start.is_some() {
            Form::Anaphor
        } else {
            Form::Other
        };
        mentions.push(Mention {
            form,
            tokens: start.unwrap_or(word)..word + 1,
            ..Mention::default()
        });
    }
}

impl Mention {
    pub fn of_name(text: &str, label: &str) -> Mention {
        Mention {
            text: text.to_owned(),
            label: label.to_owned(),
            ..Mention::default()
        }
    }

    /// Its text on one line.
    pub(super) fn plain_text(&self) -> std::borrow::Cow<'_, str> {
        on_one_line(&self.text)
    }
}
