//! Running a model's stages on a sentence, and writing what they find into it.

use super::alternatives::Extras;
use super::levels::Nester;
use super::plan::{self, Work};
use super::read_back::Decoded;
use super::stage::Paths;
use super::{DecoderSettings, Model, Runner, UnknownTags};
use crate::decode::{Constraints, Lattice, Trellis};
use crate::error::{Error, Result};
use crate::layers::{self, Layer, LayerSet, Request};
use crate::lexicon::network::Shared;
use crate::lexicon::{FIRST_TAG, LemmaCache, NO_TAG, TagId};
use crate::limits;
use crate::sentence::Sentence;
use crate::wfst::Label;

/// After a sentence of more tokens, a stage gives its memory back before the next one runs.
const LONG_SENTENCE: usize = 50_000;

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
pub struct Decoder {
    model: Model,

    pub(crate) settings: DecoderSettings,

    /// By stage. Each is made when it first runs.
    runners: Vec<Option<Runner>>,
    nester: Option<Nester>,
    shared: Shared,
    lemma_cache: LemmaCache,
    /// The numbers of the tags of the sentence at hand.
    tags: Vec<TagId>,
    /// Whether each of its tokens came with a tag that the model knows.
    has_given_tag: Vec<bool>,
    brackets: Vec<(u32, Label)>,
    pub(crate) unknown: UnknownTags,
    /// For each token of that sentence, the probability that the settings ask for, if they do.
    pub(crate) token_probabilities: Vec<f64>,
}

impl Decoder {
    pub(super) fn new(model: Model, settings: DecoderSettings) -> Decoder {
        Decoder {
            runners: model.contents.stages.iter().map(|_| None).collect(),
            model,
            settings,
            nester: None,
            shared: Shared::default(),
            lemma_cache: LemmaCache::default(),
            tags: Vec::new(),
            has_given_tag: Vec::new(),
            brackets: Vec::new(),
            unknown: UnknownTags::default(),
            token_probabilities: Vec::new(),
        }
    }

    /// The model that this decodes with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Ignores the tags that sentences come with, and predicts them.
    pub fn retag(mut self, retag: bool) -> Self {
        self.settings.retag = retag;
        self
    }

    /// Also finds the `n` cheapest distinct chunkings: see [`Sentence::alternatives`].
    pub fn n_best(mut self, n: usize) -> Self {
        self.settings.extras.n_best = n;
        self
    }

    /// Also finds the probability of each chunk: see [`Chunk::confidence`](crate::Chunk::confidence).
    pub fn confidence(mut self, confidence: bool) -> Self {
        self.settings.extras.confidence = confidence;
        self
    }

    /// Also finds each token's [lemma](crate::Token::lemma). Decoding is then an error if the model [has none](Model::has_lemmas).
    pub fn lemmas(self, lemmas: bool) -> Self {
        self.request(&layers::LEMMAS, lemmas)
    }

    /// Also finds the [entities](Sentence::entities). Decoding is then an error if the model [knows none](Model::entity_labels).
    /// Constraints on chunks then hold for entities in their place.
    pub fn entities(self, entities: bool) -> Self {
        self.request(&layers::ENTITIES, entities)
    }

    /// Also gives each token its [universal tag](crate::Token::universal_tag), its [head](crate::Token::head) and its
    /// [relation](crate::Token::relation). Decoding is then an error if the model [has no parser](Model::has_parser).
    ///
    /// ```
    /// # #[cfg(feature = "english")] {
    /// let sentence = chunkfst::Model::english().decoder().parse(true).words(["Dogs", "chase", "cats", "."])?;
    /// let dogs = sentence.token(0).unwrap();
    /// assert_eq!((dogs.universal_tag(), dogs.head(), dogs.relation()), (Some("NOUN"), Some(1), Some("nsubj")));
    /// # }
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn parse(self, parse: bool) -> Self {
        self.request(&layers::PARSE, parse)
    }

    /// Also finds each token's [features](crate::Token::features), as [`parse`](Decoder::parse) does too. Decoding is then an error
    /// if the model has none.
    pub fn features(self, features: bool) -> Self {
        self.request(&layers::FEATURES, features)
    }

    /// Also finds the [layers](Sentence::layer) of any request, or no longer does.
    pub fn request(mut self, request: &Request, is_wanted: bool) -> Self {
        self.settings.request(request, is_wanted);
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
        let wanted = LayerSet::of(&[Layer::Tags])
            .with(Layer::Lemmas, self.settings.wanted.has(Layer::Lemmas));
        self.run(wanted, sentence, &Constraints::new())?;
        sentence.clear_chunks();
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
        self.settings.check_limits()?;
        let included = self.settings.included.within(self.model.tables.layers);
        self.run(self.settings.wanted.union(included), sentence, constraints)
    }

    /// Takes the steps that lead to the `wanted` layers.
    fn run(
        &mut self,
        wanted: LayerSet,
        sentence: &mut Sentence,
        constraints: &Constraints,
    ) -> Result<()> {
        let given = self.keep_given_layers(wanted, sentence)?;
        let names = self.prepare(sentence, constraints)?;
        let known = given.with(Layer::Tags, !self.tags.contains(&NO_TAG));
        let needed = plan::needed(&self.model.tables.steps, wanted, known);
        if needed.has(Layer::Tags) {
            self.judge_tags(sentence)?;
        }
        let missing = needed.without(known);
        for index in 0..self.model.tables.steps.len() {
            let step = self.model.tables.steps[index];
            match step.work {
                _ if !step.writes.meets(missing) => {}
                _ if sentence.is_empty() => {
                    for layer in step.writes.iter().filter(|layer| layer.has_spans()) {
                        sentence.layers.spans_mut(layer).cost = Some(0.0);
                    }
                }
                Work::Search(stage) => self.search(stage, sentence, constraints, names)?,
                Work::Lemmatize => self.write_lemmas(sentence),
                Work::Nest => self.nest(sentence)?,
                Work::CopyTags(layer) => {
                    let tags = sentence.tokens.iter().map(|token| token.tag);
                    sentence.layers.labels_mut(layer).extend(tags);
                }
            }
        }
        sentence.layers.finish_decoding(given, wanted);
        Ok(())
    }

    /// Leaves `sentence` with only the layers that are to be used as given, and returns those.
    fn keep_given_layers(&self, wanted: LayerSet, sentence: &mut Sentence) -> Result<LayerSet> {
        self.model.choose_given_tags(sentence);
        if self.settings.retag {
            sentence.clear_tags();
        }
        if self.settings.predicts_wanted {
            sentence.layers.remove(wanted);
        }
        let given = self.model.usable_layers(sentence);
        sentence.layers.retain(given);
        self.settings.check(&self.model, given)?;
        Ok(given)
    }

    /// Counts the given tags that the model does not know. It is an error if they are most of the sentence.
    fn judge_tags(&mut self, sentence: &Sentence) -> Result<()> {
        let counts = self.model.count_tags(sentence, &self.tags)?;
        self.unknown.merge(&counts);
        if !self.settings.is_lenient && counts.unknown >= 3 {
            counts.check(&self.model)?;
        }
        Ok(())
    }

    /// Numbers the tags of `sentence` and gives it the model's names. Returns where those start.
    fn prepare(&mut self, sentence: &mut Sentence, constraints: &Constraints) -> Result<u32> {
        let model = &self.model;
        if sentence.text.len() > 8 * limits::SENTENCE_BYTES {
            return Err(Error::limit(
                8 * limits::SENTENCE_BYTES,
                "bytes in a sentence held in memory",
            ));
        }
        constraints.check(sentence.len())?;
        self.shared.start_sentence();
        self.shared.reads_every_token = self.settings.extras.by_token.is_some();
        if self.shared.reads_every_token {
            self.token_probabilities = vec![0.0; sentence.len()];
        }
        model.pin_tags(constraints, sentence)?;
        if !sentence.text.ends_with(&model.tables.names) {
            sentence.text.push_str(&model.tables.names);
        }
        model.number_tags(sentence, &mut self.tags);
        self.has_given_tag.clear();
        self.has_given_tag
            .extend(self.tags.iter().map(|&tag| tag >= FIRST_TAG));
        if !sentence
            .head_rules
            .as_ref()
            .is_some_and(|rules| rules.is(&model.heads))
        {
            sentence.head_rules = Some(model.heads.clone());
        }
        Ok((sentence.text.len() - model.tables.names.len()) as u32)
    }

    /// Runs the stage at `index`, and writes its layers into `sentence`.
    fn search(
        &mut self,
        index: usize,
        sentence: &mut Sentence,
        constraints: &Constraints,
        names: u32,
    ) -> Result<()> {
        let stage = &self.model.contents.stages[index];
        let extras = &self.settings.extras;
        let is_in_focus = stage.writes.has(self.settings.focus());
        let mut demands = if is_in_focus {
            constraints.chunk_demands()
        } else {
            Vec::new()
        };
        demands.extend(self.model.tag_demands(stage, constraints, &self.tags));
        let runner = self.runners[index].get_or_insert_with(|| Runner::new(stage));
        runner.fill(sentence, &self.tags, &mut self.shared);
        runner.keep_to_tags(sentence, &self.has_given_tag);
        let spans = stage.writes.iter().find(|layer| layer.has_spans());
        let keeps_words_whole = spans.is_some_and(|layer| layer.declaration().keeps_words_whole);
        let joints: &[u32] = if keeps_words_whole {
            &sentence.raw.joints
        } else {
            &[]
        };
        let with_extras =
            spans.filter(|&layer| extras.are_wanted() && self.settings.wanted.has(layer));
        let paths = with_extras.map_or(Paths::Best, |_| paths_for(extras));
        let (path, trellis) = runner.solve(demands, joints, paths)?;
        // Where two stages write one layer, the spans of the first stay unless the second's overlap them.
        let earlier = spans
            .filter(|&layer| self.model.stage_of(layer) != Some(index))
            .map(|layer| (layer, sentence.layers.spans(layer).to_vec()));
        let mut decoded = Decoded {
            path,
            graph: &stage.graph,
            outputs: &self.model.tables.outputs[index],
            names,
            tags: &mut self.tags,
            brackets: &mut self.brackets,
        };
        for layer in stage.writes.iter() {
            decoded.write(layer, sentence);
        }
        if let Some(((_, trellis), labels)) = with_extras.zip(trellis).zip(extras.by_token.as_ref())
        {
            let is_wanted = |bracket: Label| {
                labels
                    .iter()
                    .any(|label| label == sentence.str(decoded.name(bracket)))
            };
            let own = trellis.posteriors().by_token(is_wanted);
            self.token_probabilities
                .iter_mut()
                .zip(own)
                .for_each(|(most, own)| *most = most.max(own));
        }
        if let Some((layer, trellis)) = with_extras
            .zip(trellis)
            .filter(|_| extras.by_token.is_none())
        {
            let mut choices = extras.choices(&decoded, trellis, sentence, is_in_focus);
            let spans = sentence.layers.spans_mut(layer);
            spans.best.clone_from(&choices[0].chunks);
            choices.truncate(extras.n_best);
            spans.alternatives = choices;
        }
        if let Some((layer, earlier)) = earlier {
            sentence.layers.spans_mut(layer).add_beside(earlier);
        }
        if sentence.len() > LONG_SENTENCE {
            self.runners[index] = None;
        }
        Ok(())
    }

    fn write_lemmas(&mut self, sentence: &mut Sentence) {
        if let Some(lemmas) = &self.model.contents.lemmas {
            lemmas.write(
                sentence,
                &self.tags,
                self.model.text_rules(),
                &mut self.lemma_cache,
            );
        }
    }

    /// The lemma of one token of the `sentence` that was last decoded, if the model has lemmas.
    pub(crate) fn lemma<'s>(&'s mut self, sentence: &'s Sentence, index: usize) -> Option<&'s str> {
        if let Some(given) = sentence.label(Layer::Lemmas, index) {
            return Some(given);
        }
        Some(self.model.contents.lemmas.as_ref()?.of(
            sentence,
            self.tags[index],
            index,
            self.model.text_rules(),
            &mut self.lemma_cache,
        ))
    }

    fn nest(&mut self, sentence: &mut Sentence) -> Result<()> {
        let Some(levels) = &self.model.contents.levels else {
            return Ok(());
        };
        self.nester.get_or_insert_with(|| Nester::new(levels)).run(
            &self.model,
            levels,
            sentence,
            &self.tags,
        )
    }

    /// The tags that sentences have come with and that the model does not know.
    pub fn unknown_tags(&self) -> impl Iterator<Item = &str> {
        self.unknown.tags()
    }

    /// The lattice that the stage at `index` searches for `sentence`.
    pub(super) fn lattice(&mut self, index: usize, sentence: &Sentence) -> Result<&Lattice> {
        self.decode(&mut sentence.clone())?;
        let runner = self.runners[index].as_ref().map(|runner| &runner.lattice);
        runner.ok_or_else(|| {
            Error::input(
                format!("a sentence of 1 to {LONG_SENTENCE} words for which that part runs"),
                "another",
            )
        })
    }

    /// DOT text of the search for `sentence`: for each word the `top` best states, and the best path. It is the search
    /// for [entities](Decoder::entities) if those are wanted.
    pub fn trellis_dot(&mut self, sentence: &Sentence, top: usize) -> Result<String> {
        let mut decoded = sentence.clone();
        self.decode(&mut decoded)?;
        let Some(runner) = self.runners[self.model.stage_of(self.settings.focus()).unwrap_or(0)]
            .as_ref()
            .filter(|_| !decoded.is_empty())
        else {
            return Err(Error::input(
                format!("a sentence of 1 to {LONG_SENTENCE} words to draw"),
                decoded.len(),
            ));
        };
        let mut trellis = Trellis::new(runner.stage.graph.clone(), runner.stage.temperature);
        trellis.fill(&runner.lattice, Vec::new())?;
        let titles: Vec<String> = (0..decoded.len())
            .map(|at| format!("{}\n{}", decoded.word(at), decoded.tag(at)))
            .collect();
        Ok(trellis.dot(&titles, if top == 0 { usize::MAX } else { top }))
    }
}

/// The paths that a search must keep to give `extras`.
fn paths_for(extras: &Extras) -> Paths {
    if extras.n_best > 0 {
        Paths::All
    } else if extras.by_token.is_some() {
        Paths::FOR_TOKENS
    } else if extras.is_rounded {
        Paths::FOR_RECORDS
    } else {
        Paths::FOR_CONFIDENCE
    }
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::*;

    /// The layers of the stages that `decoder` runs for `sentence`.
    fn searched(mut decoder: Decoder, mut sentence: Sentence) -> Vec<Layer> {
        decoder.decode(&mut sentence).unwrap();
        let stages = decoder.runners.iter().flatten().map(|runner| &runner.stage);
        stages.flat_map(|stage| stage.writes.iter()).collect()
    }

    #[test]
    fn only_the_stages_that_lead_to_the_wanted_layers_run() {
        let decoder = || Model::english().decoder();
        let words = Sentence::from_words(["The", "cat", "sat"]);
        assert_eq!(
            searched(decoder(), words.clone()),
            [Layer::Tags, Layer::Chunks]
        );
        assert_eq!(
            searched(decoder(), Sentence::from_tagged([("Cats", "NNS")])),
            [Layer::Chunks]
        );
        assert_eq!(
            searched(decoder().entities(true), words),
            [Layer::Tags, Layer::Chunks, Layer::Entities]
        );
    }
}
