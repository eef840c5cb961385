//! Making whole the words that are broken at a line's end.

use hashbrown::HashSet;

use crate::text::words::follows_hanging_hyphen;
use crate::text::{TextRules, runs_on};

/// What a document shows of how it spells its words.
pub(super) struct Words<'s> {
    /// In lower case, each word and each pair with a hyphen that it has within a line.
    seen: HashSet<String>,
    rules: &'s TextRules,
}

fn is_hyphen(c: char) -> bool {
    matches!(c, '-' | '‐' | '\u{ad}')
}

impl<'s> Words<'s> {
    pub fn new<'l>(lines: impl Iterator<Item = &'l str>, rules: &'s TextRules) -> Words<'s> {
        let mut seen = HashSet::new();
        for line in lines.map(str::to_lowercase) {
            for word in line
                .split(|c: char| !c.is_alphabetic() && c != '-')
                .filter(|word| word.len() > 3)
            {
                seen.get_or_insert_with(word, str::to_owned);
            }
        }
        Words { seen, rules }
    }

    /// Readies `text`, which ends with one line, for the `next` line of its paragraph.
    pub fn join(&self, text: &mut String, next: &str) {
        let Some(before) = text
            .strip_suffix(is_hyphen)
            .filter(|before| before.ends_with(char::is_alphanumeric))
        else {
            let is_address = text.ends_with('/')
                && text
                    .rsplit(' ')
                    .next()
                    .is_some_and(|last| last.contains("://"));
            if !is_address && !runs_on(text, next) {
                text.push(' ');
            }
            return;
        };
        let left = &before[before.trim_end_matches(char::is_alphabetic).len()..];
        let right = &next[..next.len() - next.trim_start_matches(char::is_alphabetic).len()];

        if follows_hanging_hyphen(right) && !self.has(&[left, right]) {
            return text.push(' ');
        }
        let keeps_hyphen = match () {
            _ if text.ends_with('\u{ad}') => false,
            _ if left.chars().count() < 2 || right.is_empty() => true,
            _ if self.has(&[left, right]) => false,
            _ => self.has(&[left, "-", right]) || self.rules.keeps_hyphen(left, right),
        };
        if !keeps_hyphen {
            text.pop();
        }
    }

    fn has(&self, parts: &[&str]) -> bool {
        self.seen.contains(&parts.concat().to_lowercase())
    }
}
