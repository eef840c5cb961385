//! What all the spellings of one term have in common.

/// Appends the key of `phrase`: its letters in lower case, without spaces, hyphens, quotes or an aside in brackets. So
/// `Wi-Fi`, `wi fi` and `wifi` have one key. Calls `ends_word` with the key's length at the end of each word.
pub(super) fn write_key(phrase: &str, key: &mut String, mut ends_word: impl FnMut(usize)) {
    let (mut in_aside, mut before) = (false, ' ');
    for c in phrase.chars() {
        match c {
            'a'..='z' if !in_aside => key.push(c),
            '(' if before == ' ' && !key.is_empty() => in_aside = true,
            ')' if in_aside => in_aside = false,
            _ if in_aside => {}
            ' ' => ends_word(key.len()),
            // In `2-3`, the hyphen tells two numbers apart.
            '-' | '‐' | '‑' | '–' if !before.is_ascii_digit() => {}
            '"' | '“' | '”' | '\u{ad}' => {}
            '’' => key.push('\''),
            _ if c.is_ascii() => key.push(c.to_ascii_lowercase()),
            _ => key.extend(c.to_lowercase()),
        }
        before = c;
    }
    ends_word(key.len());
}

pub(in crate::extract) fn key_of(phrase: &str) -> String {
    let mut key = String::with_capacity(phrase.len());
    write_key(phrase, &mut key, |_| {});
    key
}
