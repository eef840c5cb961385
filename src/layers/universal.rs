//! The tags of Universal Dependencies.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::Declaration;

pub(super) const DECLARATION: Declaration = Declaration {
    labels_of_tag: Some(of_penn_tag),
    ..Declaration::labels("universal tags")
        .field("upos")
        .condition("upos")
};

pub(crate) const TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

fn of_penn_tag(tag: &str) -> Option<&'static [&'static str]> {
    static TABLE: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
        let lines = crate::input::settings(include_str!("../../grammars/penn.universal"));
        lines.map(|line| (line[0], line[1..].to_vec())).collect()
    });
    TABLE.get(tag).map(Vec::as_slice)
}
