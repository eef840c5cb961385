//! The words that the commands' rules need, from `grammars/universal.relations` and `grammars/english.words`.

use std::sync::LazyLock;

use hashbrown::HashMap;

/// For each word, in lower case, the names of the lists that have it.
static LISTS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let files = [
        include_str!("../../grammars/universal.relations"),
        include_str!("../../grammars/english.words"),
    ];
    let mut lists = HashMap::<_, Vec<_>>::new();
    for line in files.into_iter().flat_map(crate::input::settings) {
        line[1..]
            .iter()
            .for_each(|&word| lists.entry(word).or_default().push(line[0]));
    }
    lists
});

/// The names of the lists that have `word`, in any letter case.
pub(super) fn lists_of(word: &str) -> &'static [&'static str] {
    LISTS
        .get(&*crate::text::lower(word))
        .map_or(&[], Vec::as_slice)
}

pub(super) fn is_listed(list: &str, word: &str) -> bool {
    lists_of(word).contains(&list)
}

/// The word of a list that has just one.
pub(super) fn only_word(list: &str) -> &'static str {
    LISTS
        .iter()
        .find(|entry| entry.1.contains(&list))
        .map_or("", |entry| entry.0)
}
