//! What a reply repeats of the message before it. In doubt, a line is the writer's own.

use crate::document::BlockKind;
use crate::formats::blocks::{Style, TextBlock};
use crate::text::words::Words;

const COLONS: [char; 2] = [':', '：'];

/// Whether `words` are in this `list` of `grammars/documents.words`.
fn is_listed(list: &str, words: &str) -> bool {
    Words::of_documents().has(list, &words.trim().replace(' ', "_"))
}

/// Whether `line` starts with a word of `list` and a colon.
fn is_labelled(list: &str, line: &str) -> bool {
    line.split_once(COLONS)
        .is_some_and(|(label, _)| is_listed(list, label))
}

/// `subject` without `Re:`, `Fwd:` and their like.
pub(super) fn bare_subject(subject: &str) -> &str {
    let mut rest = subject;
    while let Some((_, after)) = rest
        .split_once(COLONS)
        .filter(|(mark, _)| is_listed("subject-mark", mark))
    {
        rest = after;
    }
    rest
}

/// Whether a message with this `subject` passes another one on.
pub(super) fn is_forward(subject: &str) -> bool {
    is_labelled("forward-mark", subject)
}

/// The paragraphs of a plain `body`.
pub(super) fn paragraphs(body: &str, is_reply: bool) -> Vec<TextBlock> {
    // A mailbox puts a `>` before any line that could start a message.
    let lines = body.lines().map(|line| {
        line.strip_prefix('>')
            .filter(|rest| rest.starts_with("From "))
            .unwrap_or(line)
            .trim_end()
    });
    let lines = Vec::from_iter(lines);
    let lines = Vec::from_iter(lines.iter().zip(quoted(&lines, is_reply)).map(
        |(&line, is_quoted)| {
            (
                if has_quote_mark(line) {
                    line.trim_start_matches(['>', ' '])
                } else {
                    line
                },
                is_quoted,
            )
        },
    ));
    let paragraphs = lines.chunk_by(|first, second| first.1 == second.1 && !second.0.is_empty());
    let paragraphs = paragraphs.map(|lines| {
        let kind = if lines[0].1 {
            BlockKind::Quoted
        } else {
            BlockKind::Paragraph
        };
        let text = Vec::from_iter(lines.iter().map(|line| line.0)).join("\n");
        TextBlock::new(Style::of(kind), text.trim().to_owned())
    });
    paragraphs.filter(|block| !block.text.is_empty()).collect()
}

/// The `blocks` of an HTML body, with those that are quoted marked.
pub(super) fn mark_blocks(mut blocks: Vec<TextBlock>, is_reply: bool) -> Vec<TextBlock> {
    let lines = Vec::from_iter(blocks.iter().map(|block| block.text.as_str()));
    let quoted = quoted(&lines, is_reply);
    for (block, _) in blocks.iter_mut().zip(quoted).filter(|block| block.1) {
        block.style = Style::of(BlockKind::Quoted);
    }
    blocks
}

/// For each of `lines`, whether it is quoted or introduces a quote.
fn quoted(lines: &[&str], is_reply: bool) -> Vec<bool> {
    let mut quoted = vec![false; lines.len()];
    let is_text = |line: &&str| !line.trim().is_empty();
    for (at, line) in lines.iter().enumerate().filter(|_| is_reply) {
        if is_rule("forwarded", line) || is_labelled("forwarded", line) {
            break;
        }
        if has_quote_mark(line) {
            quoted[at] = true;
            let before = lines[at.saturating_sub(3)..at]
                .iter()
                .rposition(is_text)
                .map(|found| at.saturating_sub(3) + found);
            if let Some(before) = before.filter(|&before| introduces_quote(lines[before])) {
                // The introduction may be wrapped.
                let is_wrapped = before > 0
                    && lines[before - 1].starts_with("On ")
                    && has_year(lines[before - 1]);
                quoted[before - usize::from(is_wrapped)..at].fill(true);
            }
        } else if !quoted[at] && starts_earlier_message(&lines[at..]) {
            let headers = 1 + lines[at + 1..]
                .iter()
                .take(12)
                .take_while(|line| is_header(line) || !is_text(line))
                .count();
            // If the earlier message has marks of its own, the answer may come after it.
            if lines
                .get(at + headers)
                .is_some_and(|line| has_quote_mark(line))
            {
                quoted[at..at + headers].fill(true);
                continue;
            }
            quoted[at..].fill(lines[..at].iter().any(is_text));
            break;
        }
    }
    quoted
}

/// Whether `line` starts with the `>` of a quote, and not with that of `>50%`.
fn has_quote_mark(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix('>');
    rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit() || "=$€£".contains(c)))
}

fn has_year(line: &str) -> bool {
    line.split(|c: char| !c.is_ascii_digit())
        .any(|number| number.len() == 4 && (number.starts_with("19") || number.starts_with("20")))
}

/// Whether `line` is as `On 4 May, Ann <ann@example.com> wrote:` is, in any language.
fn introduces_quote(line: &str) -> bool {
    let has_time = line
        .as_bytes()
        .windows(3)
        .any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'5']));
    let is_short_credit = (line.ends_with("wrote:") || line.ends_with("writes:"))
        && (line.starts_with("On ") || line.split(' ').count() <= 5);
    line.ends_with(COLONS)
        && (is_short_credit
            || (line.contains('@') && line.contains('<'))
            || (has_year(line) && has_time))
}

/// Whether `line` has words of `list` between hyphens.
fn is_rule(list: &str, line: &str) -> bool {
    line.trim().starts_with("--") && is_listed(list, line.trim_matches(['-', ' ']))
}

fn is_header(line: &str) -> bool {
    ["from", "sent", "to", "other-header"]
        .iter()
        .any(|list| is_labelled(list, line))
}

/// Whether `lines` start with a rule or with headers, as Outlook puts above the message that is answered.
fn starts_earlier_message(lines: &[&str]) -> bool {
    let has = |list: &str| lines.iter().take(10).any(|line| is_labelled(list, line));
    is_rule("answered", lines[0]) || (is_labelled("from", lines[0]) && has("sent") && has("to"))
}
