//! Telling the language of a text.
//!
//! Its commonest words mostly settle that at once. The crate `whatlang`, which is far slower, tells the languages that have no list.

use std::sync::LazyLock;

use hashbrown::HashMap;
use whatlang::Lang;

use super::TextRules;
use super::chars::{head, lower};

/// How many bytes of a text are looked at.
const SAMPLE: usize = 2000;
/// The languages that `grammars/languages/common.words` has.
const LISTED: [&str; 7] = ["en", "de", "es", "fr", "it", "nl", "pt"];
/// So many of a text's words are the commonest of its language, at least; and so many are never those of a neighbour.
const FAIR_SHARE: f64 = 0.15;
const SURE_SHARE: f64 = 0.4;
/// Names, lists and jargon can look like any language. So a text is English if this share of its plain words are.
const ENGLISH_WORDS: f64 = 0.55;
/// In a short text, one common word of another language may be chance, as Dutch `met` is.
const CLEAR_LEAD: u32 = 2;
/// A text in Latin letters needs so many plain words to be of a language that has no list.
const ENOUGH_WORDS: usize = 8;

/// The code of ISO 639-3 that `whatlang` has for each language, and its code of ISO 639-1.
const CODES: &str = "afr:af aka:ak amh:am ara:ar aze:az bel:be ben:bn bul:bg cat:ca ces:cs cmn:zh \
    cym:cy dan:da deu:de ell:el eng:en epo:eo est:et fin:fi fra:fr guj:gu heb:he hin:hi hrv:hr \
    hun:hu hye:hy ind:id ita:it jav:jv jpn:ja kan:kn kat:ka khm:km kor:ko lat:la lav:lv lit:lt \
    mal:ml mar:mr mkd:mk mya:my nep:ne nld:nl nob:nb ori:or pan:pa pes:fa pol:pl por:pt ron:ro \
    rus:ru sin:si slk:sk slv:sl sna:sn spa:es srp:sr swe:sv tam:ta tel:te tgl:tl tha:th tuk:tk \
    tur:tr ukr:uk urd:ur uzb:uz vie:vi yid:yi zul:zu";

/// Each common word, with a bit for each of the listed languages that has it.
static COMMON: LazyLock<HashMap<&str, u8>> = LazyLock::new(|| {
    let mut common = HashMap::new();
    for line in crate::input::settings(include_str!("../../grammars/languages/common.words")) {
        let bit = LISTED
            .iter()
            .position(|&code| code == line[0])
            .map_or(0, |at| 1 << at);
        line[1..]
            .iter()
            .for_each(|&word| *common.entry(word).or_default() |= bit);
    }
    common
});

/// `code` as a constant, if it is the ISO 639-1 code of a language that can be told.
pub(crate) fn known_code(code: &str) -> Option<&'static str> {
    CODES
        .split(' ')
        .find_map(|pair| pair.split(':').nth(1).filter(|&own| own == code))
}

/// The code of the language of `text`, which is English unless another is clear.
pub(crate) fn language_of(text: &str) -> &'static str {
    let sample = head(text.trim_start(), SAMPLE);
    if let Some(code) = by_script(sample) {
        return code;
    }
    let votes = Votes::of(words(sample));
    if votes.language == "en" && votes.share >= FAIR_SHARE {
        return "en";
    }
    let plain = Vec::from_iter(
        words(sample).filter(|word| word.len() > 2 && !word.starts_with(char::is_uppercase)),
    );
    let is_long = plain.len() >= ENOUGH_WORDS;
    if is_long && votes.share >= SURE_SHARE && votes.lead > CLEAR_LEAD {
        return votes.language;
    }
    let is_english = |word: &&&str| match COMMON.get(**word) {
        Some(languages) => languages & 1 == 1,
        None => TextRules::english().counts.of(word) > 0,
    };
    let english = plain.iter().filter(is_english).count() as f64 / plain.len() as f64;
    if plain.is_empty() || english >= ENGLISH_WORDS {
        return "en";
    }
    let is_clear = votes.share >= FAIR_SHARE
        && (votes.lead >= CLEAR_LEAD || (votes.lead > 0 && english == 0.0 && plain.len() > 1));
    // The crate may be unsure only between two neighbours, neither of which is English.
    let is_foreign = !is_clear && english < ENGLISH_WORDS / 3.0 && !sample.is_ascii();
    let told = is_long.then(|| whatlang::detect(sample)).flatten();
    match told.filter(|info| info.is_reliable() || is_foreign) {
        Some(info) => code_of(info.lang()),
        None if is_clear => votes.language,
        None => "en",
    }
}

/// The words of `text`, but for those in addresses, paths and code.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text
        .split_whitespace()
        .map(|piece| piece.trim_matches(|c: char| !c.is_alphanumeric()));
    let parts = pieces.flat_map(|piece| piece.split(['\'', '’', '-']));
    parts.filter(|part| !part.is_empty() && part.chars().all(char::is_alphabetic))
}

/// The language of a text that is mostly not in Latin letters.
fn by_script(sample: &str) -> Option<&'static str> {
    if sample.is_ascii() {
        return None;
    }
    let (mut latin, mut han, mut kana, mut other) = (0, 0, 0, 0);
    for c in sample.chars().filter(|c| c.is_alphabetic()) {
        match c {
            '\0'..='\u{36f}'
            | '\u{1e00}'..='\u{1eff}'
            | '\u{fb00}'..='\u{fb06}'
            | '\u{1d400}'..='\u{1d7ff}' => latin += 1,
            '\u{3040}'..='\u{30ff}' => kana += 1,
            '\u{3400}'..='\u{9fff}' => han += 1,
            _ => other += 1,
        }
    }
    // One such character says as much as three letters.
    if 3 * (han + kana) > latin + other {
        Some(if 20 * kana > han { "ja" } else { "zh" })
    } else if other > latin.max(ENOUGH_WORDS) {
        whatlang::detect_lang(sample).map(code_of)
    } else {
        None
    }
}

/// What the commonest words of the listed languages say of a text.
struct Votes {
    /// The one that has most of its words. English wins a tie.
    language: &'static str,
    share: f64,
    /// How many more of them it has than English.
    lead: u32,
}

impl Votes {
    fn of<'w>(words: impl Iterator<Item = &'w str>) -> Votes {
        let (mut hits, mut count) = ([0; LISTED.len()], 0);
        for word in words {
            let languages = COMMON.get(&*lower(word)).copied().unwrap_or(0);
            for (at, hits) in hits.iter_mut().enumerate() {
                *hits += u32::from(languages >> at & 1);
            }
            count += 1;
        }
        let best = (0..LISTED.len())
            .rev()
            .max_by_key(|&at| hits[at])
            .unwrap_or(0);
        Votes {
            language: LISTED[best],
            share: f64::from(hits[best]) / f64::from(count.max(1)),
            lead: hits[best] - hits[0],
        }
    }
}

fn code_of(language: Lang) -> &'static str {
    let code = CODES
        .split(' ')
        .find_map(|pair| pair.strip_prefix(language.code())?.strip_prefix(':'));
    code.unwrap_or(language.code())
}
