//! The dependencies of a `conllu` sentence, and flat chunks from them. `grammars/universal.chunking` shows the table.

use std::ops::Range;

use super::{Layout, Sentence};
use crate::error::{Error, Result, quote};
use crate::input::settings;
use crate::layers::Layer;

/// What a row of `conllu` says of its word.
pub(crate) struct Word<'s> {
    pub tag: &'s str,
    pub relation: &'s str,
    pub head: Option<usize>,
}

/// The words of `sentence`, with their Universal tags.
pub(crate) fn words(sentence: &Sentence) -> Result<Vec<Word<'_>>> {
    if sentence.echo.source != Some(Layout::Conllu) && !sentence.is_empty() {
        return Err(Error::input("a treebank in `conllu`", "another format"));
    }
    let mut words = Vec::new();
    for row in &sentence.echo.rows {
        let fields: Vec<&str> = sentence.str(row.line).split('\t').collect();
        let head = fields[6]
            .parse::<usize>()
            .ok()
            .filter(|&head| head <= sentence.len());
        let head = head.ok_or_else(|| {
            Error::input(
                format!("the number of the head of {}", quote(fields[1])),
                quote(fields[6]),
            )
        })?;
        if fields[3] == "_" {
            return Err(Error::input(
                format!("a Universal tag for {}", quote(fields[1])),
                "none",
            ));
        }
        words.push(Word {
            tag: fields[3],
            relation: fields[7].split(':').next().unwrap_or(""),
            head: head.checked_sub(1),
        });
    }
    Ok(words)
}

impl Sentence {
    /// Whether its tags were read from the UPOS column of `conllu`.
    pub(crate) fn came_with_universal_tags(&self) -> bool {
        let is_fourth = |row: &super::Row| {
            self.text[row.line.start as usize..row.tag.start as usize]
                .matches('\t')
                .count()
                == 3
        };
        self.echo.source == Some(Layout::Conllu) && self.echo.rows.first().is_some_and(is_fourth)
    }

    /// Puts its universal tags in the place of its tags. Its spans keep the heads that the old tags gave them.
    pub(crate) fn use_universal_tags(&mut self) {
        for layer in self.layers.shown().iter().filter(|layer| layer.has_spans()) {
            let heads = Vec::from_iter(self.spans(layer).map(|span| span.head() as u32));
            for (span, head) in self.layers.spans_mut(layer).best.iter_mut().zip(heads) {
                span.head = Some(head);
            }
        }
        for (token, &tag) in self
            .tokens
            .iter_mut()
            .zip(self.layers.labels(Layer::UniversalTags))
        {
            token.tag = tag;
        }
    }
}

pub(crate) struct DerivedChunk<'t> {
    pub tokens: Range<usize>,
    pub label: &'t str,
    pub head: usize,
}

#[derive(Debug, Default)]
pub(crate) struct DependencyChunking {
    /// Each a label, and the words that it is for.
    chunks: Vec<(String, Vec<String>)>,
    joins: Vec<(String, Vec<String>)>,
    bridges: Vec<String>,
}

fn is_named(word: &Word, names: &[String]) -> bool {
    names.iter().any(|name| {
        name == word.tag
            || name == word.relation
            || name.split_once('/') == Some((word.tag, word.relation))
    })
}

impl DependencyChunking {
    pub fn universal() -> Result<DependencyChunking> {
        DependencyChunking::parse(include_str!("../../grammars/universal.chunking"))
    }

    pub fn parse(text: &str) -> Result<DependencyChunking> {
        let mut table = DependencyChunking::default();
        let owned = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| name.to_owned()));
        for line in settings(text) {
            match line[..] {
                ["chunk", label, _, ..] => table.chunks.push((label.to_owned(), owned(&line[2..]))),
                ["join", label, _, ..] => table.joins.push((label.to_owned(), owned(&line[2..]))),
                ["bridge", _, ..] => table.bridges.extend(owned(&line[1..])),
                _ => {
                    let error = Error::input(
                        "`chunk LABEL WORDS`, `join LABEL WORDS` or `bridge WORDS`",
                        quote(&line.join(" ")),
                    );
                    return Err(error.at_part(text, line[0]));
                }
            }
        }
        if table.chunks.is_empty() {
            Err(Error::input("a line such as `chunk NP NOUN`", "none"))
        } else {
            Ok(table)
        }
    }

    fn label(&self, word: &Word) -> Option<&str> {
        self.chunks
            .iter()
            .find(|line| is_named(word, &line.1))
            .map(|line| line.0.as_str())
    }

    /// The word that heads the chunk of word `index`, if nothing stands between them, and the steps up to it.
    fn owner(&self, words: &[Word], mut index: usize) -> (usize, usize) {
        let mut steps = 0;
        // A broken treebank may have a cycle.
        while let Some(head) = words[index].head.filter(|_| steps < words.len().min(50)) {
            let label = self.label(&words[head]);
            if !self
                .joins
                .iter()
                .any(|line| Some(line.0.as_str()) == label && is_named(&words[index], &line.1))
            {
                break;
            }
            index = head;
            steps += 1;
        }
        (index, steps)
    }

    /// The chunks of a sentence, in order.
    pub fn chunks(&self, words: &[Word]) -> Vec<DerivedChunk<'_>> {
        let owners: Vec<(usize, usize)> = (0..words.len())
            .map(|index| self.owner(words, index))
            .collect();
        // A word that is cut off from its owner heads a chunk of its own, once the owners have theirs.
        let mut heads: Vec<usize> = (0..words.len()).collect();
        heads.sort_by_key(|&index| (is_named(&words[index], &self.bridges), owners[index].1));
        let mut is_taken = vec![false; words.len()];
        let mut chunks = Vec::new();
        for head in heads {
            let Some(label) = self.label(&words[head]).filter(|_| !is_taken[head]) else {
                continue;
            };
            let belongs = |index: &usize| owners[*index].0 == owners[head].0;
            let may_pass = |index: &usize| {
                !is_taken[*index] && (belongs(index) || is_named(&words[*index], &self.bridges))
            };
            let first = (0..head)
                .rev()
                .take_while(may_pass)
                .filter(belongs)
                .last()
                .unwrap_or(head);
            let last = (head + 1..words.len())
                .take_while(may_pass)
                .filter(belongs)
                .last()
                .unwrap_or(head);
            is_taken[first..=last].fill(true);
            chunks.push(DerivedChunk {
                tokens: first..last + 1,
                label,
                head,
            });
        }
        chunks.sort_by_key(|chunk| chunk.tokens.start);
        chunks
    }

    /// Gives `sentence` these chunks in place of any that it has.
    pub fn apply(&self, sentence: &mut Sentence) -> Result<()> {
        let chunks = self.chunks(&words(sentence)?);
        sentence.clear_chunks();
        sentence.mark_as_chunked();
        for chunk in chunks {
            sentence.add_chunk(chunk.tokens, chunk.label);
        }
        Ok(())
    }
}
