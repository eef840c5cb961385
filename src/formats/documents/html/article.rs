//! Telling a page's article from its furniture: menus, notices and footers.
//!
//! Furniture is known by its element, its role or its class, or by being mostly links (Kohlschütter, Fankhauser
//! and Nejdl, "Boilerplate Detection using Shallow Text Features"). A class can mislead, as `has-sidebar` does, so
//! an element that holds the heading or most of the text is never furniture by its class alone.

use crate::document::BlockKind;
use crate::formats::blocks::Style;
use std::ops::Range;

use super::tokens::StartTag;
use crate::formats::prose::{BLOCK_END, Prose};

/// What an element is to its page.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Main,
    Article,
    Heading,
    Link,
    Furniture,
    /// Furniture, if it is outside the article.
    Header,
    /// Furniture by its class or id.
    Suspect,
}

const FURNITURE_ROLES: &str =
    "alertdialog banner complementary contentinfo dialog menu menubar navigation search";

const FURNITURE_WORDS: &str = "ad ads advert advertisement banner breadcrumb breadcrumbs cart \
    consent cookie cookies footer gdpr masthead menu modal nav navbar navigation newsletter \
    pagination popup related share sidebar social toc";

/// A block with more than this share of its letters in links is a menu.
const MOSTLY_LINKS: f64 = 0.7;

impl Part {
    pub fn of(tag: &StartTag) -> Option<Part> {
        let role = tag.attribute("role").unwrap_or("");
        Some(match &*tag.name {
            "html" | "body" => return None,
            name if name == "main" || role == "main" => Part::Main,
            "article" => Part::Article,
            "h1" => Part::Heading,
            "a" => Part::Link,
            "nav" | "aside" | "footer" | "button" | "dialog" | "menu" | "search" => Part::Furniture,
            _ if !role.is_empty() && FURNITURE_ROLES.split(' ').any(|known| known == role) => {
                Part::Furniture
            }
            "header" => Part::Header,
            // The id of a section or a heading is its title, which may be about anything.
            name if name == "section" || super::elements::is_heading(name) => {
                return names_furniture(tag.attribute("class")).then_some(Part::Suspect);
            }
            _ if names_furniture(tag.attribute("class"))
                || names_furniture(tag.attribute("id")) =>
            {
                Part::Suspect
            }
            _ => return None,
        })
    }
}

/// Whether a word of `names`, as in `site-footer` or `cookieBar`, is one for furniture.
fn names_furniture(names: Option<&str>) -> bool {
    let mut words = String::new();
    for c in names.unwrap_or("").chars() {
        words
            .extend((c.is_ascii_uppercase() && words.ends_with(char::is_lowercase)).then_some(' '));
        words.push(c);
    }
    let mut words = words.split(|c: char| !c.is_ascii_alphabetic());
    words.any(|word| {
        word.len() > 1
            && FURNITURE_WORDS
                .split(' ')
                .any(|known| known.eq_ignore_ascii_case(word))
    })
}

/// For each byte of a text, whether it lies in one of some ranges.
struct Cover(Vec<bool>);

impl Cover {
    fn new<'r>(length: usize, ranges: impl Iterator<Item = &'r Range<usize>>) -> Cover {
        let mut changes = vec![0_i32; length + 1];
        for range in ranges {
            changes[range.start] += 1;
            changes[range.end] -= 1;
        }
        let is_inside = |open: &mut i32, change: i32| {
            *open += change;
            Some(*open > 0)
        };
        Cover(changes.into_iter().scan(0, is_inside).collect())
    }

    /// The same bytes, as ranges that do not overlap.
    fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        self.0.chunk_by(bool::eq).filter_map(move |run| {
            end += run.len();
            run[0].then(|| end - run.len()..end)
        })
    }
}

/// Makes a `menu` of each block of `prose` that is outside its article, and unless menus are wanted, blanks the furniture
/// inside the other blocks too. `parts` are the page's elements, with their places in the prose.
pub(super) fn mark_menus(prose: &mut Prose, parts: &[(Part, Range<usize>)], are_wanted: bool) {
    let dropped = furniture(&prose.text, parts);
    let has_article = |start: usize, text: &str| {
        text.char_indices()
            .any(|(at, c)| c.is_alphanumeric() && !dropped.0[start + at])
    };
    // A page that is all furniture is read whole.
    if !has_article(0, &prose.text) {
        return;
    }
    prose.restyle(|block, text, style| {
        let is_furniture = text.contains(char::is_alphanumeric) && !has_article(block.start, text);
        let is_unread = matches!(style.kind, BlockKind::Code | BlockKind::Margin);
        if is_furniture && !is_unread && style != super::elements::TITLE {
            Style::of(BlockKind::Menu)
        } else {
            style
        }
    });
    if !are_wanted {
        prose.blank(dropped.runs());
    }
}

/// The bytes of `text` that are no part of its article.
fn furniture(text: &str, parts: &[(Part, Range<usize>)]) -> Cover {
    let all = |wanted: Part| {
        parts
            .iter()
            .filter(move |part| part.0 == wanted)
            .map(|part| &part.1)
    };
    let links = Cover::new(text.len(), all(Part::Link));
    // By place, the letters before it that are not in links.
    let mut before = vec![0_u32; text.len() + 1];
    for (at, c) in text.char_indices() {
        let weight = before[at] + u32::from(c.is_alphanumeric() && !links.0[at]);
        before[at + 1..=at + c.len_utf8()].fill(weight);
    }
    let weight = |range: &Range<usize>| before[range.end] - before[range.start];
    let whole = 0..text.len();

    let articles = Cover::new(text.len(), all(Part::Main).chain(all(Part::Article)));
    let is_large = |range: &Range<usize>, share: u32| weight(range) * share > weight(&whole);
    let main = all(Part::Main)
        .filter(|main| is_large(main, 10))
        .max_by_key(|main| weight(main));
    let main = main
        .or_else(|| all(Part::Article).find(|article| is_large(article, 2)))
        .unwrap_or(&whole);
    let heading = all(Part::Heading).find(|heading| main.contains(&heading.start));
    let holds = |range: &Range<usize>, inner: &Range<usize>| {
        range.start <= inner.start && inner.end <= range.end
    };
    let is_furniture = |(part, range): &&(Part, Range<usize>)| match part {
        _ if holds(range, main) => false,
        Part::Furniture => true,
        Part::Header => !articles.0[range.start],
        Part::Suspect => {
            !is_large(range, 2) && !heading.is_some_and(|heading| holds(range, heading))
        }
        _ => false,
    };
    let furniture = Vec::from_iter(parts.iter().filter(is_furniture).map(|part| part.1.clone()));
    let outside = [0..main.start, main.end..text.len()];
    let is_menu = |block: &Range<usize>| {
        let letters = text[block.clone()]
            .chars()
            .filter(|c| c.is_alphanumeric())
            .count();
        f64::from(weight(block)) < (1.0 - MOSTLY_LINKS) * letters as f64
            && !heading.is_some_and(|heading| block.contains(&heading.start))
    };
    let blocks = text.split(BLOCK_END).map(|block| {
        let start = crate::error::offset_in(text, block);
        start..start + block.len()
    });
    let menus = Vec::from_iter(blocks.filter(is_menu));
    Cover::new(text.len(), furniture.iter().chain(&outside).chain(&menus))
}
