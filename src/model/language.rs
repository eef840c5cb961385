//! What a model knows of its language, beyond its tags and chunks.

use super::Stage;
use super::word_stage::WordStage;
use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use crate::text::{Counts, TextRules};

pub(crate) struct Language {
    /// The word lists for raw text, in the syntax of `grammars/english.tokens`.
    pub lists: String,
    /// The word counts, in the syntax of `grammars/english.counts`.
    pub counts: String,
    /// The rules for phrases, each with a tag that a model must have to use them, if there is a choice.
    pub phrases: Vec<(Option<&'static str>, Cow<'static, str>)>,
    /// Whether the words of a noun phrase agree with its head, and so lose their endings in its lemma too.
    pub has_agreement: bool,
    /// Whether its lists and counts are compiled into the program, so that a model file need not hold them.
    pub is_built_in: bool,
    /// The stage that cuts characters into words, if it is written without spaces.
    pub words: Option<Stage>,
    text_rules: OnceLock<Arc<TextRules>>,
}

impl Language {
    /// A language that was learned from a treebank.
    pub fn new(lists: String, counts: String, phrases: String, words: Option<Stage>) -> Language {
        Language {
            lists,
            counts,
            phrases: vec![(None, phrases.into())],
            has_agreement: true,
            is_built_in: false,
            words,
            text_rules: OnceLock::new(),
        }
    }

    /// The language of a model that names none. Its lists and counts are compiled in.
    pub fn english() -> &'static Arc<Language> {
        static ENGLISH: LazyLock<Arc<Language>> = LazyLock::new(|| {
            Arc::new(Language {
                lists: String::new(),
                counts: String::new(),
                phrases: vec![
                    (
                        Some("NOUN"),
                        include_str!("../../grammars/universal.phrases").into(),
                    ),
                    (
                        Some("NN"),
                        include_str!("../../grammars/penn.phrases").into(),
                    ),
                ],
                has_agreement: false,
                is_built_in: true,
                words: None,
                text_rules: TextRules::english().clone().into(),
            })
        });
        &ENGLISH
    }

    pub fn text_rules(&self) -> &Arc<TextRules> {
        self.text_rules.get_or_init(|| {
            let mut rules = TextRules::new(&self.lists, Counts::parse(&self.counts));
            if let Some(stage) = &self.words {
                rules.cutter = Some(Arc::new(WordStage::new(stage.clone())));
            }
            Arc::new(rules)
        })
    }
}
