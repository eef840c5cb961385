//! What a reply repeats of the message before it.

/// `subject` without `Re:`, `Fwd:` and their like.
pub(super) fn bare_subject(subject: &str) -> &str {
    let is_mark = |word: &str| {
        ["re", "fw", "fwd", "aw", "wg", "sv", "tr"]
            .iter()
            .any(|mark| word.trim().eq_ignore_ascii_case(mark))
    };
    let mut rest = subject;
    while let Some((_, after)) = rest.split_once(':').filter(|(word, _)| is_mark(word)) {
        rest = after;
    }
    rest
}

/// `body` without its quoted lines, the line that introduces them, or an earlier message that is added whole.
pub(super) fn without_replies(body: &str) -> String {
    // A mailbox puts a `>` before any line that could start a message.
    let lines = Vec::from_iter(body.lines().map(|line| line.trim_end()).map(|line| {
        line.strip_prefix('>')
            .filter(|rest| rest.starts_with("From "))
            .unwrap_or(line)
    }));
    let mut kept: Vec<&str> = Vec::new();
    for (at, &line) in lines.iter().enumerate() {
        if starts_earlier_message(&lines[at..]) {
            break;
        }
        if !line.trim_start().starts_with('>') {
            kept.push(line);
            continue;
        }
        while kept.pop_if(|last| last.is_empty()).is_some() {}
        if kept.pop_if(|last| introduces_quote(last)).is_some() {
            // The introduction may be wrapped.
            kept.pop_if(|last| {
                last.starts_with("On ") && last.contains(|c: char| c.is_ascii_digit())
            });
        }
        kept.push("");
    }
    kept.join("\n")
}

/// Whether `line` is as `On 4 May, Ann <ann@example.com> wrote:` is, in any language.
fn introduces_quote(line: &str) -> bool {
    let has_date = line
        .split(|c: char| !c.is_ascii_digit())
        .any(|number| number.len() == 4 && number.starts_with(['1', '2']));
    line.ends_with(':')
        && (line.ends_with("wrote:") || line.ends_with("writes:") || line.contains('@') || has_date)
}

/// Whether `lines` start with a rule or with headers, as Outlook puts above the message that is answered.
fn starts_earlier_message(lines: &[&str]) -> bool {
    let first = lines[0].trim();
    let has = |header: &str| {
        lines
            .iter()
            .take(10)
            .any(|line| line.trim_start().starts_with(header))
    };
    (first.starts_with("--")
        && first
            .trim_matches(['-', ' '])
            .eq_ignore_ascii_case("original message"))
        || (first.starts_with("From: ") && has("Sent: ") && (has("To: ") || has("Subject: ")))
}
