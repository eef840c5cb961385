//! The prose of HTML, XHTML and feeds.

mod article;
mod elements;
mod page;
mod tokens;

pub(super) use page::Page;
use tokens::Token;

use crate::formats::prose::{Markup, Prose};
use crate::formats::settings::Content;
use crate::formats::syntax::{Declaration, Syntax};
use crate::limits::ARTICLE_BYTES;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&["html", "htm", "xhtml", "rss", "atom"], |_, file| {
        Ok(Syntax::Markup(Box::new(Html {
            page: Page::default(),
            wants_article: file.settings.content == Some(Content::Main),
        })))
    })
    .why_empty("scripts and `<pre>` are left out, and `--from text` reads everything");

pub(in crate::formats) fn markup() -> Box<dyn Markup> {
    Box::<Html>::default()
}

/// Where some HTML comes from.
#[derive(PartialEq)]
#[cfg_attr(not(all(feature = "office", feature = "mail")), allow(dead_code))]
pub(super) enum Kind {
    Page,
    Mail,
}

/// The prose of `source`, with a blank line after each block.
#[cfg_attr(not(any(feature = "office", feature = "mail")), allow(dead_code))]
pub(super) fn text_of(source: &str, kind: Kind) -> String {
    let (mut html, mut prose) = (Html::default(), Prose::default());
    html.page.is_mail = kind == Kind::Mail;
    html.extract(source, true, &mut prose);
    prose.blocks().map(|block| block + "\n\n").collect()
}

#[derive(Default)]
struct Html {
    page: Page,
    wants_article: bool,
}

impl Markup for Html {
    fn extract(&mut self, source: &str, is_last: bool, prose: &mut Prose) -> usize {
        prose.clear();
        self.wants_article &= source.len() <= ARTICLE_BYTES;
        if self.wants_article && !is_last {
            return 0;
        }
        let mut all = Vec::new();
        tokens::read(source, 0..source.len(), false, &mut all);
        let mut end = source.len();
        if !is_last {
            let block = |(index, token): (usize, &Token)| match token {
                Token::Start(tag) if elements::is_block(&tag.name) => Some((index, tag.at)),
                _ => None,
            };
            let (count, at) = all
                .iter()
                .enumerate()
                .rev()
                .find_map(block)
                .unwrap_or((0, 0));
            all.truncate(count);
            end = at;
        }
        self.page.restart();
        self.page.parts = self.wants_article.then(Vec::new);
        for token in all {
            self.page.add(token, source, prose);
        }
        if self.wants_article {
            self.page.close(0, prose);
            article::keep_article(prose, &self.page.parts.take().unwrap_or_default());
        }
        end
    }
}
