//! The numbers that Word shows before clauses, items and headings, which a file does not store.

use hashbrown::HashMap;

use crate::error::Result;
use crate::formats::documents::office::xml;

const LEVELS: usize = 9;

#[derive(Clone, Default)]
struct Level {
    start: usize,
    /// Such as `decimal` or `lowerRoman`.
    format: String,
    /// Such as `%1.%2`, where each stands for the count of a level.
    pattern: String,
    style_id: Option<String>,
}

/// A list as paragraphs name it. Those that have one definition count together.
#[derive(Default)]
struct List {
    definition: usize,
    /// The levels at which its first item starts the count again, and from what.
    restarts: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Numbering {
    definitions: HashMap<usize, [Level; LEVELS]>,
    lists: HashMap<usize, List>,
    counts: HashMap<usize, [Option<usize>; LEVELS]>,
}

impl Numbering {
    pub fn read(xml: &str) -> Result<Numbering> {
        let mut all = Numbering::default();
        let (mut definition, mut list, mut depth) = (None, 0, 0);
        xml::for_each(xml, |element| {
            let (number, value) = (
                element.number("val").unwrap_or(0),
                element.attribute("val").unwrap_or_default(),
            );
            let level = definition
                .map(|definition| &mut all.definitions.entry(definition).or_default()[depth]);
            match (element.name(), level) {
                ("abstractNum", _) => definition = element.number("abstractNumId"),
                ("num", _) => (definition, list) = (None, element.number("numId").unwrap_or(0)),
                ("lvl" | "lvlOverride", _) => {
                    depth = element.number("ilvl").unwrap_or(0).min(LEVELS - 1)
                }
                ("abstractNumId", _) => all.lists.entry(list).or_default().definition = number,
                ("startOverride", _) => all
                    .lists
                    .entry(list)
                    .or_default()
                    .restarts
                    .push((depth, number)),
                ("start", Some(level)) => level.start = number,
                ("numFmt", Some(level)) => level.format = value,
                ("lvlText", Some(level)) => level.pattern = value.chars().take(80).collect(),
                ("pStyle", Some(level)) => level.style_id = Some(value),
                _ => {}
            }
        })?;
        Ok(all)
    }

    /// Counts the next item of `list`, and returns its label, which is empty for a bullet. Without a `depth`, its style tells.
    pub fn next(
        &mut self,
        list: usize,
        depth: Option<usize>,
        style_id: Option<&str>,
    ) -> Option<String> {
        let list = self.lists.get_mut(&list)?;
        let levels = self.definitions.get(&list.definition)?;
        let by_style = || {
            levels
                .iter()
                .position(|level| style_id.is_some() && level.style_id.as_deref() == style_id)
        };
        let depth = depth.or_else(by_style).unwrap_or(0).min(LEVELS - 1);
        let counts = self.counts.entry(list.definition).or_default();
        let restart = list
            .restarts
            .extract_if(.., |restart| restart.0 == depth)
            .last();
        let next = counts[depth].map_or(levels[depth].start, |count| count.saturating_add(1));
        counts[depth] = Some(restart.map_or(next, |restart| restart.1));
        counts[depth + 1..].fill(None);
        if levels[depth].format == "bullet" {
            return Some(String::new());
        }
        let mut label = levels[depth].pattern.clone();
        for (at, level) in levels.iter().enumerate().take(depth + 1) {
            let count = *counts[at].get_or_insert(level.start);
            label = label.replace(&format!("%{}", at + 1), &written(count, &level.format));
        }
        Some(label)
    }
}

fn written(count: usize, format: &str) -> String {
    // After `z` comes `aa`, and then `bb`.
    let letters = || {
        char::from(b'a' + ((count - 1) % 26) as u8)
            .to_string()
            .repeat(count.div_ceil(26))
    };
    match format {
        "none" => String::new(),
        "decimalZero" => format!("{count:02}"),
        _ if !(1..4000).contains(&count) => count.to_string(),
        "lowerLetter" => letters(),
        "upperLetter" => letters().to_uppercase(),
        "lowerRoman" => roman(count),
        "upperRoman" => roman(count).to_uppercase(),
        _ => count.to_string(),
    }
}

fn roman(mut count: usize) -> String {
    let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut numeral = String::new();
    for (value, letters) in values
        .into_iter()
        .zip("m cm d cd c xc l xl x ix v iv i".split(' '))
    {
        numeral += &letters.repeat(count / value);
        count %= value;
    }
    numeral
}
