//! Running a model's stages on a sentence, and writing what they find into it.

use std::ops::Range;

use super::{Model, Runner, UnknownTags};
use crate::corpus::{Choice, ChunkData, Sentence, split_text};
use crate::decode::{Constraints, Mark, Path, Search, Trellis, chunk_spans};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::lexicon::{FIRST_TAG, NO_TAG, TagId, UNKNOWN_TAG};
use crate::limits;
use crate::span::Span;
use crate::wfst::Label;

/// Tags and chunks sentences with one [`Model`].
///
/// A decoder owns its scratch space and its caches, so keep it for many sentences. [`decode`] on a
/// reused [`Sentence`] then allocates nothing.
///
/// ```
/// # #[cfg(feature = "english")] {
/// let mut decoder = chunkfst::Model::english().decoder().n_best(3).confidence(true);
/// let sentence = decoder.words(["She", "reads", "old", "books"])?;
/// assert_eq!(sentence.to_string(), "[NP She/PRP] [VP reads/VBZ] [NP old/JJ books/NNS]");
/// assert_eq!(sentence.alternatives().len(), 3);
/// assert!(sentence.chunks().all(|chunk| chunk.confidence() > Some(0.5)));
/// # }
/// # Ok::<(), chunkfst::Error>(())
/// ```
///
/// [`decode`]: Decoder::decode
pub struct Decoder<'m> {
    model: &'m Model,
    runners: Vec<(Runner<'m>, Trellis<'m>)>,
    retag: bool,
    n_best: usize,
    confidence: bool,
    tags: Vec<TagId>,
    brackets: Vec<(u32, Label)>,
    pub(crate) unknown: UnknownTags,
    /// Whether the caller judges unknown tags over a whole input, so that one sentence need not be.
    pub(crate) lenient: bool,
}

impl<'m> Decoder<'m> {
    pub(super) fn new(model: &'m Model) -> Decoder<'m> {
        let runners = model.contents.stages.iter().zip(&model.tables.stages).map(|(stage, tables)| {
            let search = Search::with_layout(&stage.graph, tables.layout.clone());
            (Runner::with_search(stage, search), Trellis::new(&stage.graph, stage.temperature))
        });
        let (tags, brackets, unknown) = (Vec::new(), Vec::new(), UnknownTags::default());
        let runners = runners.collect();
        Decoder {
            model,
            runners,
            retag: false,
            n_best: 0,
            confidence: false,
            tags,
            brackets,
            unknown,
            lenient: false,
        }
    }

    /// Ignores the tags that sentences come with, and predicts them.
    pub fn retag(mut self, retag: bool) -> Self {
        self.retag = retag;
        self
    }

    /// Also finds the `n` cheapest distinct chunkings: see [`Sentence::alternatives`].
    pub fn n_best(mut self, n: usize) -> Self {
        self.n_best = n;
        self
    }

    /// Also finds the probability of each chunk: see [`Chunk::confidence`](crate::Chunk::confidence).
    pub fn confidence(mut self, confidence: bool) -> Self {
        self.confidence = confidence;
        self
    }

    /// Splits raw text into sentences and tokens, and decodes them.
    pub fn text(&mut self, text: &str) -> Result<Vec<Sentence>> {
        let (mut sentences, body) = (Vec::new(), text.strip_prefix('\u{feff}').unwrap_or(text));
        split_text(body, (text.len() - body.len(), 0), &mut Sentence::new(), &mut |sentence| {
            self.decode(sentence)?;
            sentences.push(sentence.clone());
            Ok(())
        })?;
        Ok(sentences)
    }

    /// Tags and chunks one sentence of words.
    pub fn words(&mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Sentence> {
        let mut sentence = Sentence::from_words(words);
        self.decode(&mut sentence).map(|()| sentence)
    }

    /// Chunks one sentence of words with their tags.
    pub fn tagged(
        &mut self,
        tokens: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Sentence> {
        let mut sentence = Sentence::from_tagged(tokens);
        self.decode(&mut sentence).map(|()| sentence)
    }

    /// Tags the tokens of `sentence` that have no tag, and replaces its chunks.
    ///
    /// A few tags that the model does not know are read as "some unseen tag" and listed by
    /// [`unknown_tags`](Decoder::unknown_tags). It is an error if they are most of the sentence.
    pub fn decode(&mut self, sentence: &mut Sentence) -> Result<()> {
        self.decode_with(sentence, &Constraints::new())
    }

    /// Like [`decode`](Decoder::decode), among the paths that meet `constraints`. Alternatives and
    /// confidence are among those paths too.
    pub fn decode_with(&mut self, sentence: &mut Sentence, constraints: &Constraints) -> Result<()> {
        if self.n_best > limits::N_BEST {
            return Err(Error::limit(limits::N_BEST, "alternatives"));
        }
        let names = self.prepare(sentence, constraints)?;
        if sentence.is_empty() {
            return Ok(());
        }
        let (model, last) = (self.model, self.runners.len() - 1);
        let first = if self.tags.contains(&NO_TAG) { 0 } else { last };
        for stage in first..=last {
            let (runner, trellis) = &mut self.runners[stage];
            let mut demands = if stage == last { constraints.chunk_demands() } else { Vec::new() };
            demands.extend(constraints.tag_demands().filter(|_| stage == 0));
            let (free, extras) = (demands.is_empty(), stage == last && (self.n_best > 0 || self.confidence));
            runner.fill(sentence, &self.tags);
            if extras || !free {
                trellis.fill(&runner.lattice, demands)?;
            }
            let constrained = (!free).then(|| trellis.best());
            let path = constrained.as_ref().map_or_else(|| runner.search.best(&runner.lattice), Ok)?;
            let outputs = Outputs { by_label: &model.tables.stages[stage].outputs, names };
            if stage == 0 {
                outputs.write_tags(&path.marks, &model.tables.tag_spans, &mut self.tags, sentence);
            }
            if stage == last {
                outputs.write_chunks(path, &mut self.brackets, sentence);
            }
            if extras {
                outputs.write_extras(path, trellis, self.n_best, self.confidence, sentence);
            }
        }
        Ok(())
    }

    /// Numbers the tags of `sentence` and gives it the model's names. Returns where those start.
    fn prepare(&mut self, sentence: &mut Sentence, constraints: &Constraints) -> Result<u32> {
        let (model, tables) = (self.model, &self.model.tables);
        if sentence.text.len() > 8 * limits::SENTENCE_BYTES {
            return Err(Error::limit(8 * limits::SENTENCE_BYTES, "bytes in a sentence held in memory"));
        }
        constraints.check(sentence.len())?;
        if self.retag {
            sentence.clear_tags();
        }
        for (token, tag) in &constraints.tags {
            if !model.contents.tags.contains(tag) {
                let found = format!("{} at token {}", quote(tag), token + 1);
                return Err(Error::mismatch(
                    ErrorKind::NoPath,
                    "a constraint to name a tag of the model",
                    found,
                ));
            }
            sentence.set_tag(*token, tag);
        }
        if !sentence.text.ends_with(&tables.names) {
            sentence.text.push_str(&tables.names);
        }
        self.tags.clear();
        let number = |tag| tables.tag_numbers.get(&sentence.text, tag).unwrap_or(UNKNOWN_TAG);
        self.tags.extend(sentence.tokens.iter().map(|token| number(token.tag)));
        if !model.contents.tags.is_empty() {
            self.check_tags(sentence)?;
        }
        sentence.clear_chunks();
        (sentence.chunked, sentence.cost) = (true, Some(0.0));
        if !sentence.heads.as_ref().is_some_and(|heads| heads.is(&model.heads)) {
            sentence.heads = Some(model.heads.clone());
        }
        Ok((sentence.text.len() - tables.names.len()) as u32)
    }

    fn check_tags(&mut self, sentence: &Sentence) -> Result<()> {
        let known = self.tags.iter().filter(|&&tag| tag >= FIRST_TAG).count();
        self.unknown.known += known;
        if known == self.tags.len() {
            return Ok(());
        }
        if !self.model.contents.stages[0].lexicon.takes_words() && self.tags.contains(&NO_TAG) {
            return Err(Error::input(
                "tagged input, since this model has no tagging stage",
                "a word with no tag",
            ));
        }
        let mut here = UnknownTags::default();
        (0..sentence.len())
            .filter(|&index| self.tags[index] == UNKNOWN_TAG)
            .for_each(|index| here.add(sentence.tag(index), 1));
        self.unknown.merge(&here);
        here.known = known;
        if self.lenient || here.unknown < 3 { Ok(()) } else { here.check(self.model) }
    }

    /// The tags that sentences have come with and that the model does not know.
    pub fn unknown_tags(&self) -> impl Iterator<Item = &str> {
        self.unknown.tags()
    }

    /// DOT text of the search for `sentence`: for each word the `top` best states, and the best path.
    pub fn trellis_dot(&mut self, sentence: &Sentence, top: usize) -> Result<String> {
        let mut decoded = sentence.clone();
        self.decode(&mut decoded)?;
        let Some((runner, trellis)) = self.runners.last_mut().filter(|_| !decoded.is_empty()) else {
            return Err(Error::input("a sentence to draw", "no words"));
        };
        trellis.fill(&runner.lattice, Vec::new())?;
        let titles: Vec<String> =
            (0..decoded.len()).map(|at| format!("{}\n{}", decoded.word(at), decoded.tag(at))).collect();
        Ok(trellis.dot(&titles, if top == 0 { usize::MAX } else { top }))
    }
}

impl std::fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder").field("model", self.model).finish_non_exhaustive()
    }
}

/// What a stage's output labels mean for one sentence.
struct Outputs<'m> {
    by_label: &'m [(TagId, Span)],
    /// Where the model's names start in the sentence's text.
    names: u32,
}

impl Outputs<'_> {
    fn write_tags(&self, marks: &[Mark], spans: &[Span], tags: &mut [TagId], sentence: &mut Sentence) {
        for ((mark, tag), token) in
            marks.iter().zip(tags).zip(&mut sentence.tokens).filter(|((_, tag), _)| **tag == NO_TAG)
        {
            *tag = self.by_label[mark.tag.0 as usize].0;
            token.tag = spans[*tag as usize].shifted(self.names);
        }
    }

    fn chunk(&self, tokens: Range<usize>, bracket: Label) -> ChunkData {
        ChunkData::new(tokens, self.by_label[bracket.0 as usize].1.shifted(self.names))
    }

    /// Every candidate is written and then kept or not, since branches on brackets mispredict.
    fn write_chunks(&self, path: &Path, brackets: &mut Vec<(u32, Label)>, sentence: &mut Sentence) {
        brackets.resize(path.marks.len() + 1, (0, Label::EPSILON));
        let mut count = 0;
        for (mark, token) in path.marks.iter().zip(0..) {
            brackets[count] = (token, mark.bracket);
            count += usize::from(mark.bracket != Label::EPSILON);
        }
        brackets[count].0 = path.marks.len() as u32;
        for pair in brackets[..=count].windows(2) {
            let chunk = self.chunk(pair[0].0 as usize..pair[1].0 as usize, pair[0].1);
            sentence.chunks.push(chunk);
            sentence.chunks.truncate(sentence.chunks.len() - usize::from(chunk.label.is_empty()));
        }
        sentence.cost = Some(path.cost.nats());
    }

    fn write_extras(
        &self,
        path: &Path,
        trellis: &Trellis,
        n_best: usize,
        confidence: bool,
        sentence: &mut Sentence,
    ) {
        let spans = chunk_spans(path.marks.iter().map(|mark| mark.bracket));
        let best: Vec<_> =
            spans.filter(|(_, bracket)| !self.by_label[bracket.0 as usize].1.is_empty()).collect();
        let mut chunkings = trellis.n_best(n_best);
        // Among chunkings of equal cost, the one that plain decoding gives comes first.
        chunkings.retain(|(_, chunks)| *chunks != best);
        chunkings.insert(0, (path.cost, best));
        chunkings.truncate(n_best.max(1));
        let posteriors = confidence.then(|| trellis.posteriors());
        for (cost, spans) in chunkings {
            let chunk = |(tokens, bracket): (Range<usize>, Label)| ChunkData {
                confidence: posteriors
                    .as_ref()
                    .map(|posteriors| posteriors.of(tokens.clone(), bracket) as f32),
                ..self.chunk(tokens, bracket)
            };
            sentence
                .choices
                .push(Choice { chunks: spans.into_iter().map(chunk).collect(), cost: cost.nats() });
        }
        sentence.chunks.clone_from(&sentence.choices[0].chunks);
        sentence.choices.truncate(n_best);
    }
}
