//! Who is who in a document: one name and one label for all the mentions of a person, an organisation or a place.
//!
//! A [`MentionFinder`] lists the mentions of each sentence, on any thread. A [`Resolver`] then sees a document's in order.

mod collection;
mod definitions;
mod features;
mod mentions;
mod names;
mod nearby;
mod parser;
mod pronouns;
mod training;

use std::sync::Arc;

pub(super) use collection::{Collection, Total};
pub(super) use mentions::{Form, Mention, MentionFinder};
use names::Names;
pub(super) use parser::NamingParser;
use pronouns::Antecedents;

use crate::extract::tree::Tree;
use crate::lexicon::pronouns::Pronouns;
use crate::model::Model;
use crate::text::TextRules;

/// Whether `label` is that of people, as any model may spell it.
pub(super) fn is_person(label: &str) -> bool {
    ["PERSON", "PER"]
        .iter()
        .any(|known| label.eq_ignore_ascii_case(known))
}

/// Whether `label` is that of dates or amounts, which name nothing.
pub(super) fn is_amount(label: &str) -> bool {
    matches!(
        label,
        "DATE" | "TIME" | "MONEY" | "PERCENT" | "QUANTITY" | "ORDINAL" | "CARDINAL"
    )
}

/// What is known of one document so far.
pub(super) struct Resolver {
    rules: Arc<TextRules>,
    pronouns: Option<Arc<Pronouns>>,
    language: Option<&'static str>,
    names: Names,
    antecedents: Antecedents,
}

impl Resolver {
    pub fn new(model: &Model) -> Resolver {
        Resolver {
            rules: model.text_rules().clone(),
            pronouns: model.contents.pronouns.clone(),
            language: model.language_code(),
            names: Names::new(model.language_code()),
            antecedents: Antecedents::default(),
        }
    }

    /// Gives each of the `mentions` of a section its name and its label, where those are sure.
    pub fn resolve(&mut self, mut mentions: Vec<&mut Mention>, ends_document: bool) {
        self.names
            .resolve(&mut mentions, &self.rules.counts, self.pronouns.as_deref());
        if let Some(pronouns) = &self.pronouns {
            for mention in mentions
                .into_iter()
                .filter(|mention| mention.syntax.is_some())
            {
                self.antecedents.resolve(mention, &self.names, pronouns);
            }
        }
        if ends_document {
            (self.names, self.antecedents) = (Names::new(self.language), Antecedents::default());
        }
    }
}

/// The token that names what `head` means: itself, or the name beside it in `the manager, Ann Berg, said`.
pub(super) fn naming_word(tree: &Tree, mentions: &[Mention], head: usize) -> usize {
    let is_name = |token: &usize| {
        mentions
            .iter()
            .any(|it| it.form == Form::Name && it.tokens.contains(token) && !is_amount(&it.label))
    };
    let mut beside = tree.all(head, "appos").chain(tree.all(head, "flat"));
    beside
        .find(is_name)
        .filter(|_| !is_name(&head))
        .unwrap_or(head)
}

/// The name of the mention among those of one sentence whose head is `token`, or that holds it.
pub(super) fn name_at(mentions: &[Mention], token: Option<usize>) -> Option<String> {
    let token = token?;
    let own = mentions
        .iter()
        .find(|mention| mention.tokens.contains(&token) && !is_amount(&mention.label))?;
    own.name.as_deref().map(String::from)
}

/// Whether `name` is that of whom `wanted` means: it has all those words, in any letter case.
pub(super) fn is_about(name: Option<&str>, wanted: &str) -> bool {
    let words = |text: &str| {
        Vec::from_iter(
            text.split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .map(str::to_lowercase),
        )
    };
    name.map(words)
        .is_some_and(|own| words(wanted).iter().all(|word| own.contains(word)))
}
