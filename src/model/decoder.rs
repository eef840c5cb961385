//! Running a model's stages on a sentence, and writing what they find into it.

use std::marker::PhantomData;

use super::levels::Nester;
use super::plan::{self, Work};
use super::{DecoderSettings, Model, Runner, UnknownTags};
use crate::decode::{Constraints, Trellis};
use crate::error::{Error, Result};
use crate::layers::{Decoded, Layer, LayerSet};
use crate::lexicon::network::Shared;
use crate::lexicon::{LemmaCache, NO_TAG, TagId};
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
pub struct Decoder<'m> {
    model: Model,
    /// The decoder owns all that it uses, so its lifetime can always be `'static`.
    lifetime: PhantomData<&'m Model>,
    pub(crate) settings: DecoderSettings,
    steps: Vec<plan::Step>,
    /// By stage. Each is made when it first runs.
    runners: Vec<Option<Runner>>,
    nester: Option<Nester>,
    shared: Shared,
    lemma_cache: LemmaCache,
    /// The numbers of the tags of the sentence at hand.
    tags: Vec<TagId>,
    brackets: Vec<(u32, Label)>,
    pub(crate) unknown: UnknownTags,
}

impl<'m> Decoder<'m> {
    pub(super) fn new(model: Model) -> Decoder<'m> {
        Decoder {
            steps: plan::steps(&model.contents.stages, model.contents.levels.is_some()),
            runners: model.contents.stages.iter().map(|_| None).collect(),
            model,
            lifetime: PhantomData,
            settings: DecoderSettings::default(),
            nester: None,
            shared: Shared::default(),
            lemma_cache: LemmaCache::default(),
            tags: Vec::new(),
            brackets: Vec::new(),
            unknown: UnknownTags::default(),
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
    pub fn lemmas(mut self, lemmas: bool) -> Self {
        self.settings.wanted = self.settings.wanted.with(Layer::Lemmas, lemmas);
        self
    }

    /// Also finds the [entities](Sentence::entities). Decoding is then an error if the model [knows none](Model::entity_labels).
    /// Constraints on chunks then hold for entities in their place.
    pub fn entities(mut self, entities: bool) -> Self {
        self.settings.wanted = self.settings.wanted.with(Layer::Entities, entities);
        self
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
    pub fn parse(mut self, parse: bool) -> Self {
        self.settings.parse(parse);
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
        if self.settings.extras.n_best > limits::N_BEST {
            return Err(Error::limit(limits::N_BEST, "alternatives"));
        }
        self.settings.check(&self.model)?;
        self.run(self.settings.wanted, sentence, constraints)
    }

    /// Takes the steps that lead to the `wanted` layers.
    fn run(
        &mut self,
        wanted: LayerSet,
        sentence: &mut Sentence,
        constraints: &Constraints,
    ) -> Result<()> {
        let names = self.prepare(sentence, constraints)?;
        if sentence.is_empty() {
            return Ok(());
        }
        let given = LayerSet::default().with(Layer::Tags, !self.tags.contains(&NO_TAG));
        let steps = std::mem::take(&mut self.steps);
        let taken = plan::needed(&steps, wanted, given).try_for_each(|step| match step.work {
            Work::Search(stage) => self.search(stage, sentence, constraints, names),
            Work::Lemmatize => self.write_lemmas(sentence),
            Work::Nest => self.nest(sentence),
        });
        self.steps = steps;
        sentence.layers.shows_lemmas |= wanted.has(Layer::Lemmas);
        taken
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
        if self.settings.retag {
            sentence.clear_tags();
        }
        model.pin_tags(constraints, sentence)?;
        if !sentence.text.ends_with(&model.tables.names) {
            sentence.text.push_str(&model.tables.names);
        }
        model.number_tags(sentence, &mut self.tags);
        sentence.clear_chunks();
        let layers = &mut sentence.layers;
        layers.clear_entities_and_tree();
        (layers.chunked, layers.cost) = (true, Some(0.0));
        if !layers
            .heads
            .as_ref()
            .is_some_and(|heads| heads.is(&model.heads))
        {
            layers.heads = Some(model.heads.clone());
        }
        let counts = model.count_tags(sentence, &self.tags)?;
        self.unknown.merge(&counts);
        if !self.settings.is_lenient && counts.unknown >= 3 {
            counts.check(model)?;
        }
        Ok((sentence.text.len() - model.tables.names.len()) as u32)
    }

    fn search(
        &mut self,
        index: usize,
        sentence: &mut Sentence,
        constraints: &Constraints,
        names: u32,
    ) -> Result<()> {
        let stage = &self.model.contents.stages[index];
        let chunks = stage.writes.has(Layer::Chunks);
        let is_in_focus = stage.writes.has(self.settings.spans());
        let mut demands = if is_in_focus {
            constraints.chunk_demands()
        } else {
            Vec::new()
        };
        if stage.writes.has(Layer::Tags) {
            demands.extend(constraints.tag_demands());
            demands.extend(self.model.tag_demands(&self.tags));
        }
        let runner = self.runners[index].get_or_insert_with(|| Runner::new(stage));
        runner.fill(sentence, &self.tags, &mut self.shared);
        // No chunk should start or end inside a hyphenated word.
        let joints: &[u32] = if chunks { &sentence.raw.joints } else { &[] };
        let (path, trellis) = runner.solve(
            demands,
            joints,
            (chunks || is_in_focus) && self.settings.extras.are_wanted(),
        )?;
        let outputs = &self.model.tables.outputs[index];
        let mut decoded = Decoded {
            path,
            outputs,
            names,
            tags: &mut self.tags,
            brackets: &mut self.brackets,
        };
        for layer in stage.writes.iter() {
            layer.read_back(&mut decoded, sentence);
        }
        if let Some(trellis) = trellis {
            let choices = self
                .settings
                .extras
                .choices(&decoded, trellis, sentence, is_in_focus);
            let layers = &mut sentence.layers;
            let (best, all) = match chunks {
                true => (&mut layers.chunks, &mut layers.choices),
                false => (&mut layers.entities, &mut layers.entity_choices),
            };
            best.clone_from(&choices[0].chunks);
            all.extend(choices.into_iter().take(self.settings.extras.n_best));
        }
        if sentence.len() > LONG_SENTENCE {
            self.runners[index] = None;
        }
        Ok(())
    }

    fn write_lemmas(&mut self, sentence: &mut Sentence) -> Result<()> {
        let none = || {
            Error::usage("a model that has lemmas", "none")
                .hint("a model learns them from `conllu` with a LEMMA column")
        };
        let lemmas = self.model.contents.lemmas.as_ref().ok_or_else(none)?;
        lemmas.write(
            sentence,
            &self.tags,
            self.model.spelling(),
            &mut self.lemma_cache,
        );
        Ok(())
    }

    /// The lemma of one token of the `sentence` that was last decoded, if the model has lemmas.
    pub(crate) fn lemma<'s>(&'s mut self, sentence: &'s Sentence, index: usize) -> Option<&'s str> {
        Some(self.model.contents.lemmas.as_ref()?.of(
            sentence,
            self.tags[index],
            index,
            self.model.spelling(),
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

    /// DOT text of the search for `sentence`: for each word the `top` best states, and the best path. It is the search
    /// for [entities](Decoder::entities) if those are wanted.
    pub fn trellis_dot(&mut self, sentence: &Sentence, top: usize) -> Result<String> {
        let mut decoded = sentence.clone();
        self.decode(&mut decoded)?;
        let Some(runner) = self.runners[self.model.stage_of(self.settings.spans()).unwrap_or(0)]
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

impl std::fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "english"))]
mod tests {
    use super::*;
    use crate::compile::Compiler;
    use crate::{Kind, corpus::Reader};

    /// The layout that each stage takes, or `-` if it does not run, when `model` chunks these words.
    fn layouts(model: &Model, sentence: Sentence) -> String {
        layouts_of(model.decoder(), sentence)
    }

    fn layouts_of(mut decoder: Decoder, mut sentence: Sentence) -> String {
        decoder.decode(&mut sentence).unwrap();
        let name = |runner: &Option<Runner>| {
            let layout = runner.as_ref().map(|it| {
                format!(
                    "{:?}",
                    it.stage.prepared.layout(&it.stage.graph, &it.lattice)
                )
            });
            layout.map_or("-".to_owned(), |layout| layout.split('(').take(1).collect())
        };
        Vec::from_iter(decoder.runners.iter().map(name)).join(" ")
    }

    #[test]
    fn each_model_takes_its_fastest_layout_and_runs_only_the_stages_that_it_must() {
        let words = Sentence::from_words(["The", "cat", "sat"]);
        assert_eq!(
            layouts(Model::english(), words.clone()),
            "Narrow Narrow - - - - - - -"
        );
        assert_eq!(
            layouts(Model::english(), Sentence::from_tagged([("Cats", "NNS")])),
            "- Narrow - - - - - - -"
        );
        let with_all = Model::english().decoder().entities(true).parse(true);
        assert_eq!(
            layouts_of(with_all, words.clone()),
            "Narrow ".repeat(6) + "- - -"
        );
        let corpus = Reader::new()
            .parse(include_str!("../../samples/train.txt"))
            .unwrap();
        let kinds = [
            Kind::Integrated,
            Kind::Hmm,
            Kind::Phi2,
            Kind::ChunkBigram,
            Kind::Perceptron,
        ];
        let taken = kinds.map(|kind| {
            layouts(
                &Compiler::new(kind).compile(&corpus).unwrap(),
                words.clone(),
            )
        });
        assert_eq!(
            taken,
            [
                "Wide",
                "Wide Narrow",
                "Wide Frontiers",
                "Wide Wide",
                "Narrow Narrow"
            ]
        );
    }
}
