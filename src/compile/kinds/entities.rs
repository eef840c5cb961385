//! Entities with labels of one's own, on top of another model.

use super::network::branches;
use super::perceptron::{Perceptron, check_passes};
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::compile::training::{Needs, Training};
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::model::{Contents, Kind, Model, Stage};
use crate::options::{Options, options};
use crate::sentence::{Sentence, chunk_tags};

/// From fewer sentences, a model unlearns more than it learns.
const ENOUGH_SENTENCES: usize = 50;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Entities::DECLARATIONS,
    source: Source::Corpus(|given, corpus| {
        Entities {
            on_pass: given.on_pass.clone(),
            ..given.compiler()?
        }
        .compile(corpus)
    }),
};

options! {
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
    pub struct Entities {
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
        /// Keep the base's entities wherever the new ones do not overlap them
        add: bool,
    }
    without setters {
        /// The model to add the entities to; by default the built-in one
        base: Option<Model>,
    }
    other fields {
        on_pass: Listener,
    }
}

impl Entities {
    /// A compiler on top of `base`, with 30 passes and seed 0.
    pub fn new(base: &Model) -> Entities {
        Entities {
            base: Some(base.clone()),
            ..Entities::default()
        }
    }

    /// Compiles a model. The corpus's tags, if it has any, are not used.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        check_passes(self.passes)?;
        let base = self
            .base
            .as_ref()
            .ok_or_else(|| Error::usage("a model for `--base`", "none"))?;
        let corpus = &with_names_column(corpus)?;
        let training = Training::new(corpus, &[], Needs::Either)?;
        if training.labels.is_empty() {
            return Err(Error::input(
                "rows of a word and a tag such as `B-DRUG` or `O`",
                "no entities",
            )
            .hint("check `--from` and `--columns`"));
        }
        let mut stages = base.contents.stages.clone();
        stages.retain(|stage| self.add || !stage.writes.has(Layer::Entities));
        // A network that knows names already has most to give.
        match base
            .network()
            .filter(|network| !self.add && network.head_named("entities").is_some())
        {
            Some(network) => {
                stages = branches::with_entities(
                    stages,
                    network,
                    &training,
                    (self.passes, self.seed, self.on_pass.clone()),
                )?
            }
            None => stages.push(self.perceptron(base, corpus)?),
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
        if !self.add && base.writes(Layer::Entities) && training.sentences.len() < ENOUGH_SENTENCES
        {
            let warning = "so few sentences make a model that is worse than its base; `--add` keeps the base's entities, and `entities --list` corrects single names";
            details.push(("warning".to_owned(), warning.to_owned()));
        }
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
    fn perceptron(&self, base: &Model, corpus: &[Sentence]) -> Result<Stage> {
        let mut decoder = base.decoder().retag(true);
        let mut tagged = corpus.to_vec();
        for (sentence, source) in tagged.iter_mut().zip(corpus) {
            decoder.tag(sentence)?;
            sentence.layers.spans_mut(Layer::Chunks).best =
                source.layers.spans(Layer::Chunks).to_vec();
        }
        let training =
            Training::new(&tagged, &[], Needs::Either)?.with_tags(base.contents.tags.clone());
        let stage = Perceptron::new()
            .passes(self.passes)
            .seed(self.seed)
            .chunker(&training)?;
        Ok(stage.writing(Layer::Entities, &[Layer::Tags]))
    }
}

/// `corpus`, with the names in its last column as its chunks if the third has phrases, as in CoNLL-2003.
fn with_names_column(corpus: &[Sentence]) -> Result<Vec<Sentence>> {
    let has_phrases = corpus
        .iter()
        .flat_map(Sentence::chunks)
        .any(|chunk| chunk.label() == "NP");
    let mut named = corpus.to_vec();
    for (own, sentence) in named.iter_mut().zip(corpus).filter(|_| has_phrases) {
        if let Some(tags) = sentence
            .column(3)
            .filter(|tags| tags.iter().all(|tag| chunk_tags::is_valid(tag.as_bytes())))
        {
            own.set_chunk_tags(&tags)?;
        }
    }
    Ok(named)
}
