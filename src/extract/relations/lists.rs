//! The lists of `grammars/universal.relations`.

use std::sync::LazyLock;

use hashbrown::HashSet;

static LISTS: LazyLock<HashSet<(&str, &str)>> = LazyLock::new(|| {
    let lines = crate::input::settings(include_str!("../../../grammars/universal.relations"));
    lines
        .flat_map(|line| Vec::from_iter(line[1..].iter().map(|&word| (line[0], word))))
        .collect()
});

pub(super) fn is_listed(list: &str, word: &str) -> bool {
    let lists: &HashSet<(&str, &str)> = &LISTS;
    lists.contains(&(list, &*crate::text::lower(word)))
}

/// The word of a list that has just one.
pub(super) fn only_word(list: &str) -> &'static str {
    LISTS
        .iter()
        .find(|entry| entry.0 == list)
        .map_or("", |entry| entry.1)
}
