//! A model from a graph that was made elsewhere.

use crate::compile::declaration::{Declaration, Source};
use crate::compile::training::{Details, UNKNOWN, after_tagger, tag_stage};
use crate::decode::{CLOSE, Meaning, open_symbol, tag_symbol};
use crate::error::{Error, Result, quote};
use crate::model::{Kind, Model};
use crate::numbering::Numbering;
use crate::options::{Options, options};
use crate::sentence::chunk_tags;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

pub(super) const DECLARATION: Declaration = Declaration {
    options: Att::DECLARATIONS,
    source: Source::Path(|given, path| given.compiler::<Att>()?.compile(&Graph::read_att(path)?)),
};

options! {
    /// Makes a model of a [`Graph`] that reads tags and writes brackets, as [`crate::decode`] describes.
    ///
    /// The input symbol `<unk>`, if there is one, reads every tag that the graph does not name. A graph may
    /// also copy its tags and insert brackets between them, as Pynini's rewrite rules do.
    ///
    /// ```
    /// use chunkfst::wfst::{Builder, Cost, Label};
    ///
    /// let mut builder = Builder::new();
    /// let (state, noun, other) = (builder.add_state(""), builder.input("NN"), builder.input("<unk>"));
    /// let (open, close) = (builder.output("[NP"), builder.output("]"));
    /// builder.add_arc(state, noun, open, Cost::ZERO, state);
    /// builder.add_arc(state, other, close, Cost::ZERO, state);
    /// builder.set_final(state, Cost::ZERO);
    /// let model = chunkfst::compile::Att::new().compile(&builder.build()?)?;
    /// assert_eq!(model.decoder().tagged([("eat", "VB"), ("cake", "NN")])?.to_string(), "eat/VB [NP cake/NN]");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Att {
    }
    without setters {
        /// The model whose tagging stage to use, or none; by default the built-in one
        tagger: Option<Model>,
    }
}

impl Att {
    /// A compiler of models that need tagged input.
    pub fn new() -> Att {
        Att::default()
    }

    /// Takes the tagging stage of `model`, so that the result reads plain words too.
    pub fn tagger(mut self, model: &Model) -> Att {
        self.tagger = Some(model.clone());
        self
    }

    /// Compiles a model.
    pub fn compile(&self, graph: &Graph) -> Result<Model> {
        let graph = if writes_tags_late(graph) {
            by_output(graph)?
        } else {
            graph.clone()
        };
        let graph = with_brackets(graph)?;
        self.check_inputs(&graph)?;
        self.check_keeps_tags(&graph)?;
        let mut tags: Numbering<String> = self
            .tagger
            .iter()
            .flat_map(Model::tags)
            .map(str::to_owned)
            .collect();
        for (_, name) in graph.inputs().iter().filter(|input| input.1 != UNKNOWN) {
            let plain = name
                .strip_prefix('\\')
                .filter(|&plain| tag_symbol(plain) == name || plain == UNKNOWN);
            tags.add_ref(plain.unwrap_or(name));
        }
        for (label, _) in graph.outputs().iter() {
            if let Meaning::Tag(tag) = Meaning::of(&graph, label) {
                tags.add_ref(tag);
            }
        }
        let mut details = Details::default();
        if graph
            .outputs()
            .iter()
            .all(|(label, _)| Meaning::of(&graph, label).opens().is_none())
        {
            details = details.with(
                "warning",
                "the graph opens no chunk: it writes nothing like `[NP` or `B-NP`",
            );
        }
        let stage = tag_stage(&tags.items, graph);
        Model::new(after_tagger(
            Kind::Att,
            self.tagger.as_ref(),
            tags.items,
            stage,
            details,
        )?)
    }

    /// The graph gets tokens that have their tags already, so one that writes another tag would have no effect.
    fn check_keeps_tags(&self, graph: &Graph) -> Result<()> {
        for arc in graph
            .states()
            .flat_map(|state| graph.arcs(state))
            .filter(|arc| is_tag(graph, arc.output))
        {
            let (read, written) = (
                graph.inputs().show(arc.input),
                graph.outputs().show(arc.output),
            );
            let is_a_tag = graph.outputs().label(read).is_some()
                || crate::sentence::HeadRules::is_well_known(read);
            if is_a_tag && read != written {
                let error = Error::input(
                    "arcs that keep the tags that they read",
                    quote(&format!("{read}:{written}")),
                );
                return Err(error.hint("`--tag-map` renames tags"));
            }
        }
        Ok(())
    }

    fn check_inputs(&self, graph: &Graph) -> Result<()> {
        let Some(tagger) = &self.tagger else {
            return Ok(());
        };
        let names: Vec<&str> = graph
            .inputs()
            .iter()
            .map(|input| input.1)
            .filter(|&name| name != UNKNOWN)
            .collect();
        if names.is_empty()
            || tagger
                .tags()
                .any(|tag| names.contains(&tag_symbol(tag).as_str()))
        {
            return Ok(());
        }
        let found = format!(
            "only labels such as {}",
            quote(&names[..names.len().min(4)].join(" "))
        );
        Err(Error::input("a graph that reads some of the tagger's tags", found)
            .hint("name its own tagger with `--tagger`; the graph of an `hmm`, `perceptron` or `network` is no use without its lexicon"))
    }
}

/// `graph`, with any chunk tags that it writes, such as `B-NP`, turned into brackets.
fn with_brackets(graph: Graph) -> Result<Graph> {
    let names = || graph.outputs().iter().map(|output| output.1);
    let chunk_label = |name: &str| {
        chunk_tags::is_valid(name.as_bytes())
            .then(|| name.get(2..).map(str::to_owned))
            .flatten()
    };
    let labels: Numbering<String> = names().filter_map(chunk_label).collect();
    if labels.len() == 0 || names().any(|name| name.starts_with('[')) {
        return Ok(graph);
    }
    // State 0 is where no chunk can go on. State `l + 1` is inside one with label `l`.
    let mut builder = Builder::new();
    let states: Vec<StateId> = (0..=labels.len()).map(|_| builder.add_state("")).collect();
    for &state in &states {
        builder.set_final(state, Cost::ZERO);
        for name in names() {
            let inside = chunk_label(name)
                .and_then(|label| labels.get(&label))
                .map(|label| states[label as usize + 1]);
            let output = match inside {
                Some(inside) if inside == state && name.starts_with(['I', 'M', 'E', 'L']) => {
                    Label::EPSILON
                }
                Some(_) => builder.output(&open_symbol(&name[2..])),
                None => builder.output(if name == "O" { CLOSE } else { name }),
            };
            let input = builder.input(name);
            let next = inside
                .filter(|_| name.starts_with(['B', 'I', 'M']))
                .unwrap_or(states[0]);
            builder.add_arc(state, input, output, Cost::ZERO, next);
        }
    }
    graph.compose(&builder.build()?)
}

fn is_tag(graph: &Graph, output: Label) -> bool {
    matches!(Meaning::of(graph, output), Meaning::Tag(_))
}

/// Whether tags are written by other arcs than those that read them, as optimisation tends to leave them.
fn writes_tags_late(graph: &Graph) -> bool {
    graph
        .states()
        .flat_map(|state| graph.labelled(state, Label::EPSILON))
        .any(|arc| is_tag(graph, arc.output))
}

/// For a graph that copies its tags, the one that reads each tag on the arc that wrote it.
fn by_output(graph: &Graph) -> Result<Graph> {
    check_copies(graph)?;
    let mut builder = Builder::with_symbols(Default::default(), graph.outputs().clone());
    for state in graph.states() {
        builder.add_state(graph.state_name(state));
        if let Some(cost) = graph.final_cost(state) {
            builder.set_final(state, cost);
        }
        for arc in graph.arcs(state) {
            let input = if is_tag(graph, arc.output) {
                builder.inputs.adopt(graph.outputs(), arc.output)
            } else {
                Label::EPSILON
            };
            builder.add_arc(state, input, arc.output, arc.cost, arc.next);
        }
    }
    builder.build()
}

/// Checks that every complete path writes the tags that it reads. In such a graph each state has one
/// backlog: the tags read and not yet written, or the reverse.
fn check_copies(graph: &Graph) -> Result<()> {
    let graph = &graph.trim()?;
    let wrong = || {
        Error::input(
            "each tag to be copied, or written on the arc that reads its token",
            "an ε arc that writes another",
        )
        .hint("make the graph write brackets only")
    };
    let mut backlogs: Vec<Option<[Vec<&str>; 2]>> = vec![None; graph.state_count()];
    let mut waiting = vec![(graph.start(), [Vec::new(), Vec::new()])];
    while let Some((state, backlog)) = waiting.pop() {
        let owed = backlog[0].len() + backlog[1].len();
        match backlogs[state.index()].replace(backlog.clone()) {
            Some(old) if old == backlog => continue,
            None if owed <= 64
                && (owed == 0 || graph.final_cost(state).is_none())
                && !graph
                    .arcs(state)
                    .iter()
                    .any(|arc| matches!(arc.input, Label::PHI | Label::RHO)) => {}
            _ => return Err(wrong()),
        }
        for arc in graph.arcs(state) {
            let [mut read, mut written] = backlog.clone();
            read.extend(graph.inputs().name(arc.input));
            written.extend(
                graph
                    .outputs()
                    .name(arc.output)
                    .filter(|_| is_tag(graph, arc.output)),
            );
            if !read.is_empty() && !written.is_empty() && read.remove(0) != written.remove(0) {
                return Err(wrong());
            }
            waiting.push((arc.next, [read, written]));
        }
    }
    Ok(())
}
