//! What site generators add to Markdown: front matter, shortcodes, admonitions, components and attributes.
//!
//! These are overwritten before the parser sees them, byte for byte, so that every offset holds.

use std::ops::Range;

use crate::error::offset_in;
use crate::formats::escapes;

/// What overwrites markup inside a line, where spaces could start a block of code. It is no part of the prose.
pub(super) const FILLER: char = '\u{1f}';

/// The length of the settings between `---` or `+++` lines that start `source`; `None` if they may not have ended.
pub(super) fn front_matter(source: &str) -> Option<usize> {
    let mut lines = source.trim_ascii_start().split_inclusive('\n');
    let fence = lines.next()?.trim_end();
    if !matches!(fence, "---" | "+++") {
        return Some(0);
    }
    let is_key = |line: &str| {
        let name = line.split([':', '=']).next().unwrap_or("");
        name.len() < line.len() && name.split_whitespace().count() <= 2 && !name.starts_with('#')
    };
    let mut has_key = false;
    for line in lines {
        if line.trim_end() == fence || line.trim_end() == "..." {
            return Some(if has_key {
                offset_in(source, line) + line.len()
            } else {
                0
            });
        }
        let goes_on = has_key && line.starts_with([' ', '\t', '-', ']', '}', '"']);
        if !(is_key(line) || goes_on || line.trim().is_empty() || line.starts_with(['#', '['])) {
            return Some(0);
        }
        has_key |= is_key(line);
    }
    None
}

/// What the lines so far have opened.
#[derive(Default)]
struct Open {
    /// How the line starts that ends a block of code or a formula.
    fence: Option<String>,
    /// Whether indented lines are prose, as they are in an admonition, a component or a footnote.
    indents_prose: bool,
    /// Whether a statement or a component's tag runs on.
    statement: bool,
    tag: bool,
    /// Whether the last line was prose, which the next one may go on with.
    paragraph: bool,
}

/// `source` as plain CommonMark of the same length. The lines of a fenced block of code become blank, and
/// `code` gets the bytes between its fences.
pub(super) fn overwrite(source: &str, code: &mut Vec<Range<usize>>) -> String {
    let mut plain = String::with_capacity(source.len());
    let mut open = Open::default();
    for whole in source.split_inclusive('\n') {
        let line = whole.trim_end_matches(['\n', '\r']);
        let was_indented = open.indents_prose;
        let start = plain.len();
        plain.push_str(whole);
        let mut fill = |range: Range<usize>, with: char| {
            let filler = with.to_string().repeat(range.len());
            plain.replace_range(start + range.start..start + range.end, &filler);
        };
        let was_fenced = open.fence.is_some();
        let prose = open.prose_of(line);
        let end = start + whole.len();
        match code.last_mut() {
            _ if open.fence.is_none() => {}
            Some(last) if was_fenced => last.end = end,
            _ => code.push(end..end),
        }
        fill(0..prose.start, ' ');
        fill(prose.end..line.len(), ' ');
        if prose.is_empty() {
            continue;
        }
        if prose.start > 0 {
            fill(0..prose.start, FILLER);
        } else if was_indented && open.indents_prose {
            // A quotation mark at each level keeps the parser from taking the line for code.
            let indent = &line[..line.len() - line.trim_ascii_start().len()];
            for level in
                (0..indent.len()).filter(|&at| at % 4 == 0 || indent.as_bytes()[at] == b'\t')
            {
                if indent.len() - level >= 4 || indent.as_bytes()[level] == b'\t' {
                    fill(level..level + 1, '>');
                }
            }
        }
        for mark in inline_marks(line)
            .chain(escapes::codes(line))
            .filter(|mark| prose.start <= mark.start && mark.end <= prose.end)
        {
            fill(mark, FILLER);
        }
    }
    plain
}

impl Open {
    /// The part of `line` that is left for the parser.
    fn prose_of(&mut self, line: &str) -> Range<usize> {
        let text = line.trim_ascii();
        let goes_on = std::mem::take(&mut self.paragraph);
        if let Some(fence) = &self.fence {
            self.fence = self.fence.clone().filter(|_| !closes(text, fence));
            return 0..0;
        }
        if text.is_empty() {
            (self.statement, self.tag) = (false, false);
            return 0..0;
        }
        self.indents_prose &= line.starts_with([' ', '\t']);
        let may_open = self.indents_prose || !line.starts_with("    ") && !line.starts_with('\t');
        // The parser knows best where code in a list ends.
        self.fence = fence(text).filter(|_| self.indents_prose || indent(line) < 2);
        self.statement |= !goes_on && is_statement(line);
        let is_component = may_open && is_component(text);
        let is_tag = self.tag || is_component;
        self.tag = is_tag && !text.ends_with('>');
        let is_admonition = may_open && is_admonition(text);
        let footnote = line
            .strip_prefix("[^")
            .and_then(|rest| rest.find("]:"))
            .filter(|&length| length < 40);
        self.indents_prose |=
            is_component || is_admonition || footnote.is_some() || text.starts_with(":::");
        let only_marks = || inline_marks(text).next() == Some(0..text.len());
        if self.fence.is_some()
            || self.statement
            || is_tag
            || is_admonition
            || text.starts_with(":::")
            || only_marks()
        {
            return 0..0;
        }
        self.paragraph = !text.starts_with('#');
        footnote.map_or(0, |length| length + 4)..line.len()
    }
}

/// The columns of white space before the text of `line`.
fn indent(line: &str) -> usize {
    let blanks = line.bytes().take_while(u8::is_ascii_whitespace);
    blanks.map(|byte| if byte == b'\t' { 4 } else { 1 }).sum()
}

/// Whether `line` opens an admonition or a tab: a mark, a few words for its kind, and perhaps a title in quotes.
fn is_admonition(line: &str) -> bool {
    let rest = ["!!! ", "??? ", "???+ ", "=== "]
        .iter()
        .find_map(|mark| line.strip_prefix(mark));
    rest.is_some_and(|rest| {
        let kind = rest.split('"').next().unwrap_or("");
        kind.split_whitespace().count() <= 3
            && kind
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || " -".contains(c))
    })
}

/// What ends the block of code or the formula that `line` opens.
fn fence(line: &str) -> Option<String> {
    let mark = line.chars().next().filter(|mark| "`~$".contains(*mark));
    if let Some(mark) = mark {
        let (fence, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
        let is_fence = if mark == '$' {
            fence.len() == 2 && rest.is_empty()
        } else {
            fence.len() > 2
        };
        return (is_fence && !rest.contains(mark)).then(|| fence.to_owned());
    }
    let code = line.trim_start_matches(['{', '%', '<', '-', ' ']);
    (line.starts_with('{')
        && code.starts_with("highlight ")
        && line.matches("highlight").count() == 1)
        .then(|| "{".to_owned())
}

fn closes(line: &str, fence: &str) -> bool {
    match fence {
        "{" => line.starts_with('{') && line.contains("highlight"),
        "$$" => line.ends_with(fence) || line.starts_with(fence),
        _ => line.starts_with(fence) && line.trim_start_matches(['`', '~']).is_empty(),
    }
}

/// Whether `line` starts one of MDX's statements.
fn is_statement(line: &str) -> bool {
    let exports = [
        "export const ",
        "export default ",
        "export function ",
        "export {",
    ];
    exports.iter().any(|start| line.starts_with(start))
        || (line.starts_with("import ")
            && (line.contains('{') || line.trim_end().trim_end_matches(';').ends_with(['\'', '"'])))
}

/// Whether `line` is one tag of a component, as `<Step title="One">` is, or the start of one.
fn is_component(line: &str) -> bool {
    let name = line
        .strip_prefix("</")
        .or(line.strip_prefix('<'))
        .unwrap_or("");
    let is_named = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name[1..].starts_with(char::is_lowercase);
    is_named && line.matches('<').count() == 1 && (line.ends_with('>') || !line.contains('>'))
}

/// The shortcodes, template tags, attribute lists, footnote marks and kinds of callout in `line`.
fn inline_marks(line: &str) -> impl Iterator<Item = Range<usize>> {
    const PAIRS: [(&str, &str); 8] = [
        ("{{", "}}"),
        ("{%", "%}"),
        ("{/*", "*/}"),
        ("{#", "}"),
        ("{.", "}"),
        ("{:", "}"),
        ("[^", "]"),
        ("[!", "]"),
    ];
    let mut end = 0;
    memchr::memchr2_iter(b'{', b'[', line.as_bytes()).filter_map(move |at| {
        let rest = line.get(at..).filter(|_| at >= end)?;
        let (open, close) = PAIRS.iter().find(|pair| rest.starts_with(pair.0))?;
        let near = &rest.as_bytes()[open.len()..rest.len().min(500)];
        let inner = &rest[open.len()..open.len() + memchr::memmem::find(near, close.as_bytes())?];
        let is_name = inner
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c));
        end = at + open.len() + inner.len() + close.len();
        (open.starts_with('{') || is_name).then_some(at..end)
    })
}
