//! Cutting a mailbox into its messages.

/// Whether a file that starts with `bytes` is a mailbox.
pub(super) fn starts_mailbox(bytes: &[u8]) -> bool {
    is_separator(bytes) || (bytes.starts_with(b"From ") && has_date(lines(bytes).0))
}

/// Whether `bytes` start with the line before each message of a mailbox: `From`, and then a header on the next line.
pub(super) fn is_separator(bytes: &[u8]) -> bool {
    let (first, second) = lines(bytes);
    let name = second
        .split(|&byte| byte == b':')
        .next()
        .unwrap_or_default();
    let is_header = !name.is_empty()
        && name.len() < second.len()
        && name
            .iter()
            .all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let is_bare = first.trim_ascii_end().split(|&byte| byte == b' ').count() <= 2;
    first.starts_with(b"From ") && is_header && (is_bare || has_date(first))
}

/// The first two lines.
fn lines(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut lines = bytes[..bytes.len().min(LOOK)].split(|&byte| byte == b'\n');
    (
        lines.next().unwrap_or_default(),
        lines.next().unwrap_or_default(),
    )
}

fn has_date(line: &[u8]) -> bool {
    let words = || line.trim_ascii_end().split(|&byte| byte == b' ');
    let is_day = |word: &[u8]| {
        "Mon Tue Wed Thu Fri Sat Sun"
            .split(' ')
            .any(|day| word.strip_suffix(b",").unwrap_or(word) == day.as_bytes())
    };
    words().any(is_day)
        && words().any(|word| matches!(word, [b'0'..=b'9', .., b':', b'0'..=b'5', _]))
        && words().any(|word| matches!(word, [b'1' | b'2', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']))
}

/// How many bytes show whether a line starts a message.
const LOOK: usize = 400;

/// Where each message starts, but for the first.
pub(super) fn later_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memmem::find_iter(bytes, b"\nFrom ")
        .map(|at| at + 1)
        .filter(|&at| is_separator(&bytes[at..]))
}

/// The end of the last whole message, and the number of messages up to there.
pub(super) fn cut(bytes: &[u8]) -> (usize, usize) {
    later_starts(bytes).zip(1..).last().unwrap_or((0, 0))
}
