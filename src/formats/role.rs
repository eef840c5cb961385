//! What the columns of `conll` input hold.

use crate::error::{Error, Result, quote};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Word,
    Tag,
    Chunk,
    /// A sentence begins wherever this field changes.
    Sentence,
    Other,
}

/// The names that header rows and `--columns` use, with all but their letters dropped.
const NAMES: [(Role, &str); 5] = [
    (Role::Word, "word words token tokens form text"),
    (
        Role::Tag,
        "tag tags pos postag postags xpos upos partofspeech",
    ),
    (
        Role::Chunk,
        "chunk chunks chunktag chunktags iob bio label phrase",
    ),
    (Role::Sentence, "sentence sent sentenceid sentid"),
    (
        Role::Other,
        " id index no lemma ne ner nertag nertags entity other ignore skip constraint pred predicted",
    ),
];

impl Role {
    pub fn named(name: &str) -> Option<Role> {
        let letters = name
            .replace(|c: char| !c.is_alphabetic(), "")
            .to_lowercase();
        NAMES
            .iter()
            .find(|(_, names)| names.split(' ').any(|known| known == letters))
            .map(|&(role, _)| role)
    }

    /// Reads the value of `--columns`.
    pub fn parse_list(list: &str) -> Result<Vec<Role>> {
        let wrong = || {
            Error::usage(
                "a list such as `word,tag,chunk,_`, with `word` once",
                quote(list),
            )
        };
        let roles: Vec<Role> = list
            .split(',')
            .map(Role::named)
            .collect::<Option<_>>()
            .ok_or_else(wrong)?;
        let count = |role| roles.iter().filter(|&&other| other == role).count();
        let sound = count(Role::Word) == 1 && count(Role::Tag) <= 1 && count(Role::Chunk) <= 1;
        if sound { Ok(roles) } else { Err(wrong()) }
    }
}
