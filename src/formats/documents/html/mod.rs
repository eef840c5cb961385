//! The prose of HTML, XHTML and feeds.

mod article;
mod elements;
mod page;
mod tokens;

pub(super) use page::Page;
use tokens::Token;

use crate::document::BlockKind;
use crate::formats::blocks::{Style, TextBlock};
use crate::formats::prose::{Markup, Prose, ROW_BYTES};
use crate::formats::syntax::{Declaration, Syntax};
use crate::limits::ARTICLE_BYTES;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&["html", "htm", "xhtml", "rss", "atom"], |_, file| {
        Ok(Syntax::Markup(Box::new(Html {
            page: Page::default(),
            finds_menus: file.settings.shows_kinds
                || !file.settings.blocks.is_empty()
                || !file.settings.wants(BlockKind::Menu),
            wants_menus: file.settings.wants(BlockKind::Menu),
        })))
    })
    .why_empty("scripts and code are left out; `--blocks all` reads the code in `<pre>`");

pub(in crate::formats) fn markup() -> Box<dyn Markup> {
    Box::<Html>::default()
}

/// Whether `text` holds a tag or an entity that leaves no doubt that it is HTML.
pub(in crate::formats) fn is_in(text: &str) -> bool {
    const SIGNS: &str = "<br> <br/ <p> </p> </a> </b> </i> </em> </strong> </div> </span> </li> </td> \
        &amp; &quot; &nbsp; &lt; &gt; &#x &#1 &#3 &#8 &#0";
    let mut starts = memchr::memchr2_iter(b'<', b'&', text.as_bytes());
    starts.any(|at| {
        let rest = &text.as_bytes()[at..];
        let starts_with = |sign: &str| {
            rest.get(..sign.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(sign.as_bytes()))
        };
        starts_with("<br /") || SIGNS.split(' ').any(starts_with)
    })
}

/// The blocks of HTML that is part of a binary file, without its `<title>`. A reply may have quoted ones.
#[cfg_attr(not(any(feature = "office", feature = "mail")), allow(dead_code))]
pub(super) fn blocks_of(source: &str, is_reply: bool) -> Vec<TextBlock> {
    let (mut html, mut prose) = (Html::default(), Prose::default());
    html.page.is_reply = is_reply;
    html.extract(source, true, &mut prose);
    let blocks = prose.blocks().filter(|block| block.0 != elements::TITLE);
    blocks
        .map(|(style, text)| TextBlock::new(style, text))
        .collect()
}

/// Whether preformatted `text` is mostly plain words, as a statute or a poem is.
fn is_prose(text: &str) -> bool {
    let is_word = |item: &&str| {
        let bare = item.trim_matches(|c: char| ".,;:!?\"'()“”‘’—-§".contains(c));
        bare.chars()
            .all(|c| c.is_alphanumeric() || "'’-—.,".contains(c))
    };
    let items = Vec::from_iter(text.split_whitespace().take(2000));
    let has_stops = items
        .iter()
        .any(|item| item.ends_with(['.', ',', '!', '?']));
    let is_long = items.len() >= 6;
    (has_stops || is_long)
        && items.len() >= 3
        && 20 * items.iter().copied().filter(is_word).count() >= 19 * items.len()
}

/// The number and the place of the last token at which a block starts, but not inside a row of data.
fn last_block(tokens: &[Token]) -> (usize, usize) {
    let (mut last, mut row_start) = ((0, 0), None);
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::Start(tag) if elements::is_block(&tag.name) => {
                if row_start.is_none_or(|start| tag.at - start > ROW_BYTES) {
                    last = (index, tag.at);
                }
                if tag.name == "tr" {
                    row_start = row_start.filter(|_| last.1 != tag.at).or(Some(tag.at));
                }
            }
            Token::End(name) if name == "tr" || name == "table" => row_start = None,
            _ => {}
        }
    }
    last
}

#[derive(Default)]
struct Html {
    page: Page,
    finds_menus: bool,
    wants_menus: bool,
}

impl Markup for Html {
    fn extract(&mut self, source: &str, is_last: bool, prose: &mut Prose) -> usize {
        prose.clear();
        self.finds_menus &= source.len() <= ARTICLE_BYTES;
        if self.finds_menus && !is_last {
            return 0;
        }
        let mut all = Vec::new();
        tokens::read(source, 0..source.len(), false, &mut all);
        let mut end = source.len();
        if !is_last {
            let (count, at) = last_block(&all);
            all.truncate(count);
            end = at;
        }
        self.page.restart();
        self.page.parts = self.finds_menus.then(Vec::new);
        for token in all {
            self.page.add(token, source, prose);
        }
        if is_last {
            self.page.close(0, prose);
        }
        prose.restyle(|_, text, style| {
            if style == elements::PREFORMATTED && is_prose(text) {
                Style::default()
            } else {
                style
            }
        });
        if let Some(parts) = self.page.parts.take() {
            article::mark_menus(prose, &parts, self.wants_menus);
        }
        end
    }
}
