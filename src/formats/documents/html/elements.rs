//! What the HTML standard says of each element, as far as it bears on prose.

use super::tokens::StartTag;
use crate::document::BlockKind;
use crate::formats::blocks::Style;

/// Defines a test of whether a name is one of these.
macro_rules! one_of {
    ($(#[$doc:meta])* $test:ident: $($name:literal)+) => {
        $(#[$doc])*
        pub(super) fn $test(name: &str) -> bool {
            matches!(name, $($name)|+)
        }
    };
}

/// Whether it starts and ends a block of text. Any other element, an unknown one too, lies within a line.
pub(super) fn is_block(name: &str) -> bool {
    is_heading(name) || is_part_of_table(name) || is_other_block(name)
}

one_of! {
    is_other_block: "address" "article" "aside" "blockquote" "body" "br" "button" "center" "dd"
    "details" "dialog" "dir" "div" "dl" "dt" "fieldset" "figcaption" "figure" "footer" "form" "head"
    "header" "hgroup" "hr" "html" "legend" "li" "main" "menu" "nav" "ol" "p" "pre" "search"
    "section" "summary" "title" "ul"
}

one_of! { is_heading: "h1" "h2" "h3" "h4" "h5" "h6" }

one_of! { is_part_of_table: "table" "caption" "colgroup" "thead" "tbody" "tfoot" "tr" "td" "th" }

one_of! {
    /// Whether it only changes how text looks, and so may start or end inside a word.
    is_styling: "abbr" "acronym" "b" "bdi" "bdo" "big" "cite" "code" "data" "dfn" "em" "font" "i"
    "ins" "kbd" "mark" "nobr" "q" "rb" "ruby" "s" "samp" "small" "span" "strike" "strong" "sub"
    "sup" "time" "tt" "u" "var" "wbr"
}

one_of! {
    /// Whether it has no content and no end tag.
    is_void: "area" "base" "br" "col" "embed" "hr" "img" "input" "link" "meta" "param" "source"
    "track" "wbr"
}

/// Whether it holds another language than HTML, which a tag of HTML ends.
pub(super) fn is_foreign(name: &str) -> bool {
    matches!(name, "svg" | "math")
}

one_of! {
    /// Whether its content is never prose: it is a picture, a fallback, a list of choices or a deletion.
    holds_no_prose: "svg" "math" "audio" "canvas" "datalist" "del" "noscript" "object" "rp" "rt"
    "select" "template" "video" "ix:header"
}

/// What `<pre>` is until its text shows whether it is code or prose. The level tells it from plain code.
pub(super) const PREFORMATTED: Style = Style {
    kind: BlockKind::Code,
    level: 1,
};
/// A page's `<title>` is above its text only until the first real heading.
pub(super) const TITLE: Style = Style::heading(7);

/// The style of the blocks in the element of `tag`, if it gives them one.
pub(super) fn style(tag: &StartTag) -> Option<Style> {
    let has_role = |roles: &[&str]| {
        let all = ["epub:type", "role"]
            .into_iter()
            .filter_map(|name| tag.attribute(name));
        all.flat_map(str::split_whitespace)
            .any(|role| roles.contains(&role.trim_start_matches("doc-")))
    };
    Some(match tag.name.as_str() {
        _ if has_role(&["toc"]) => Style::of(BlockKind::Margin),
        _ if has_role(&["footnote", "footnotes", "endnote", "endnotes"]) => {
            Style::of(BlockKind::Footnote)
        }
        _ if has_role(&["bibliography"]) => Style::of(BlockKind::Reference),
        "nav" if tag.attribute("epub:type").is_some() => Style::of(BlockKind::Margin),
        "pre" => PREFORMATTED,
        "li" | "dt" | "dd" => Style::of(BlockKind::Item),
        "title" => TITLE,
        name if is_heading(name) => Style::heading(name.as_bytes()[1] - b'0'),
        _ => return None,
    })
}

/// Whether its attributes keep a browser from showing it, or make it a book's page number or footnote mark.
pub(super) fn is_hidden(tag: &StartTag) -> bool {
    let style = tag
        .attribute("style")
        .unwrap_or("")
        .replace(' ', "")
        .to_ascii_lowercase();
    let hides =
        |rule: &str| rule.starts_with("display:none") || rule.starts_with("visibility:hidden");
    // Some pages hide everything until a script has run.
    !matches!(&*tag.name, "html" | "body")
        && (style.split(';').map(str::trim).any(hides)
            || tag
                .attribute("hidden")
                .is_some_and(|when| when != "until-found")
            || matches!(tag.attribute("epub:type"), Some("pagebreak" | "noteref"))
            || matches!(tag.attribute("role"), Some("doc-pagebreak" | "doc-noteref"))
            || (tag.name == "dialog" && tag.attribute("open").is_none()))
}

/// Whether it holds an earlier message that a reply quotes, or the line that introduces one.
pub(super) fn is_reply(tag: &StartTag) -> bool {
    const CLASSES: [&str; 4] = [
        "gmail_attr",
        "moz-cite-prefix",
        "yahoo_quoted",
        "protonmail_quote",
    ];
    let mut classes = tag.attribute("class").unwrap_or("").split(' ');
    let is_quote = tag.name == "blockquote";
    (is_quote && tag.attribute("type") == Some("cite"))
        || classes.any(|class| CLASSES.contains(&class) || (is_quote && class == "gmail_quote"))
}

/// Whether an element of an RSS or Atom feed holds prose.
pub(super) fn is_prose_of_feed(name: &str) -> bool {
    matches!(
        name,
        "title" | "subtitle" | "description" | "summary" | "content" | "content:encoded"
    )
}

/// Whether the start of `name` ends an `open` element that may leave out its end tag.
pub(super) fn ends(name: &str, open: &str) -> bool {
    match open {
        "p" => is_block(name) && !matches!(name, "br" | "button" | "title"),
        "li" => name == "li",
        "dt" | "dd" => matches!(name, "dt" | "dd"),
        "rt" | "rp" => matches!(name, "rt" | "rp" | "rb"),
        "td" | "th" | "caption" => is_part_of_table(name) && name != "table",
        "tr" => matches!(name, "tr" | "thead" | "tbody" | "tfoot"),
        "thead" | "tbody" | "tfoot" => matches!(name, "thead" | "tbody" | "tfoot"),
        "select" => {
            is_block(name) && !matches!(name, "hr" | "div" | "button" | "legend")
                || matches!(name, "input" | "select")
        }
        "head" => name == "body",
        "a" | "button" => name == open,
        _ if is_foreign(open) => {
            is_block(name) && name != "title" || is_styling(name) && name != "font" || name == "img"
        }
        _ => is_heading(open) && is_heading(name),
    }
}

/// Whether an `open` element keeps a tag of `name` inside it from ending any element outside it.
pub(super) fn shields(open: &str, name: &str) -> bool {
    match open {
        "template" | "foreignobject" | "annotation-xml" | "table" => true,
        "td" | "th" | "caption" | "object" => !is_part_of_table(name),
        "ul" | "ol" | "menu" => name == "li",
        "dl" => matches!(name, "dt" | "dd"),
        _ => false,
    }
}
