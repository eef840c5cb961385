//! From parsed rules to transducers.

use super::strings::StringGraph;
use std::path::Path;

use super::alphabet::Alphabet;
use super::syntax::{self, Definition, Expression, Form, Operator};
use super::{MAIN, VALUES};
use crate::error::{Error, Result};
use crate::limits;
use crate::wfst::{Cost, Edge, Graph, Label, Node, Symbols, Transducer, too_large};

/// A larger transducer is a map, which is built nearly deterministic already, and would take long to minimize.
const MOST_MINIMIZED: usize = 100_000;

/// What the strings of rules are made of.
enum Units {
    Characters(Box<Alphabet>),
    /// Each string is one symbol. These many come first, and are tags.
    Tags(Symbols, usize),
}

struct Compiler<'c> {
    text: &'c str,
    units: Units,
    /// Each definition so far.
    defined: Vec<Transducer>,
}

/// Graphs, each with the name of its definition.
type Parts = Vec<(String, Graph)>;

/// The parts of a model for the rules in `text`, whose files lie in `folder`; and the names of the definitions in capitals.
pub(crate) fn over_characters(text: &str, folder: &Path) -> Result<(Parts, Vec<String>)> {
    let definitions = syntax::parse(text, folder)?;
    let is_label =
        |name: &str| name.chars().any(char::is_uppercase) && !name.chars().any(char::is_lowercase);
    let labels = Vec::from_iter(
        (0..definitions.len()).filter(|&number| is_label(&definitions[number].name)),
    );
    let names = Vec::from_iter(
        labels
            .iter()
            .map(|&number| definitions[number].name.clone()),
    );
    let alphabet = alphabet_of(&definitions, &names);
    let symbols = alphabet.symbols();
    let compiler = Compiler::run(text, Units::Characters(Box::new(alphabet)), &definitions)?;
    let at_last = |error: Error| error.at(text, definitions[definitions.len() - 1].body.at);
    let mut parts = vec![(
        MAIN.to_owned(),
        frozen(&compiler.defined[definitions.len() - 1], &symbols).map_err(at_last)?,
    )];
    if !labels.is_empty() {
        let named = |(&number, name): (&usize, &String)| {
            compiler.defined[number]
                .concatenate(&Transducer::string([]).cross(&compiler.string(&format!("\t{name}"))))
        };
        let all = optimized(&Transducer::union_of(&Vec::from_iter(
            labels.iter().zip(&names).map(named),
        )));
        parts.push((
            VALUES.to_owned(),
            all.and_then(|all| StringGraph::scanning(&frozen(&all, &symbols)?))
                .map_err(at_last)?,
        ));
    }
    Ok((parts, names))
}

/// The graph of the last definition of `text`, which reads tags. Any that is not among `tags` or in the rules is `unknown`.
pub(crate) fn over_tags<'t>(
    text: &str,
    folder: &Path,
    tags: impl Iterator<Item = &'t str>,
    unknown: &'t str,
) -> Result<Graph> {
    let definitions = syntax::parse(text, folder)?;
    let mut strings = Vec::from_iter(tags.chain([unknown]).map(crate::decode::tag_symbol));
    for_each_string(&definitions, |string| {
        strings.extend((!string.is_empty()).then(|| string.to_owned()))
    });
    let (brackets, tags): (Vec<_>, Vec<_>) = strings
        .into_iter()
        .partition(|string| string.starts_with(['[', ']']));
    let mut symbols = Symbols(tags.into_iter().collect());
    let count = symbols.len();
    brackets.iter().for_each(|bracket| _ = symbols.add(bracket));
    let compiler = Compiler::run(text, Units::Tags(symbols.clone(), count), &definitions)?;
    let mut main = compiler.defined[definitions.len() - 1].clone();
    let at_last = |error: Error| error.at(text, definitions[definitions.len() - 1].body.at);
    for edge in main.states.iter_mut().flat_map(|state| &mut state.edges) {
        // A token keeps its tag without its being written.
        if edge.input == edge.output {
            edge.output = Label::EPSILON;
        }
        if edge.output.index() < count || (edge.input.is_ordinary() && edge.input.index() >= count)
        {
            return Err(at_last(Error::input(
                "rules that read tags, and write only brackets",
                "others",
            )));
        }
    }
    let inputs = Symbols(symbols.0.items[..count].iter().cloned().collect());
    Ok(frozen(&main, &symbols)
        .map_err(at_last)?
        .with_inputs(inputs))
}

fn for_each_string(definitions: &[Definition], mut each: impl FnMut(&str)) {
    for definition in definitions {
        definition.body.visit(&mut |form| match form {
            Form::Text(text) => each(text),
            Form::Map(entries) => entries
                .iter()
                .flat_map(|entry| [&entry.0, &entry.1])
                .for_each(|text| each(text)),
            _ => {}
        });
    }
}

fn alphabet_of(definitions: &[Definition], labels: &[String]) -> Alphabet {
    let mut ranges = hashbrown::HashSet::new();
    for_each_string(definitions, |string| {
        ranges.extend(string.chars().map(|c| (c, c)))
    });
    ranges.extend(
        labels
            .iter()
            .flat_map(|label| label.chars().chain(['\t']))
            .map(|c| (c, c)),
    );
    for definition in definitions {
        definition.body.visit(&mut |form| {
            if let Form::Class(_, own) = form {
                ranges.extend(own);
            }
        });
    }
    Alphabet::new(ranges)
}

fn optimized(transducer: &Transducer) -> Result<Transducer> {
    if transducer.state_count() <= MOST_MINIMIZED {
        transducer.minimize()
    } else {
        Ok(transducer.clone())
    }
}

fn frozen(transducer: &Transducer, symbols: &Symbols) -> Result<Graph> {
    transducer
        .to_graph(symbols)
        .map_err(|error| match error.kind() {
            crate::ErrorKind::Input => Error::input(
                "a rule with an end to what it writes",
                "one that can write for ever without reading",
            ),
            _ => error,
        })
}

impl<'c> Compiler<'c> {
    fn run(text: &'c str, units: Units, definitions: &[Definition]) -> Result<Compiler<'c>> {
        let mut compiler = Compiler {
            text,
            units,
            defined: Vec::new(),
        };
        for Definition { body, .. } in definitions {
            let built =
                optimized(&compiler.build(body)?).map_err(|error| error.at(text, body.at))?;
            compiler.defined.push(built);
            check_size(&compiler.defined, 1).map_err(|error| error.at(text, body.at))?;
        }
        Ok(compiler)
    }

    fn labels(&self, text: &str) -> Vec<Label> {
        match &self.units {
            Units::Characters(alphabet) => text.chars().map(|c| alphabet.label(c)).collect(),
            Units::Tags(symbols, _) => symbols.label(text).into_iter().collect(),
        }
    }

    fn string(&self, text: &str) -> Transducer {
        Transducer::string(self.labels(text))
    }

    fn class(&self, is_negated: bool, ranges: &[(char, char)]) -> Result<Vec<Label>> {
        match &self.units {
            Units::Characters(alphabet) => Ok(alphabet.class(is_negated, ranges)),
            Units::Tags(_, count) if is_negated && ranges.is_empty() => {
                Ok((0..*count).map(Label::at).collect())
            }
            Units::Tags(..) => Err(Error::input(
                "a tag with `\"` round it",
                "a class of characters",
            )),
        }
    }

    fn build(&self, expression: &Expression) -> Result<Transducer> {
        let here = |error: Error| error.at(self.text, expression.at);
        match &expression.form {
            Form::Text(text) => Ok(self.string(text)),
            Form::Class(is_negated, ranges) => self
                .class(*is_negated, ranges)
                .map(Transducer::one_of)
                .map_err(here),
            Form::Edge => Ok(Transducer::string([Transducer::EDGE])),
            Form::Cost(cost) => Ok(Transducer::string([]).weighted(Cost::new(*cost))),
            Form::Reference(number) => Ok(self.defined[*number].clone()),
            Form::Map(entries) => Ok(self.map(entries)),
            Form::Repeat(inner, least, most) => {
                let inner = [self.build(inner)?];
                check_size(&inner, most.unwrap_or(least + 1)).map_err(here)?;
                Ok(inner[0].repeat(*least, *most))
            }
            Form::Apply(operator, operands) => {
                let (mut built, mut states) = (Vec::new(), 0);
                for operand in operands {
                    built.push(self.build(operand)?);
                    states += built[built.len() - 1].state_count();
                    if states > limits::RULE_STATES {
                        return Err(here(too_large()));
                    }
                }
                self.apply(*operator, &built).map_err(here)
            }
        }
    }

    fn apply(&self, operator: Operator, operands: &[Transducer]) -> Result<Transducer> {
        match (operator, operands) {
            (Operator::Union, _) => Ok(Transducer::union_of(operands)),
            (Operator::Compose, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |left, right| {
                    optimized(&left)?.compose(&optimized(right)?)
                })
            }
            (Operator::Difference, [first, rest @ ..])
                if operands.iter().all(Transducer::is_acceptor) =>
            {
                first.difference(&Transducer::union_of(rest))
            }
            (Operator::Difference, _) => Err(Error::input(
                "both sides of `-` to write just what they read",
                "one that rewrites",
            )),
            (Operator::Cross, [input, output]) if self.writes_definite_text(output) => {
                Ok(input.cross(output))
            }
            (Operator::Cross, _) => Err(Error::input(
                "definite text to write",
                "`.` or a range of characters",
            )),
            (Operator::Rewrite, [change, left, right]) => {
                optimized(change)?.in_context(left, right, &self.class(true, &[])?)
            }
            _ => Ok(Transducer::sequence(operands)),
        }
    }

    fn writes_definite_text(&self, transducer: &Transducer) -> bool {
        let Units::Characters(alphabet) = &self.units else {
            return true;
        };
        transducer
            .edges()
            .all(|edge| edge.output == Label::EPSILON || alphabet.character(edge.output).is_some())
    }

    /// A tree of the inputs, with each output after its input.
    fn map(&self, entries: &[(String, String, f64)]) -> Transducer {
        let mut map = Transducer::nothing();
        for (input, output, cost) in entries {
            let [read, written] = [input, output].map(|text| self.labels(text));
            let steps = if read == written {
                Vec::from_iter(read.iter().map(|&label| (label, label)))
            } else {
                read.iter()
                    .map(|&label| (label, Label::EPSILON))
                    .chain(written.iter().map(|&label| (Label::EPSILON, label)))
                    .collect()
            };
            let mut state = 0;
            for (input, output) in steps {
                let (next, edges) = (map.states.len() as u32, &mut map.states[state].edges);
                let place =
                    edges.binary_search_by_key(&(input, output), |edge| (edge.input, edge.output));
                let place = place.unwrap_or_else(|place| {
                    edges.insert(
                        place,
                        Edge {
                            input,
                            output,
                            cost: Cost::ZERO,
                            next,
                        },
                    );
                    place
                });
                state = edges[place].next as usize;
                map.states
                    .extend((state == next as usize).then(Node::default));
            }
            map.states[state].end_at_most(Cost::new(*cost));
        }
        map
    }
}

/// An error if so many `copies` of `all` would be past the limits.
fn check_size(all: &[Transducer], copies: usize) -> Result<()> {
    let states: usize = all.iter().map(Transducer::state_count).sum();
    let arcs: usize = all
        .iter()
        .map(|transducer| transducer.edges().count())
        .sum();
    if states * copies > 2 * limits::RULE_STATES || arcs * copies > limits::RULE_ARCS {
        Err(too_large())
    } else {
        Ok(())
    }
}
