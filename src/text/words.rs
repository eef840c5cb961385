//! The words that rules need: `grammars/english.words`, a file like it for each other language, and `documents.words`.

use std::sync::OnceLock;

use hashbrown::HashMap;

const FILES: [(&str, &str); 10] = [
    ("en", include_str!("../../grammars/english.words")),
    ("de", include_str!("../../grammars/languages/de.words")),
    ("es", include_str!("../../grammars/languages/es.words")),
    ("fr", include_str!("../../grammars/languages/fr.words")),
    ("it", include_str!("../../grammars/languages/it.words")),
    ("nl", include_str!("../../grammars/languages/nl.words")),
    ("pt", include_str!("../../grammars/languages/pt.words")),
    ("zh", include_str!("../../grammars/languages/zh.words")),
    ("ja", include_str!("../../grammars/languages/ja.words")),
    ("ru", include_str!("../../grammars/languages/ru.words")),
];

/// For each word, in lower case, the names of the lists that have it.
pub(crate) struct Words(HashMap<&'static str, Vec<&'static str>>);

impl Words {
    /// The words of one language. Where that is not known, as in a treebank, they are those of all.
    pub fn of(language: Option<&str>) -> &'static Words {
        static ALL: [OnceLock<Words>; FILES.len() + 1] = [const { OnceLock::new() }; _];
        let own = FILES.iter().position(|file| Some(file.0) == language);
        ALL[own.unwrap_or(FILES.len())].get_or_init(|| {
            let files = own.map_or(&FILES[..], |own| &FILES[own..=own]);
            Words::parse(files.iter().map(|file| file.1))
        })
    }

    /// The words that show the parts of a document. They are of all languages, since a reader does not yet know which it has.
    pub fn of_documents() -> &'static Words {
        static WORDS: OnceLock<Words> = OnceLock::new();
        WORDS.get_or_init(|| Words::parse([include_str!("../../grammars/documents.words")]))
    }

    fn parse(files: impl IntoIterator<Item = &'static str>) -> Words {
        let mut lists = HashMap::<_, Vec<_>>::new();
        for line in files.into_iter().flat_map(crate::input::settings) {
            for &word in &line[1..] {
                lists.entry(word).or_default().push(line[0]);
            }
        }
        Words(lists)
    }

    /// The names of the lists that have `word`, in any letter case.
    pub fn lists_of(&self, word: &str) -> &[&'static str] {
        self.0
            .get(&*crate::text::lower(word))
            .map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, list: &str, word: &str) -> bool {
        self.lists_of(word).contains(&list)
    }

    /// The word of a list that has just one.
    pub fn only_word(&self, list: &str) -> &'static str {
        self.0
            .iter()
            .find(|entry| entry.1.contains(&list))
            .map_or("", |entry| entry.0)
    }
}

/// The names of the English lists that have `word`.
pub(crate) fn lists_of(word: &str) -> &'static [&'static str] {
    Words::of(Some("en")).lists_of(word)
}

/// Whether the English `list` has `word`.
pub(crate) fn is_listed(list: &str, word: &str) -> bool {
    lists_of(word).contains(&list)
}

/// Whether a hyphen before `word` waits for a later word, as in `first- and second-hand`.
pub(crate) fn follows_hanging_hyphen(word: &str) -> bool {
    word.starts_with(char::is_lowercase) && Words::of_documents().has("after-hyphen", word)
}
