//! Which names are mentioned together.

use std::io::Write;

use hashbrown::HashMap;
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::identity::{Collection, is_amount};
use super::job::Job;
use super::{Command, EntityOptions};
use crate::error::Result;
use crate::formats::records::{Columns, Output, RecordFormat, record};
use crate::formats::{Input, page};
use crate::options::{OptionType, Source, options};
use crate::wfst::dot_escape;

/// A sentence with more names is a list, and only its first ones are linked.
const MOST_NAMES: usize = 30;

options! {
    /// The command `links`.
    pub struct LinkOptions {
        /// Link only names with these labels, as in PERSON,ORG [default: all but dates and amounts]
        only: Vec<String> => typed(OptionType::Names),
        /// Keep only the links that at least so many sentences make
        min_count: usize,
        /// Count pronouns as mentions too
        pronouns: bool,
        /// Correct the model by a table of terms, as for entities
        list: Option<Source>,
    }
}

record! {
    /// Two names that some sentences mention both.
    pub struct Link {
        /// The one that is mentioned more often.
        source: String,
        /// The other.
        target: String,
        /// How many sentences mention both.
        count: usize,
        /// How many documents have such a sentence.
        documents: usize,
    }
}

/// Each name with its label and its count, and each link with its count and its documents.
type Network = UnGraph<super::identity::Total, (usize, usize)>;

impl Command for LinkOptions {
    type Record = Link;
    const NAME: &str = "links";
    const SUMMARY: &str = "Find which people, organisations and places are mentioned together";
    const EXAMPLES: &str = "chunkfst links news/ --only PERSON,ORG --min-count 3\nchunkfst links inbox.mbox -o people.graphml";
    const FORMATS: &[RecordFormat] = {
        use RecordFormat::{Csv, Dot, Graphml, Html, Jsonl, Table, Tsv};
        &[Table, Tsv, Csv, Jsonl, Html, Graphml, Dot]
    };

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        job.refuse_added_fields("links")?;
        let network = self.network(job, inputs)?;
        match output.format() {
            Some(RecordFormat::Graphml) => output.write_bytes(&graphml(&network)?),
            Some(RecordFormat::Dot) => output.write_bytes(&dot(&network)?),
            _ => {
                let links = network.edge_references().map(|edge| Link {
                    source: network[edge.source()].name.clone(),
                    target: network[edge.target()].name.clone(),
                    count: edge.weight().0,
                    documents: edge.weight().1,
                });
                Columns::all().write_all(&Vec::from_iter(links), "Links", output)
            }
        }
    }
}

impl LinkOptions {
    fn network(&self, job: &Job, inputs: Vec<Input>) -> Result<Network> {
        let entities = EntityOptions::default()
            .only(self.only.clone())
            .pronouns(self.pronouns)
            .list(self.list.clone());
        // The document, the sentence and the name of each mention.
        let (mut collection, mut mentions) = (Collection::default(), Vec::new());
        entities.for_each(job, inputs, |document, entity| {
            if !self.only.is_empty() || !is_amount(&entity.label) {
                mentions.push((
                    document,
                    entity.sentence,
                    collection.add(document, &entity.text, &entity.name, &entity.label),
                ));
            }
        })?;
        let (totals, places) = collection.totals();
        // For each pair: its count, its documents, and the last of those.
        let mut pairs = HashMap::<(usize, usize), (usize, usize, usize)>::new();
        for sentence in mentions.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let mut names = Vec::from_iter(
                sentence
                    .iter()
                    .take(MOST_NAMES)
                    .map(|mention| places[mention.2]),
            );
            names.sort_unstable();
            names.dedup();
            for pair in
                (0..names.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
            {
                let (count, documents, last) =
                    pairs.entry((names[pair.0], names[pair.1])).or_default();
                *count += 1;
                *documents += usize::from(std::mem::replace(last, sentence[0].0) != sentence[0].0);
            }
        }
        let mut pairs = Vec::from_iter(pairs.into_iter().filter(|pair| pair.1.0 >= self.min_count));
        pairs.sort_unstable_by_key(|&(names, (count, documents, _))| {
            (std::cmp::Reverse((count, documents)), names)
        });
        let (mut network, mut nodes) = (Network::default(), HashMap::new());
        for ((source, target), (count, documents, _)) in pairs {
            let [source, target] = [source, target].map(|place| {
                *nodes
                    .entry(place)
                    .or_insert_with(|| network.add_node(totals[place].clone()))
            });
            network.add_edge(source, target, (count, documents));
        }
        Ok(network)
    }
}

fn graphml(network: &Network) -> Result<Vec<u8>> {
    let mut out = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n".to_vec();
    for (name, owner, kind) in [
        ("name", "node", "string"),
        ("label", "node", "string"),
        ("mentions", "node", "int"),
        ("count", "edge", "int"),
        ("documents", "edge", "int"),
    ] {
        writeln!(
            out,
            "<key id=\"{name}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>"
        )?;
    }
    let escaped = |text: &str| {
        let mut escaped = Vec::new();
        page::escape(
            &text.replace(
                |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
                "",
            ),
            &mut escaped,
        );
        String::from_utf8_lossy(&escaped).into_owned()
    };
    let mut taken = hashbrown::HashSet::new();
    // A name is its node's id, with its label after it if another node has that name too.
    let ids = Vec::from_iter(network.node_weights().map(|node| {
        escaped(&if taken.insert(&node.name) {
            node.name.clone()
        } else {
            format!("{} ({})", node.name, node.label)
        })
    }));
    writeln!(out, "<graph edgedefault=\"undirected\">")?;
    for (node, id) in network.node_weights().zip(&ids) {
        let (name, label, count) = (escaped(&node.name), escaped(&node.label), node.count);
        writeln!(
            out,
            "<node id=\"{id}\"><data key=\"name\">{name}</data><data key=\"label\">{label}</data><data key=\"mentions\">{count}</data></node>"
        )?;
    }
    for edge in network.edge_references() {
        let (source, target, (count, documents)) = (
            &ids[edge.source().index()],
            &ids[edge.target().index()],
            edge.weight(),
        );
        writeln!(
            out,
            "<edge source=\"{source}\" target=\"{target}\"><data key=\"count\">{count}</data><data key=\"documents\">{documents}</data></edge>"
        )?;
    }
    writeln!(out, "</graph>\n</graphml>")?;
    Ok(out)
}

fn dot(network: &Network) -> Result<Vec<u8>> {
    let mut out =
        b"graph links {\n  layout=neato; overlap=false; node [shape=box, style=rounded];\n"
            .to_vec();
    for (number, node) in network.node_weights().enumerate() {
        writeln!(out, "  {number} [label=\"{}\"];", dot_escape(&node.name))?;
    }
    for edge in network.edge_references() {
        let (source, target, count) = (
            edge.source().index(),
            edge.target().index(),
            edge.weight().0,
        );
        writeln!(
            out,
            "  {source} -- {target} [label={count}, penwidth={}];",
            1 + count.ilog2()
        )?;
    }
    writeln!(out, "}}")?;
    Ok(out)
}
