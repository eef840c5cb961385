//! What the HTML standard says of each element, as far as it bears on prose.

use super::tokens::StartTag;

/// Whether it starts and ends a block of text. Any other element, an unknown one too, lies within a line.
pub(super) fn is_block(name: &str) -> bool {
    is_heading(name)
        || is_part_of_table(name)
        || matches!(
            name,
            "address"
                | "article"
                | "aside"
                | "blockquote"
                | "body"
                | "br"
                | "button"
                | "center"
                | "dd"
                | "details"
                | "dialog"
                | "dir"
                | "div"
                | "dl"
                | "dt"
                | "fieldset"
                | "figcaption"
                | "figure"
                | "footer"
                | "form"
                | "head"
                | "header"
                | "hgroup"
                | "hr"
                | "html"
                | "legend"
                | "li"
                | "main"
                | "menu"
                | "nav"
                | "ol"
                | "p"
                | "pre"
                | "search"
                | "section"
                | "summary"
                | "title"
                | "ul"
        )
}

pub(super) fn is_heading(name: &str) -> bool {
    matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
}

pub(super) fn is_part_of_table(name: &str) -> bool {
    matches!(
        name,
        "table" | "caption" | "colgroup" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th"
    )
}

/// Whether it only changes how text looks, and so may start or end inside a word.
pub(super) fn is_styling(name: &str) -> bool {
    matches!(
        name,
        "abbr"
            | "acronym"
            | "b"
            | "bdi"
            | "bdo"
            | "big"
            | "cite"
            | "code"
            | "data"
            | "dfn"
            | "em"
            | "font"
            | "i"
            | "ins"
            | "kbd"
            | "mark"
            | "nobr"
            | "q"
            | "rb"
            | "ruby"
            | "s"
            | "samp"
            | "small"
            | "span"
            | "strike"
            | "strong"
            | "sub"
            | "sup"
            | "time"
            | "tt"
            | "u"
            | "var"
            | "wbr"
    )
}

/// Whether it has no content and no end tag.
pub(super) fn is_void(name: &str) -> bool {
    matches!(
        name,
        "area"
            | "base"
            | "br"
            | "col"
            | "embed"
            | "hr"
            | "img"
            | "input"
            | "link"
            | "meta"
            | "param"
            | "source"
            | "track"
            | "wbr"
    )
}

/// Whether it holds another language than HTML, which a tag of HTML ends.
pub(super) fn is_foreign(name: &str) -> bool {
    matches!(name, "svg" | "math")
}

/// Whether its content is never prose: it is code, a picture, a fallback, a list of choices or a deletion.
pub(super) fn holds_no_prose(name: &str) -> bool {
    is_foreign(name)
        || matches!(
            name,
            "audio"
                | "canvas"
                | "datalist"
                | "del"
                | "noscript"
                | "object"
                | "pre"
                | "rp"
                | "rt"
                | "select"
                | "template"
                | "video"
                | "ix:header"
        )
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
