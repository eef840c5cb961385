//! The options of each kind of model, which `compile` and `eval --folds` share.

use std::path::PathBuf;

use chunkfst::compile::{self, Context, NoEnd, Score, Tagger, Templates};
use chunkfst::wfst::Graph;
use chunkfst::{Kind, Model, Result, Sentence};

use crate::options::{Reading, built_in, inputs, one_of};
use crate::terminal::{self, misuse};

#[derive(clap::Args)]
pub struct KindOptions {
    /// For integrated: joint (default), bigram or lexical. For grammar and att: the model whose tagging
    /// stage to use, or none [default: the built-in one]
    #[arg(long, help_heading = "integrated, grammar and att")]
    tagger: Option<String>,

    /// Tagged text that says which tags each word can have
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "integrated")]
    dictionary: Vec<PathBuf>,
    /// Give states of their own to the N words with the most errors
    #[arg(long, value_name = "N", help_heading = "integrated")]
    lexicalize: Option<usize>,
    /// Scale the lexicon's costs against the graph's [default: 1]
    #[arg(long, value_name = "W", help_heading = "integrated")]
    lexical_weight: Option<f64>,

    /// The lexicon's contexts, out of wpwp,ppw,pwp,pw,pp; or none [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "hmm")]
    contexts: Option<Vec<String>>,
    /// Keep every entry, with no error-driven selection
    #[arg(long, help_heading = "hmm")]
    keep_all: bool,

    /// Compare pairs (2) or triples (3) of tags [default: 2]
    #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3), help_heading = "phi2")]
    window: Option<u8>,
    /// Tags that may not end a chunk, one a line; or brown, lob or penn for a shipped list
    #[arg(long, value_name = "FILE", help_heading = "phi2")]
    no_end: Option<PathBuf>,

    /// How to score a probability [default: log]
    #[arg(long, value_parser = one_of(Score::ALL, Score::name, |_| true), help_heading = "chunk-bigram")]
    score: Option<Score>,

    /// Feature templates [default: those of grammars/default.templates]
    #[arg(long, value_name = "FILE", help_heading = "perceptron")]
    templates: Option<PathBuf>,
    /// Report each pass's score on this corpus
    #[arg(long, value_name = "FILE", help_heading = "perceptron")]
    dev: Option<PathBuf>,
    /// Passes through the corpus [default: 30]
    #[arg(long, value_name = "N", help_heading = "perceptron")]
    passes: Option<usize>,
    /// The seed for shuffling and dropout [default: 0]
    #[arg(long, value_name = "N", help_heading = "perceptron")]
    seed: Option<u64>,
}

/// A compiler that learns from a corpus, with its options set.
pub type Learner = Box<dyn Fn(&[Sentence]) -> Result<Model>>;

/// Applies `set` if the option was given.
fn with<B, T>(builder: B, option: Option<T>, set: fn(B, T) -> B) -> B {
    option.into_iter().fold(builder, set)
}

impl KindOptions {
    /// Refuses an option that `kind` would ignore.
    pub fn check(&self, kind: Option<Kind>) {
        let options: [(&str, bool, &[Kind]); 13] = [
            ("tagger", self.tagger.is_some(), &[Kind::Integrated, Kind::Grammar, Kind::Att]),
            ("dictionary", !self.dictionary.is_empty(), &[Kind::Integrated]),
            ("lexicalize", self.lexicalize.is_some(), &[Kind::Integrated]),
            ("lexical-weight", self.lexical_weight.is_some(), &[Kind::Integrated]),
            ("contexts", self.contexts.is_some(), &[Kind::Hmm]),
            ("keep-all", self.keep_all, &[Kind::Hmm]),
            ("window", self.window.is_some(), &[Kind::Phi2]),
            ("no-end", self.no_end.is_some(), &[Kind::Phi2]),
            ("score", self.score.is_some(), &[Kind::ChunkBigram]),
            ("templates", self.templates.is_some(), &[Kind::Perceptron]),
            ("dev", self.dev.is_some(), &[Kind::Perceptron]),
            ("passes", self.passes.is_some(), &[Kind::Perceptron]),
            ("seed", self.seed.is_some(), &[Kind::Perceptron]),
        ];
        if let Some((name, _, kinds)) =
            options.iter().find(|(_, given, kinds)| *given && kind.is_none_or(|kind| !kinds.contains(&kind)))
        {
            let kinds: Vec<&str> = kinds.iter().map(|kind| kind.name()).collect();
            misuse(&format!("`--{name}` is an option for compiling {} models only", kinds.join(", ")));
        }
    }

    /// The files that the options name.
    pub fn files(&self) -> Vec<PathBuf> {
        let others = [&self.no_end, &self.templates, &self.dev].into_iter().flatten().cloned();
        self.dictionary.iter().cloned().chain(others).chain(self.tagger.iter().map(PathBuf::from)).collect()
    }

    /// The compiler for `kind`, unless that kind is written and not learned.
    pub fn learner(&self, kind: Kind, reading: &Reading) -> Result<Option<Learner>> {
        Ok(Some(match kind {
            Kind::Integrated => {
                let tagger = self.tagger.as_deref().map(str::parse::<Tagger>).transpose()?;
                let mut compiler = with(compile::Integrated::new(), tagger, compile::Integrated::tagger);
                compiler = with(compiler, self.lexicalize, compile::Integrated::lexicalize);
                compiler = with(compiler, self.lexical_weight, compile::Integrated::lexical_weight);
                if !self.dictionary.is_empty() {
                    compiler = compiler.dictionary(
                        reading.reader()?.sentences(inputs(&self.dictionary)?).collect::<Result<_>>()?,
                    );
                }
                Box::new(move |corpus| compiler.compile(corpus))
            }
            Kind::Hmm => {
                let parse = |names: &Vec<String>| {
                    names.iter().filter(|&name| name != "none").map(|name| name.parse()).collect()
                };
                let contexts: Option<Result<Vec<Context>>> =
                    self.contexts.as_ref().filter(|names| names[..] != ["all"]).map(parse);
                let compiler = with(
                    compile::Hmm::new().keep_all(self.keep_all),
                    contexts.transpose()?,
                    compile::Hmm::contexts,
                );
                Box::new(move |corpus| compiler.compile(corpus))
            }
            Kind::Phi2 => {
                let compiler =
                    with(compile::Phi2::new(), self.window.map(usize::from), compile::Phi2::window);
                let compiler =
                    with(compiler, self.no_end.as_ref().map(NoEnd::load).transpose()?, compile::Phi2::no_end);
                Box::new(move |corpus| compiler.compile(corpus))
            }
            Kind::ChunkBigram => {
                let compiler = with(compile::ChunkBigram::new(), self.score, compile::ChunkBigram::score);
                Box::new(move |corpus| compiler.compile(corpus))
            }
            Kind::Perceptron => {
                let mut compiler = with(
                    compile::Perceptron::new().on_pass(report),
                    self.passes,
                    compile::Perceptron::passes,
                );
                compiler = with(compiler, self.seed, compile::Perceptron::seed);
                compiler = with(
                    compiler,
                    self.templates.as_ref().map(Templates::load).transpose()?,
                    compile::Perceptron::templates,
                );
                compiler = with(
                    compiler,
                    self.dev.clone().map(|dev| reading.read(&[dev])).transpose()?,
                    compile::Perceptron::dev,
                );
                Box::new(move |corpus| compiler.compile(corpus))
            }
            _ => return Ok(None),
        }))
    }

    /// Compiles a kind that is written and not learned.
    pub fn compile_written(&self, kind: Kind, paths: &[PathBuf]) -> Result<Model> {
        let [path] = paths else { misuse(&format!("`compile {kind}` takes one input")) };
        let tagger = match self.tagger.as_deref() {
            Some("none") => None,
            Some(path) => Some(Model::load(path)?),
            None => built_in().map(|english| english()),
        };
        match kind {
            Kind::Grammar => {
                with(compile::Grammar::load(path)?, tagger.as_ref(), compile::Grammar::tagger).compile()
            }
            _ => with(compile::Att::new(), tagger.as_ref(), compile::Att::tagger)
                .compile(&Graph::read_att(path)?),
        }
    }
}

fn report(pass: compile::Pass) {
    terminal::PROGRESS.set_length(pass.total as u64);
    terminal::PROGRESS.set_position(pass.done as u64);
    terminal::PROGRESS.set_message(pass.stage);
    terminal::advance(0, "{bar:40} pass {pos} of {len}: {msg}");
    if let Some(score) = pass.dev_score {
        let measure = if pass.stage == "tagger" { "accuracy" } else { "F1" };
        terminal::say(&format!("{} pass {}: dev {measure} {score:.2}", pass.stage, pass.number));
    }
}
