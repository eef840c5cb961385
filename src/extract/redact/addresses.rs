//! Finding postal addresses that the rules for values miss, or find only part of. One may run over several lines.

use super::piece::Piece;
use crate::sentence::Sentence;
use crate::text::words::is_listed;
use crate::text::{Counts, has_blank_line};

pub(super) const ADDRESS: &str = "ADDRESS";
/// The most digits of a house or a postcode.
const LONGEST_NUMBER: usize = 7;

/// What a token could be in an address.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// The rules have found it to be in one.
    Found,
    Number,
    /// Such as `Suite`.
    Street,
    /// A capitalised word that the language does not have.
    Strange,
    Name,
    Mark,
    None,
}

/// The part of each token. `is_harmless` says which are dates or amounts, and `piece` has the marks of values.
pub(super) fn parts(
    sentence: &Sentence,
    piece: &Piece,
    is_harmless: &[bool],
    counts: &Counts,
) -> Vec<Part> {
    let part = |token: usize| {
        let word = sentence.word(token);
        let is_name =
            word.starts_with(char::is_uppercase) && !is_listed("small", word) && word != "I";
        match word {
            _ if piece.has(token, ADDRESS) => Part::Found,
            _ if piece.marks[token].is_some() || is_harmless[token] => Part::None,
            "," | "." | "-" => Part::Mark,
            _ if word.starts_with(|c: char| c.is_ascii_digit()) && word.len() <= LONGEST_NUMBER => {
                Part::Number
            }
            _ if word.len() < 12 && is_listed("street", word.trim_end_matches('.')) => Part::Street,
            _ if is_name && counts.of(word) == 0 && word.chars().all(char::is_alphabetic) => {
                Part::Strange
            }
            _ if is_name => Part::Name,
            _ => Part::None,
        }
    };
    (0..sentence.len()).map(part).collect()
}

/// Marks the runs of numbers and capitalised words that show an address, in the `pieces` of one document.
pub(super) fn mark(pieces: &mut [&mut Piece]) {
    // Each token of the run so far, by its piece and its place there.
    let mut run: Vec<(usize, usize, Part)> = Vec::new();
    for at in 0..pieces.len() {
        if at > 0 && is_parted(pieces[at - 1], pieces[at]) {
            mark_run(&std::mem::take(&mut run), pieces);
        }
        for token in 0..pieces[at].parts.len() {
            match pieces[at].parts[token] {
                Part::None => {
                    mark_run(&run, pieces);
                    run.clear();
                }
                Part::Mark => {}
                part => run.push((at, token, part)),
            }
        }
    }
    mark_run(&run, pieces);
}

/// Whether a blank line stands between two pieces, or a full stop that is not that of an abbreviation.
fn is_parted(first: &Piece, second: &Piece) -> bool {
    let ends_in_street = first.parts.ends_with(&[Part::Street, Part::Mark]);
    let gap = &second.text[..second.text.len() - second.text.trim_start().len()];
    has_blank_line(gap)
        || (first.parts.last() == Some(&Part::Mark) && first.text.ends_with('.') && !ends_in_street)
}

fn mark_run(run: &[(usize, usize, Part)], pieces: &mut [&mut Piece]) {
    use Part::{Found, Name, Number, Strange, Street};
    let has = |part: Part| run.iter().any(|word| word.2 == part);
    let shows_address = |at: usize| match run[at..] {
        // Much of Europe puts a house's number after its street.
        [(piece, token, Strange), (same, next, Number), ..] => (piece, token + 1) == (same, next),
        [(_, _, Number), (_, _, Name | Strange), ref rest @ ..] => {
            rest.iter().take(3).any(|word| word.2 == Number)
        }
        _ => false,
    };
    if !(has(Found) || (has(Street) && has(Number)) || (0..run.len()).any(shows_address)) {
        return;
    }
    // What comes well before the first number or street is more likely a name.
    let mut first = run
        .iter()
        .position(|word| matches!(word.2, Found | Number | Street))
        .unwrap_or(0);
    if first > 0
        && run[first].2 != Found
        && (run[first - 1].0, run[first - 1].1 + 1) == (run[first].0, run[first].1)
    {
        first -= 1;
    }
    for line in run[first..].chunk_by(|a, b| a.0 == b.0) {
        let (piece, tokens) = (
            &mut pieces[line[0].0],
            line[0].1..line[line.len() - 1].1 + 1,
        );
        piece.marks[tokens.clone()].fill(None);
        piece.mark(tokens, ADDRESS, 0.5, None);
    }
}
