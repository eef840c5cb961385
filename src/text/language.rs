//! Telling the language of a text.

use whatlang::Lang;

use super::TextRules;
use super::chars::head;

/// How many bytes of a text are looked at.
pub(crate) const LANGUAGE_SAMPLE: usize = 2000;
/// Names, lists and jargon can look like any language. So a text in Latin letters is English if this share of its words are.
const ENGLISH_WORDS: f64 = 0.6;
const ENOUGH_WORDS: usize = 8;

/// The code of ISO 639-3 that `whatlang` has for each language, and its code of ISO 639-1.
const CODES: &str = "afr:af aka:ak amh:am ara:ar aze:az bel:be ben:bn bul:bg cat:ca ces:cs cmn:zh \
    cym:cy dan:da deu:de ell:el eng:en epo:eo est:et fin:fi fra:fr guj:gu heb:he hin:hi hrv:hr \
    hun:hu hye:hy ind:id ita:it jav:jv jpn:ja kan:kn kat:ka khm:km kor:ko lat:la lav:lv lit:lt \
    mal:ml mar:mr mkd:mk mya:my nep:ne nld:nl nob:nb ori:or pan:pa pes:fa pol:pl por:pt ron:ro \
    rus:ru sin:si slk:sk slv:sl sna:sn spa:es srp:sr swe:sv tam:ta tel:te tgl:tl tha:th tuk:tk \
    tur:tr ukr:uk urd:ur uzb:uz vie:vi yid:yi zul:zu";

/// The code of the language of `text`, which is English unless another is clear.
pub(crate) fn language_of(text: &str) -> &'static str {
    let sample = head(text, LANGUAGE_SAMPLE);
    let is_telling = |word: &&str| word.len() > 2 && word.starts_with(|c: char| !c.is_uppercase());
    let words = Vec::from_iter(
        sample
            .split(|c: char| !c.is_alphabetic())
            .filter(is_telling),
    );
    let counts = &TextRules::english().counts;
    let english = words
        .iter()
        .filter(|word| counts.per_million(word) > 3.0)
        .count() as f64
        / words.len().max(1) as f64;
    if english >= ENGLISH_WORDS {
        return "en";
    }
    // The crate may be unsure only between two neighbours, neither of which is English.
    let is_foreign = words.len() >= ENOUGH_WORDS && english < ENGLISH_WORDS / 2.0;
    let found = whatlang::detect(sample)
        .filter(|info| info.is_reliable() || is_foreign)
        .map_or(Lang::Eng, |info| info.lang());
    let code = CODES
        .split(' ')
        .find_map(|pair| pair.strip_prefix(found.code())?.strip_prefix(':'));
    code.unwrap_or(found.code())
}
