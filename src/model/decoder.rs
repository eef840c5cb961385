//! Running a model's stages on a sentence, and writing what they find into it.

use std::marker::PhantomData;

use super::outputs::Outputs;
use super::{Model, Runner, Stage, UnknownTags};
use crate::decode::{Constraints, Demand, Trellis};
use crate::error::{Error, ErrorKind, Result, quote};

use crate::lexicon::network::Shared;
use crate::lexicon::{FIRST_TAG, Lexicon, NO_TAG, TagId, UNKNOWN_TAG};
use crate::limits;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::wfst::Label;

use super::levels::Nester;
use crate::lexicon::{Buffers, Numbers};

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
    model: Model,
    /// The decoder owns all that it uses, so its lifetime can always be `'static`.
    lifetime: PhantomData<&'m Model>,
    runners: Vec<(Runner, Trellis)>,
    pub(crate) shared: Shared,
    retag: bool,
    n_best: usize,
    confidence: bool,
    lemmas: bool,
    /// `None` if the model does not nest, or if nobody will look.
    pub(crate) nester: Option<Nester>,
    buffers: Buffers,
    pub(crate) tags: Vec<TagId>,
    brackets: Vec<(u32, Label)>,
    pub(crate) unknown: UnknownTags,
    /// Whether the caller judges unknown tags over a whole input, so that one sentence need not be.
    pub(crate) lenient: bool,
    /// The labels by which alternatives must differ, if not all.
    pub(crate) only: Option<Vec<String>>,
}

impl<'m> Decoder<'m> {
    pub(super) fn new(model: Model) -> Decoder<'m> {
        let runner = |stage: &Stage| {
            (
                Runner::new(stage),
                Trellis::new(stage.graph.clone(), stage.temperature),
            )
        };
        Decoder {
            runners: model.contents.stages.iter().map(runner).collect(),
            nester: model.contents.levels.as_ref().map(Nester::new),
            model,
            lifetime: PhantomData,
            lemmas: false,
            buffers: Buffers::default(),
            shared: Shared::default(),
            retag: false,
            n_best: 0,
            confidence: false,
            tags: Vec::new(),
            brackets: Vec::new(),
            unknown: UnknownTags::default(),
            lenient: false,
            only: None,
        }
    }

    /// The model that this decodes with.
    pub fn model(&self) -> &Model {
        &self.model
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

    /// Also finds each token's [lemma](crate::Token::lemma). Decoding is then an error if the model [has none](Model::has_lemmas).
    pub fn lemmas(mut self, lemmas: bool) -> Self {
        self.lemmas = lemmas;
        self
    }

    /// Splits raw text into sentences and tokens, and decodes them.
    pub fn text(&mut self, text: &str) -> Result<Vec<Sentence>> {
        let mut sentences = self.model.tokenize(text);
        for sentence in &mut sentences {
            self.decode(sentence)?;
        }
        Ok(sentences)
    }

    /// Tags the tokens of `sentence` that have no tag, and leaves it with no chunks.
    ///
    /// ```
    /// # #[cfg(feature = "english")] {
    /// let model = chunkfst::Model::english();
    /// let mut sentence = model.tokenize("It works.").remove(0);
    /// model.decoder().tag(&mut sentence)?;
    /// assert_eq!(sentence.to_string(), "It/PRP works/VBZ ./.");
    /// # }
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn tag(&mut self, sentence: &mut Sentence) -> Result<()> {
        let names = self.prepare(sentence, &Constraints::new())?;
        if self.tags.contains(&NO_TAG) {
            self.run_stage(0, sentence, &Constraints::new(), names)?;
        }
        sentence.clear_chunks();
        if self.lemmas {
            self.write_lemmas(sentence)?;
            sentence.shows_lemmas = true;
        }
        Ok(())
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
    pub fn decode_with(
        &mut self,
        sentence: &mut Sentence,
        constraints: &Constraints,
    ) -> Result<()> {
        if self.n_best > limits::N_BEST {
            return Err(Error::limit(limits::N_BEST, "alternatives"));
        }
        let names = self.prepare(sentence, constraints)?;
        if sentence.is_empty() {
            return Ok(());
        }
        let last = self.runners.len() - 1;
        let first = if self.tags.contains(&NO_TAG) { 0 } else { last };
        for stage in first..=last {
            if stage == last && self.model.last_stage().lexicon.reads_lemmas() {
                self.write_lemmas(sentence)?;
            }
            self.run_stage(stage, sentence, constraints, names)?;
        }
        if self.lemmas {
            self.write_lemmas(sentence)?;
            sentence.shows_lemmas = true;
        }
        match self
            .nester
            .as_mut()
            .zip(self.model.contents.levels.as_ref())
        {
            Some((nester, levels)) => nester.run(&self.model, levels, sentence, &self.tags),
            None => Ok(()),
        }
    }

    pub(crate) fn write_lemmas(&mut self, sentence: &mut Sentence) -> Result<()> {
        let none = || {
            Error::usage("a model that has lemmas", "none")
                .hint("a model learns them from `conllu` with a LEMMA column")
        };
        let lemmas = self.model.contents.lemmas.as_ref().ok_or_else(none)?;
        let numbers = Numbers::new(&self.tags, &self.shared);
        lemmas.write(sentence, numbers, &mut self.buffers);
        Ok(())
    }

    /// The first stage writes tags, and the last one chunks.
    fn run_stage(
        &mut self,
        stage: usize,
        sentence: &mut Sentence,
        constraints: &Constraints,
        names: u32,
    ) -> Result<()> {
        let tables = &self.model.tables;
        let is_last = stage + 1 == self.runners.len();
        let (runner, trellis) = &mut self.runners[stage];
        let mut demands = if is_last {
            constraints.chunk_demands()
        } else {
            Vec::new()
        };
        if stage == 0 {
            demands.extend(constraints.tag_demands());
            demands.extend(given_tag_demands(&self.model, &self.tags));
        }
        let wants_extras = is_last && (self.n_best > 0 || self.confidence);
        runner.fill(sentence, &self.tags, &mut self.shared);
        let may_choose = runner.search.is_weighted() || !runner.lattice.rows.is_empty();
        // No chunk should start or end inside a hyphenated word.
        let joints: &[u32] = if is_last && may_choose {
            &sentence.raw.joints
        } else {
            &[]
        };
        let best = if demands.is_empty() {
            Some(runner.search.best_joined(&runner.lattice, joints)?)
        } else {
            None
        };
        if wants_extras || best.is_none() {
            let joined = joints.iter().map(|&token| (token as usize, Demand::Joined));
            if trellis
                .fill(
                    &runner.lattice,
                    demands.iter().cloned().chain(joined).collect(),
                )
                .is_err()
            {
                trellis.fill(&runner.lattice, demands)?;
            }
        }
        let path = match best {
            Some(path) => path,
            None => &trellis.best(),
        };
        let outputs = Outputs {
            by_label: &tables.outputs[stage],
            names,
        };
        if stage == 0 {
            outputs.write_tags(&path.marks, &tables.tag_spans, &mut self.tags, sentence);
        }
        if is_last {
            outputs.write_chunks(path, &mut self.brackets, sentence);
        }
        if wants_extras {
            let label =
                |bracket: Label| &tables.names[outputs.by_label[bracket.0 as usize].1.range()];
            let keep = |bracket| {
                self.only
                    .as_ref()
                    .is_none_or(|only| only.iter().any(|wanted| wanted == label(bracket)))
            };
            outputs.write_extras(path, trellis, self.n_best, self.confidence, &keep, sentence);
        }
        Ok(())
    }

    /// Numbers the tags of `sentence` and gives it the model's names. Returns where those start.
    fn prepare(&mut self, sentence: &mut Sentence, constraints: &Constraints) -> Result<u32> {
        let model = &self.model;
        let tables = &model.tables;
        if sentence.text.len() > 8 * limits::SENTENCE_BYTES {
            return Err(Error::limit(
                8 * limits::SENTENCE_BYTES,
                "bytes in a sentence held in memory",
            ));
        }
        constraints.check(sentence.len())?;
        self.shared.is_current = false;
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
        let tags = sentence.tokens.iter().map(|token| token.tag);
        if tags.clone().all(Span::is_empty) {
            self.tags.resize(sentence.len(), NO_TAG);
        } else {
            let number = |tag| tables.tag_numbers.get(&sentence.text, tag);
            self.tags
                .extend(tags.map(|tag| number(tag).unwrap_or(UNKNOWN_TAG)));
        }

        sentence.clear_chunks();
        (sentence.chunked, sentence.cost) = (true, Some(0.0));
        if !sentence
            .heads
            .as_ref()
            .is_some_and(|heads| heads.is(&model.heads))
        {
            sentence.heads = Some(model.heads.clone());
        }
        let names = sentence.text.len() - tables.names.len();
        if !model.contents.tags.is_empty() {
            self.check_tags(sentence)?;
        }
        Ok(names as u32)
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
        // Rules with no tagger know only the tags that they name, and mean the others to stay outside chunks.
        if self.model.contents.stages.len() == 1
            && !self.model.contents.stages[0].lexicon.takes_words()
        {
            return Ok(());
        }
        let mut here = UnknownTags::default();
        for index in (0..sentence.len()).filter(|&index| self.tags[index] == UNKNOWN_TAG) {
            here.add(sentence.tag(index), 1);
        }
        self.unknown.merge(&here);
        here.known = known;
        if self.lenient || here.unknown < 3 {
            Ok(())
        } else {
            here.check(&self.model)
        }
    }

    /// The tags that sentences have come with and that the model does not know.
    pub fn unknown_tags(&self) -> impl Iterator<Item = &str> {
        self.unknown.tags()
    }

    /// DOT text of the search for `sentence`: for each word the `top` best states, and the best path.
    pub fn trellis_dot(&mut self, sentence: &Sentence, top: usize) -> Result<String> {
        let mut decoded = sentence.clone();
        self.decode(&mut decoded)?;
        let Some((runner, trellis)) = self.runners.last_mut().filter(|_| !decoded.is_empty())
        else {
            return Err(Error::input("a sentence to draw", "no words"));
        };
        trellis.fill(&runner.lattice, Vec::new())?;
        let titles: Vec<String> = (0..decoded.len())
            .map(|at| format!("{}\n{}", decoded.word(at), decoded.tag(at)))
            .collect();
        Ok(trellis.dot(&titles, if top == 0 { usize::MAX } else { top }))
    }
}

/// Where some tokens await their tags, the given ones bind the tagger. A dictionary sees to that itself.
fn given_tag_demands(model: &Model, tags: &[TagId]) -> Vec<(usize, Demand)> {
    let is_mixed = tags.contains(&NO_TAG) && tags.iter().any(|&tag| tag >= FIRST_TAG);
    if !is_mixed || matches!(*model.contents.stages[0].lexicon, Lexicon::Dictionary(_)) {
        return Vec::new();
    }
    let is_written = |tag: TagId| {
        tag >= FIRST_TAG && model.tables.outputs[0].iter().any(|output| output.0 == tag)
    };
    let given = tags.iter().enumerate().filter(|(_, tag)| is_written(**tag));
    given
        .map(|(token, tag)| {
            (
                token,
                Demand::Tag(model.contents.tags[(tag - FIRST_TAG) as usize].clone()),
            )
        })
        .collect()
}

impl std::fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}
