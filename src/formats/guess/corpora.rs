//! Telling whether a sample is of a corpus, and of which format.
//!
//! Each test asks what *most* of the sample looks like, so that a file with a bad line is still taken
//! for what it is, and that line gets its error.

use super::{Guess, first_items, most};
use crate::formats::Format;
use crate::formats::corpora::columns::{looks_like_tag, shared_task_roles};
use crate::formats::corpora::{brackets, conllu, susanne, wsj_pos};

use crate::sentence::HeadRules;

/// Fewer words with unknown tags may be prose such as `A/B and/or C/D`.
const ENOUGH_TAGS: usize = 6;

/// The format of `sample`, whose `lines` are those that are not blank, if it is a corpus.
pub(super) fn format(sample: &str, lines: &[&str]) -> Option<Guess> {
    let data: Vec<&str> = lines
        .iter()
        .copied()
        .filter(|line| !line.starts_with('#') && !line.starts_with("*x*"))
        .collect();
    let is_plus = sample.starts_with("# global.columns =")
        && !sample.contains("= ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n");
    let numbered = |line: &&str| line.starts_with(|c: char| c.is_ascii_digit());
    let is_conllu = |line: &&str| {
        numbered(line)
            && conllu::fields(line).is_ok_and(|f| line.contains('\t') || f.contains(&"_"))
    };
    if !is_plus && most(&data, 0.5, is_conllu) {
        return Some((Format::Conllu, None));
    }
    if shared_task_roles(sample).is_some() {
        return Some((
            Format::Conll,
            Some("read as `conll`, for its words and tags alone; `--columns` names others"),
        ));
    }
    if most(&data, 0.5, |line| {
        susanne::fields(line).is_some_and(|fields| looks_like_tag(fields[0]))
    }) && sample.contains('[')
    {
        return Some((Format::Susanne, None));
    }
    if is_trees(&data) {
        return Some((Format::Trees, None));
    }
    match tagged(sample, &data) {
        Some(format) => {
            let items = first_items(&data);
            let separator = brackets::Style::of(sample).separator.unwrap_or('/');
            let tags = items
                .iter()
                .filter_map(|item| Some(brackets::split(item, separator)?.1.to_uppercase()));
            let has_chunks = items
                .iter()
                .any(|item| brackets::opens(item, Some(separator)));
            match trust(tags.collect(), ENOUGH_TAGS) {
                _ if has_chunks => Some((format, None)),
                Trust::Sure => Some((format, None)),
                Trust::Likely => Some((
                    format,
                    Some("read as words with tags; if it is prose, say `--from text`"),
                )),
                Trust::Doubtful => None,
            }
        }
        None => super::columns::format(sample),
    }
}

/// How far some fields can be trusted to be tags, and not words such as `TX` or `IP`.
pub(super) enum Trust {
    Sure,
    Likely,
    Doubtful,
}

/// Tags that no shipped tag set has are believed only if there are `enough` of them.
pub(super) fn trust(mut tags: Vec<String>, enough: usize) -> Trust {
    let count = tags.len();
    let is_known = |tag: &String| tag.len() > 1 && HeadRules::is_well_known(tag);
    let mostly_known = most(&tags, 0.5, is_known);
    let ends_sentences = tags.iter().any(|tag| tag == ".");
    tags.sort_unstable();
    tags.dedup();
    let kinds = tags.iter().filter(|tag| is_known(tag)).count();
    if (ends_sentences && count > 2) || (mostly_known && kinds > 2) {
        Trust::Sure
    } else if mostly_known || count >= enough {
        Trust::Likely
    } else {
        Trust::Doubtful
    }
}

fn is_trees(lines: &[&str]) -> bool {
    let opens = |item: &&str| {
        let label = item
            .strip_prefix('(')
            .map(|rest| rest.trim_start_matches('('));
        label.is_some_and(|label| {
            label.is_empty() || (looks_like_tag(label) && !label.ends_with(')'))
        })
    };
    let items = first_items(lines);
    let nested = items
        .iter()
        .map(|item| item.matches('(').count())
        .sum::<usize>()
        > 1;
    let is_nltk = items.first() == Some(&"(S")
        && most(&items, 0.5, |item| {
            brackets::has_tag(item.trim_end_matches(')'), '/')
        });
    // In `conll`, `(` is a word and a tag too, but lines seldom start with it.
    is_nltk
        || nested
            && most(&items, 0.3, opens)
            && most(lines, 0.5, |line| {
                line.starts_with(['(', ')']) && !line.starts_with("( ( ")
            })
        || nested
            && most(&items, 0.45, opens)
            && lines
                .iter()
                .any(|line| line.contains("))") || line.len() > 100)
}

/// The formats whose tokens are `word/TAG`.
fn tagged(sample: &str, lines: &[&str]) -> Option<Format> {
    let style = brackets::Style::of(sample);
    let items = first_items(lines);
    let (marks, words): (Vec<&str>, Vec<&str>) = items.iter().partition(|&&item| {
        item == "]" || wsj_pos::is_rule(item) || brackets::opens(item, style.separator)
    });
    let labelled = marks
        .iter()
        .filter(|mark| mark.strip_prefix('[').is_some_and(looks_like_tag))
        .count();
    let Some(separator) = style.separator else {
        let closed = words.iter().filter(|word| word.ends_with(']')).count();
        return (labelled > 1 && labelled * 5 >= words.len() && closed * 2 >= labelled)
            .then_some(Format::Brackets);
    };
    let tags: Vec<&str> = words
        .iter()
        .filter_map(|word| Some(brackets::split(word, separator)?.1.trim_end_matches(']')))
        .collect();
    let lower = |tag: &&str| tag.len() <= 16 && looks_like_tag(&tag.to_uppercase());
    if labelled == 0 && !most(&tags, 0.6, |tag| looks_like_tag(tag)) {
        // Paths and `and/or` have slashes too, but they do not end in a few short endings.
        let short = most(&tags, 0.7, |tag| tag.len() <= 4)
            && tags.len() > 2
            && tags.len() * 10 >= words.len() * 8;
        let format = if separator == '/' && marks.is_empty() {
            Format::Brown
        } else {
            Format::Brackets
        };
        return (short && most(&tags, 0.9, lower)).then_some(format);
    }
    let bracketed: Vec<&&str> = lines
        .iter()
        .filter(|line| line.split(' ').any(|item| item == "["))
        .collect();
    let alone = most(&bracketed, 0.7, |line| {
        line.starts_with("[ ") && line.ends_with(" ]") && !line.contains(" ] ")
    });
    let wsj = separator == '/'
        && labelled == 0
        && (alone || marks.iter().any(|mark| wsj_pos::is_rule(mark)));
    (labelled > 0 || tags.len() * 10 >= words.len() * 6).then_some(if wsj {
        Format::WsjPos
    } else {
        Format::Brackets
    })
}
