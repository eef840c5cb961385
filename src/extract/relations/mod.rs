//! Who did what to whom: subjects, verbs and objects, from a sentence's dependencies.

mod clauses;
mod lists;
mod tree;

use std::ops::Range;

use super::distinct::COUNT;
use super::each::{self, Finder};
use super::extractor::{Extractor, Job};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::FieldType::{Boolean, Integer, Offset, Text};
use crate::formats::records::{Column, Layout, Output, Record, Value};
use crate::layers::{Layer, LayerSet};
use crate::model::Decoder;
use crate::sentence::{Sentence, covered};
use clauses::Triple;
use tree::Tree;

pub(super) const EXTRACTOR: Extractor = Extractor {
    examples: "chunkfst relations news/ -o who-did-what.csv\nchunkfst relations reviews.csv --count",
    ..Extractor::new(
        "relations",
        "Find who did what to whom: subjects, verbs and objects",
        &[COUNT],
        run,
    )
};

struct Relation {
    doc: String,
    sentence: usize,
    subject: String,
    verb: String,
    object: String,
    subject_head: String,
    lemma: String,
    object_head: String,
    preposition: String,
    negated: bool,
    place: Option<Range<usize>>,
}

impl Record for Relation {
    const COLUMNS: &[Column<Relation>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("sentence", Integer, |it: &Relation| it.sentence.into()).minor(),
        Column::new("subject", Text, |it| (&it.subject).into()),
        Column::new("verb", Text, |it| (&it.verb).into()),
        Column::new("object", Text, |it| (&it.object).into()),
        Column::new("subject_head", Text, |it: &Relation| {
            (&it.subject_head).into()
        })
        .minor(),
        Column::new("lemma", Text, |it: &Relation| (&it.lemma).into()).minor(),
        Column::new("object_head", Text, |it: &Relation| {
            (&it.object_head).into()
        })
        .minor(),
        Column::new("preposition", Text, |it| (&it.preposition).into()),
        Column::new("negated", Boolean, |it| Value::Boolean(it.negated)),
        Column::new("start", Offset, |it: &Relation| {
            it.place.as_ref().map(|place| place.start).into()
        })
        .minor(),
        Column::new("end", Offset, |it: &Relation| {
            it.place.as_ref().map(|place| place.end).into()
        })
        .minor(),
    ];
}

impl Relation {
    fn new(triple: Triple, tree: &Tree, offsets: &[Range<usize>]) -> Relation {
        let sentence = tree.sentence;
        let word = |index: Option<usize>| index.map_or("", |index| sentence.word(index)).to_owned();
        let phrase = |index: Option<usize>| {
            index
                .map(|index| sentence.text_of(tree.phrase(index)).into_owned())
                .unwrap_or_default()
        };
        let Triple { verb, particle, .. } = triple;
        Relation {
            doc: sentence.document().unwrap_or("").to_owned(),
            sentence: sentence.index().unwrap_or(0),
            subject: phrase(triple.subject),
            verb: particle.map_or_else(
                || word(Some(verb)),
                |particle| format!("{} {}", sentence.word(verb), sentence.word(particle)),
            ),
            object: phrase(triple.object),
            subject_head: word(triple.subject),
            lemma: sentence
                .token(verb)
                .and_then(|token| token.lemma())
                .unwrap_or(sentence.word(verb))
                .to_lowercase(),
            object_head: word(triple.object),
            preposition: triple.preposition,
            negated: triple.negated,
            place: covered(
                offsets,
                verb..verb + 1 + usize::from(particle == Some(verb + 1)),
            ),
        }
    }
}

struct RelationFinder {
    decoder: Decoder<'static>,
    offsets: Vec<Range<usize>>,
}

impl Finder for RelationFinder {
    type Record = Relation;

    fn find(&mut self, sentence: &mut Sentence, found: &mut Vec<Relation>) -> Result<()> {
        if !sentence.take_given_tree() {
            self.decoder.decode(sentence)?;
        }
        sentence.character_ranges(&mut self.offsets);
        let tree = Tree::new(sentence);
        found.extend(
            clauses::triples(&tree)
                .into_iter()
                .map(|triple| Relation::new(triple, &tree, &self.offsets)),
        );
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        Some(&mut self.decoder)
    }
}

fn run(job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
    let finder = || {
        let mut decoder = job.model.decoder();
        decoder.settings.wanted = LayerSet::default().with(Layer::Lemmas, job.model.has_lemmas());
        decoder.settings.is_lenient = true;
        RelationFinder {
            decoder: decoder.parse(true),
            offsets: Vec::new(),
        }
    };
    if job.options.flag(&COUNT) {
        let fields = &[
            "subject_head",
            "lemma",
            "object_head",
            "preposition",
            "negated",
        ];
        return each::count(job, finder, inputs, Layout::only(fields), |_| {})?
            .write("Relations", output);
    }
    each::list(job, finder, inputs, Layout::new(&[]), output)?;
    output.finish("Relations")
}
