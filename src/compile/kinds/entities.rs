//! Entities with labels of one's own, on top of another model.

use super::network::branches;
use super::perceptron::{PASSES, Perceptron, SEED, check_passes};
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::compile::training::{Needs, Training};
use crate::compile::{KindOption, Takes};
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::model::{Contents, Kind, Model, Stage};
use crate::sentence::Sentence;

const BASE: KindOption = KindOption::new(
    "base",
    Takes::Model,
    "",
    "The model to add the entities to; by default the built-in one",
);

pub(super) const DECLARATION: Declaration = Declaration {
    options: &[BASE, PASSES, SEED],
    source: Source::Corpus(|given, corpus| {
        let base = given
            .model(&BASE)
            .ok_or_else(|| Error::usage("a model for `--base`", "none"))?;
        let compiler = Entities {
            base,
            passes: given.value(&PASSES)?,
            seed: given.value(&SEED)?,
            on_pass: given.on_pass.clone(),
        };
        compiler.compile(corpus)
    }),
};

/// Compiles a model that does all that its base does, and whose [entities](crate::Decoder::entities) are the chunks of a corpus.
///
/// ```
/// # #[cfg(feature = "english")] {
/// use chunkfst::{Model, compile::Entities, corpus::Reader};
///
/// let corpus = Reader::new().parse("Take O\naspirin B-DRUG\ndaily O\n\nShe O\nneeds O\ninsulin B-DRUG\n")?;
/// let model = Entities::new(Model::english()).compile(&corpus)?;
/// assert_eq!(model.entity_labels().collect::<Vec<_>>(), ["DRUG"]);
/// # }
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone)]
pub struct Entities {
    base: Model,
    passes: usize,
    seed: u64,
    on_pass: Listener,
}

impl std::fmt::Debug for Entities {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Entities")
            .field("base", &self.base)
            .field("passes", &self.passes)
            .finish_non_exhaustive()
    }
}

impl Entities {
    /// A compiler on top of `base`, with 30 passes and seed 0.
    pub fn new(base: &Model) -> Entities {
        Entities {
            base: base.clone(),
            passes: PASSES.usual(),
            seed: SEED.usual(),
            on_pass: None,
        }
    }

    /// Sets how many times training goes through the corpus.
    pub fn passes(self, passes: usize) -> Entities {
        Entities { passes, ..self }
    }

    /// Sets the seed for shuffling and dropout.
    pub fn seed(self, seed: u64) -> Entities {
        Entities { seed, ..self }
    }

    /// Compiles a model. The corpus's tags, if it has any, are not used.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        check_passes(self.passes)?;
        let base = &self.base;
        let training = Training::new(corpus, &[], Needs::Either)?;
        if training.labels.is_empty() {
            return Err(Error::input(
                "rows of a word and a tag such as `B-DRUG` or `O`",
                "no entities",
            )
            .hint("check `--from` and `--columns`"));
        }
        let mut stages = base.contents.stages.clone();
        stages.retain(|stage| !stage.writes.has(Layer::Entities));
        // A network that knows names already has most to give.
        match base
            .network()
            .filter(|network| network.head_named("entities").is_some())
        {
            Some(network) => {
                stages = branches::with_entities(
                    stages,
                    network,
                    &training,
                    (self.passes, self.seed, self.on_pass.clone()),
                )?
            }
            None => stages.push(self.perceptron(corpus)?),
        }
        let learned = format!(
            "{} sentences, {} entities",
            training.sentences.len(),
            corpus.iter().flat_map(Sentence::chunks).count()
        );
        let mut details = base.contents.details.clone();
        details.retain(|detail| matches!(&*detail.0, "language" | "licence" | "credit"));
        let own = [
            ("marked", learned),
            ("passes", self.passes.to_string()),
            ("seed", self.seed.to_string()),
        ];
        details.extend(own.map(|(name, value)| (name.to_owned(), value)));
        Ok(Model::new(Contents {
            kind: Kind::Entities,
            details,
            stages,
            ..(*base.contents).clone()
        })?
        .with_heads(base.heads.clone()))
    }

    /// A stage that reads the words, and the tags that the base gives them.
    fn perceptron(&self, corpus: &[Sentence]) -> Result<Stage> {
        let mut decoder = self.base.decoder().retag(true);
        let mut tagged = corpus.to_vec();
        for (sentence, source) in tagged.iter_mut().zip(corpus) {
            decoder.tag(sentence)?;
            sentence.layers.chunks.clone_from(&source.layers.chunks);
            sentence.layers.chunked = true;
        }
        let training =
            Training::new(&tagged, &[], Needs::Either)?.with_tags(self.base.contents.tags.clone());
        let stage = Perceptron::new()
            .passes(self.passes)
            .seed(self.seed)
            .chunker(&training)?;
        Ok(stage.writing(Layer::Entities, &[Layer::Tags]))
    }
}
