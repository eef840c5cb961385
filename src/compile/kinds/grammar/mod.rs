//! Rule grammars in the syntax of NLTK's `RegexpParser`, compiled to one transducer.
//!
//! The cascade so far is a minimal automaton over *letters*: a tag together with what the rules have
//! made of its token. It accepts exactly one annotation of each tag sequence. Each rule rewrites the
//! annotations, and the result is determinized and minimized again. In the end the tags become the
//! inputs of a graph, and the annotations its brackets.

mod automaton;
mod pattern;
mod rule;
mod syntax;

use std::path::{Path, PathBuf};

use crate::compile::compiler::{Declaration, Source};
use crate::compile::training::{Details, TAGGER, after_tagger, tag_inputs};
use crate::decode::{CLOSE, open_symbol};
use crate::error::{Error, InFile, Result};
use crate::model::{Kind, Model};
use crate::numbering::Numbering;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};
use automaton::{Automaton, Letter, Outer, Place};

pub(super) const DECLARATION: Declaration = Declaration {
    options: &[TAGGER],
    source: Source::Path(|given, path| {
        Grammar { tagger: given.model(&TAGGER), ..Grammar::load(path)? }.compile()
    }),
};

/// What patterns see of a tag that the model does not know.
const NAMELESS: &str = "\u{1}\u{1}\u{1}";

/// Compiles chunk rules such as `NP: {<DT>?<JJ>*<NN.*>+}`. `docs/grammars.md` gives the syntax.
///
/// ```
/// let model = chunkfst::compile::Grammar::parse("NP: {<DT>?<JJ>*<NN>+}")?.compile()?;
/// let sentence = model.decoder().tagged([("a", "DT"), ("red", "JJ"), ("hen", "NN"), ("ran", "VBD")])?;
/// assert_eq!(sentence.to_string(), "[NP a/DT red/JJ hen/NN] ran/VBD");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grammar {
    text: String,
    path: Option<PathBuf>,
    syntax: syntax::Syntax,
    tagger: Option<Model>,
}

impl Grammar {
    /// Reads a grammar from its text.
    pub fn parse(text: &str) -> Result<Grammar> {
        Ok(Grammar { text: text.to_owned(), path: None, syntax: syntax::parse(text)?, tagger: None })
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
        let syntax = &self.syntax;
        let labels: Numbering<String> = syntax.stages.iter().map(|stage| stage.label.clone()).collect();
        let mut tags: Numbering<String> =
            self.tagger.iter().flat_map(Model::tags).map(str::to_owned).collect();
        let known = tags.len();
        for literal in syntax
            .atoms
            .iter()
            .flat_map(syntax::Atom::literals)
            .filter(|literal| labels.get(literal).is_none())
        {
            tags.add(literal);
        }
        // Tags that every pattern treats alike form a class. Only a wildcard matches the unknown tag.
        let matches = |name: &str| syntax.atoms.iter().map(|atom| atom.matches(name)).collect::<Vec<bool>>();
        let mut classes = Numbering::default();
        let class_of: Vec<u32> = tags
            .items
            .iter()
            .map(String::as_str)
            .chain([NAMELESS])
            .map(|tag| classes.add(matches(tag)))
            .collect();
        let mut automaton = Automaton::anything(classes.len());
        let label_classes: Vec<u32> = labels.items.iter().map(|label| classes.add(matches(label))).collect();
        for stage in &syntax.stages {
            for rule in &stage.rules {
                automaton = rule::apply(rule, &automaton, &classes.items, &label_classes)
                    .map_err(|error| self.place(error, rule.at))?;
            }
            let label = labels.get(&stage.label).unwrap_or(0);
            automaton = automaton.finish_stage(label).map_err(|error| self.place(error, stage.at))?;
        }
        let graph = graph(&automaton, tag_inputs(&tags.items), &class_of, &labels.items)?;
        let rules: usize = syntax.stages.iter().map(|stage| stage.rules.len()).sum();
        let mut details = Details::default().with("stages", syntax.stages.len()).with("rules", rules);
        let names = || tags.items[..if known > 0 { known } else { tags.len() }].iter().chain(&labels.items);
        let idle: Vec<String> = syntax
            .atoms
            .iter()
            .filter(|atom| !atom.matches(NAMELESS) && !names().any(|name| atom.matches(name)))
            .map(|atom| format!("<{}>", atom.source))
            .collect();
        if known == 0 && !idle.is_empty() {
            return Err(Error::input(
                "a tagger, whose tag set says what each pattern matches",
                format!("none for {}", idle.join(" ")),
            )
            .hint("give one, or spell the tags out as in `<NN|NNS>`"));
        }
        if !idle.is_empty() {
            details = details.with("match none of the tagger's tags", idle.join(" "));
        }
        after_tagger(Kind::Grammar, self.tagger.as_ref(), tags.items, graph, details)
    }

    fn place(&self, error: Error, at: usize) -> Error {
        self.path.iter().fold(error.at(&self.text, at), Error::in_file)
    }
}

/// The transducer from tags to brackets. Each state is named after the letter that first leads to it.
fn graph(automaton: &Automaton, tags: Symbols, class_of: &[u32], labels: &[String]) -> Result<Graph> {
    let mut builder = Builder::with_symbols(tags, Symbols::default());
    let opens: Vec<Label> = labels.iter().map(|label| builder.output(&open_symbol(label))).collect();
    let close = builder.output(CLOSE);
    let mut inside = vec![None; automaton.states.len()];
    inside[0] = Some(None);
    for (from, state) in automaton.states.iter().enumerate() {
        let name = inside[from]
            .flatten()
            .map_or(from.to_string(), |label: u32| format!("{from} in {}", labels[label as usize]));
        let from = builder.add_state(name);
        state.accepts.then(|| builder.set_final(from, Cost::ZERO));
        for &(Letter { class, outer: Outer { place, label }, .. }, next) in &state.arcs {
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
