//! Rule grammars in the syntax of NLTK's `RegexpParser`, compiled to one transducer.
//!
//! The cascade so far is a minimal automaton over *letters*: a tag together with what the rules have
//! made of its token. It accepts exactly one annotation of each tag sequence. Each rule rewrites the
//! annotations, and the result is determinized and minimized again. In the end the tags become the
//! inputs of a graph, and the annotations its brackets.

mod alphabet;
mod atom;
mod automaton;
mod pattern;
pub(crate) mod query;
mod query_classes;
mod query_clues;
mod query_tests;
mod rule;
mod syntax;

use crate::options::{OptionField, OptionType, OptionValue, Options, options};
use std::path::{Path, PathBuf};

use alphabet::Alphabet;
use atom::{Atom, Property};
use automaton::{Automaton, Letter, Outer, Place};

use crate::compile::declaration::{Declaration, Source};
use crate::compile::training::{Details, after_tagger};
use crate::decode::{CLOSE, open_symbol};
use crate::error::{Error, InFile, Result};
use crate::limits::GRAMMAR_LOOPS;
use crate::model::{Kind, Levels, Model, Stage};
use crate::numbering::Numbering;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};

pub(super) const DECLARATION: Declaration = Declaration {
    options: Grammar::DECLARATIONS,
    source: Source::Path(|given, path| {
        let Grammar { tagger, loops, .. } = given.compiler()?;
        Grammar {
            tagger,
            loops,
            ..Grammar::load(path)?
        }
        .compile()
    }),
};

options! {
    /// Compiles chunk rules such as `NP: {<DT>?<JJ>*<NN.*>+}`. `docs/grammars.md` gives the syntax.
    ///
    /// ```
    /// let model = chunkfst::compile::Grammar::parse("NP: {<DT>?<JJ>*<NN>+}")?.compile()?;
    /// let sentence = model.decoder().tagged([("a", "DT"), ("red", "JJ"), ("hen", "NN"), ("ran", "VBD")])?;
    /// assert_eq!(sentence.to_string(), "[NP a/DT red/JJ hen/NN] ran/VBD");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Grammar {
        /// Run all the stages N times over, as NLTK's `loop` does
        loops: usize = 1 => named("loop"),
    }
    without setters {
        /// The model whose tagging stage to use, or none; by default the built-in one
        tagger: Option<Model>,
    }
    other fields {
        text: String,
        path: Option<PathBuf>,
        syntax: syntax::Syntax,
    }
}

impl OptionField for Grammar {
    const TYPE: OptionType = OptionType::Lines;

    fn from_value(value: &OptionValue) -> Option<Result<Grammar>> {
        let source = crate::options::Source::from_value(value)?;
        Some(source.and_then(|source| source.parse(Grammar::parse)))
    }
}

impl Grammar {
    /// Reads a grammar from its text.
    pub fn parse(text: &str) -> Result<Grammar> {
        Ok(Grammar {
            text: text.to_owned(),
            syntax: syntax::parse(text)?,
            ..Grammar::default()
        })
    }

    /// Reads a grammar from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar> {
        let path = path.as_ref();
        Ok(Grammar {
            path: Some(path.to_owned()),
            ..Grammar::parse(&crate::input::read_text(path)?).in_file(path)?
        })
    }

    /// Takes the tagging stage and the tag set of `model`.
    ///
    /// Without one, the model needs tagged input and knows only the tags that the grammar spells out, so
    /// that `<NN.*>` alone is an error. The command line gives it the built-in model by default.
    pub fn tagger(mut self, model: &Model) -> Grammar {
        self.tagger = Some(model.clone());
        self
    }

    /// Compiles a model. Its [details](Model::details) name any pattern that matches no tag.
    pub fn compile(&self) -> Result<Model> {
        self.check()?;
        let syntax = &self.syntax;
        let labels = self.labels();
        let mut tags: Numbering<String> = self
            .tagger
            .iter()
            .flat_map(Model::tags)
            .map(str::to_owned)
            .collect();
        let known = tags.len();
        for literal in syntax
            .atoms
            .iter()
            .flat_map(Atom::literals)
            .filter(|literal| !labels.contains(literal))
        {
            tags.add(literal);
        }
        let tags = tags.items;
        let stages: Vec<&syntax::Stage> = (0..self.loops).flat_map(|_| &syntax.stages).collect();
        let rules: usize = syntax.stages.iter().map(|stage| stage.rules.len()).sum();
        let mut details = Details::default()
            .with("stages", syntax.stages.len())
            .with("rules", rules);
        let flat = self.stage(&stages, &tags, 0)?;
        details = self.with_warnings(
            details,
            &[&tags[..if known > 0 { known } else { tags.len() }], &labels].concat(),
            known > 0,
        )?;
        let mut contents = after_tagger(Kind::Grammar, self.tagger.as_ref(), tags, flat, details)?;
        if stages.len() > 1 {
            let symbols = [&contents.tags[..], &labels].concat();
            let once = syntax
                .stages
                .iter()
                .map(|stage| self.stage(&[stage], &symbols, labels.len()));
            let once: Vec<Stage> = once.collect::<Result<_>>()?;
            let stages = once.iter().cycle().take(stages.len()).cloned().collect();
            contents.levels = Some(Levels {
                labels,
                stages,
                is_parser: false,
            });
        }
        Model::new(contents)
    }

    /// Adds the patterns that match none of `symbols`, and the words that no token can be.
    fn with_warnings(
        &self,
        mut details: Details,
        symbols: &[String],
        has_tagger: bool,
    ) -> Result<Details> {
        let idle = self.idle_patterns(symbols);
        if !idle.is_empty() && !has_tagger {
            let error = Error::input(
                "a tagger, whose tag set says what each pattern matches",
                format!("none for {idle}"),
            );
            return Err(error.hint("give one, or spell the tags out as in `<NN|NNS>`"));
        } else if !idle.is_empty() {
            details = details.with("match none of the tagger's tags", idle);
        }
        if let Some(words) = self
            .tagger
            .as_ref()
            .and_then(|tagger| self.unmatchable_words(tagger.text_rules()))
        {
            details = details.with(
                "are several tokens in raw text, and so never match there",
                words,
            );
        }
        Ok(details)
    }

    fn check(&self) -> Result<()> {
        if !(1..=GRAMMAR_LOOPS).contains(&self.loops) {
            return Err(Error::usage(
                format!("from 1 to {GRAMMAR_LOOPS} loops"),
                self.loops,
            ));
        }
        if self.names(Property::CHUNK) {
            return Err(Error::input(
                "`{chunk=…}` only in rules for phrases, which follow a chunker",
                "it in a grammar",
            ));
        }
        if self.names(Property::LEMMA) && !self.tagger.as_ref().is_some_and(Model::has_lemmas) {
            return Err(Error::input(
                "a tagger that has lemmas, for `{lemma=…}`",
                "none",
            ));
        }
        Ok(())
    }

    fn names(&self, property: Property) -> bool {
        self.syntax
            .atoms
            .iter()
            .flat_map(|atom| &atom.conditions)
            .any(|condition| condition.0 == property)
    }

    /// The words of conditions that `spelling` cuts into several tokens, if there are any.
    pub(crate) fn unmatchable_words(&self, spelling: &crate::text::TextRules) -> Option<String> {
        unmatchable_words(&self.syntax.atoms, spelling)
    }

    pub(crate) fn labels(&self) -> Vec<String> {
        Numbering::from_iter(self.syntax.stages.iter().map(|stage| stage.label.clone())).items
    }

    /// The branches of patterns that match none of `names`.
    fn idle_patterns(&self, names: &[String]) -> String {
        let is_idle = |branch: &&str| {
            Atom::new(branch).is_ok_and(|atom| {
                !atom.matches(None) && !names.iter().any(|name| atom.matches(Some(name)))
            })
        };
        let idle = self
            .syntax
            .atoms
            .iter()
            .flat_map(Atom::branches)
            .filter(is_idle);
        let hint = |branch: &str| {
            if branch.replace("\\$", "").contains('$') {
                " (write `\\$` for a dollar sign)"
            } else {
                ""
            }
        };
        Numbering::from_iter(idle.map(|branch| format!("<{branch}>{}", hint(branch))))
            .items
            .join(" ")
    }

    /// One stage that does the work of this grammar's stages whose labels pass `keep`, for a model with these `tags`.
    pub(crate) fn part(&self, tags: &[String], keep: impl Fn(&str) -> bool) -> Result<Stage> {
        self.stage(
            &Vec::from_iter(self.syntax.stages.iter().filter(|stage| keep(&stage.label))),
            tags,
            0,
        )
    }

    /// The stage that writes the outermost chunks of `stages`. The last `raised` of `tags` are chunk labels.
    fn stage(&self, stages: &[&syntax::Stage], tags: &[String], raised: usize) -> Result<Stage> {
        let labels = self.labels();
        let mut atoms = self.syntax.atoms.clone();
        let mut is_used = vec![false; atoms.len()];
        for pattern in stages
            .iter()
            .flat_map(|stage| &stage.rules)
            .flat_map(|rule| &rule.parts)
        {
            pattern.mark_atoms(&mut is_used);
        }
        // An atom of another stage would only split classes.
        for (atom, _) in atoms
            .iter_mut()
            .zip(is_used)
            .filter(|(_, is_used)| !is_used)
        {
            atom.match_all();
        }
        let alphabet = Alphabet::new(&atoms, tags, raised, &labels);
        let mut automaton = Automaton::anything(
            alphabet
                .input_classes
                .iter()
                .max()
                .map_or(0, |&last| last as usize + 1),
        );
        for stage in stages {
            for rule in &stage.rules {
                automaton =
                    rule::apply(rule, &automaton, &alphabet.classes, &alphabet.label_classes)
                        .map_err(|error| self.place(error, rule.at))?;
            }
            let label = labels
                .iter()
                .position(|label| *label == stage.label)
                .unwrap_or(0);
            automaton = automaton
                .finish_stage(label as u32)
                .map_err(|error| self.place(error, stage.at))?;
        }
        let graph = graph(
            &automaton,
            alphabet.inputs.clone(),
            &alphabet.input_classes,
            &labels,
        )?;
        Ok(Stage::new(alphabet.lexicon(tags, &graph), graph))
    }

    fn place(&self, error: Error, at: usize) -> Error {
        self.path
            .iter()
            .fold(error.at(&self.text, at), Error::in_file)
    }
}

fn unmatchable_words(atoms: &[Atom], spelling: &crate::text::TextRules) -> Option<String> {
    let conditions = atoms.iter().flat_map(|atom| &atom.conditions);
    let words = conditions
        .filter(|condition| matches!(condition.0, Property::Word | Property::LEMMA))
        .flat_map(|condition| &condition.1);
    let is_cut = |word: &&String| {
        let mut sentence = crate::Sentence::new();
        spelling.tokenize(word, Default::default(), &mut sentence);
        sentence
            .tokens()
            .filter(|token| token.text().starts_with(char::is_alphanumeric))
            .count()
            > 1
    };
    let cut = std::collections::BTreeSet::from_iter(
        words.filter(is_cut).map(|word| crate::error::quote(word)),
    );
    (!cut.is_empty()).then(|| Vec::from_iter(cut).join(", "))
}

/// The transducer from tags to brackets. Each state is named after the letter that first leads to it.
fn graph(
    automaton: &Automaton,
    tags: Symbols,
    class_of: &[u32],
    labels: &[String],
) -> Result<Graph> {
    let mut builder = Builder::with_symbols(tags, Symbols::default());
    let opens: Vec<Label> = labels
        .iter()
        .map(|label| builder.output(&open_symbol(label)))
        .collect();
    let close = builder.output(CLOSE);
    let mut inside = vec![None; automaton.states.len()];
    inside[0] = Some(None);
    for (from, state) in automaton.states.iter().enumerate() {
        let name = inside[from]
            .flatten()
            .map_or(from.to_string(), |label: u32| {
                format!("{from} in {}", labels[label as usize])
            });
        let from = builder.add_state(name);
        state.accepts.then(|| builder.set_final(from, Cost::ZERO));
        for &(
            Letter {
                class,
                outer: Outer { place, label },
                ..
            },
            next,
        ) in &state.arcs
        {
            inside[next as usize].get_or_insert((place != Place::Outside).then_some(label));
            let output = match place {
                Place::Outside => close,
                Place::Begins => opens[label as usize],
                Place::Continues => Label::EPSILON,
            };
            for (tag, _) in class_of.iter().enumerate().filter(|&(_, &of)| of == class) {
                builder.add_arc(from, Label::at(tag), output, Cost::ZERO, StateId(next));
            }
        }
    }
    builder.build()
}
