//! Who did what to whom: subjects, verbs and objects, from a sentence's dependencies.

mod clauses;

mod tree;

use std::ops::Range;

use super::Command;
use super::job::Job;
use crate::driver::{Extractor, Found};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::layers::Layer;
use crate::model::Decoder;
use crate::options::options;
use crate::sentence::Sentence;
use crate::sentence::{covered, ends};
use clauses::Triple;
use tree::Tree;

options! {
    /// The command `relations`.
    pub struct RelationOptions {
        /// Give each distinct value once, with its count and its documents
        count: bool,
    }
}

record! {
    /// A verb, with one of its subjects and one of its objects.
    pub struct Relation {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize => minor,
        /// Who acts, in the active voice.
        subject: String,
        /// The verb as it is written, with any particle.
        verb: String,
        /// What is acted on.
        object: String,
        /// The head word of the subject.
        subject_head: String => minor,
        /// The verb's dictionary form.
        lemma: String => minor,
        /// The head word of the object.
        object_head: String => minor,
        /// The word before the object, if that is not a direct one.
        preposition: String,
        /// Whether the sentence says that it does not happen.
        negated: bool,
        /// Where the verb starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
    }
}

impl Command for RelationOptions {
    type Record = Relation;
    const NAME: &str = "relations";
    const COUNTED: &[&str] = &[
        "subject_head",
        "lemma",
        "object_head",
        "preposition",
        "negated",
    ];
    const SUMMARY: &str = "Find who did what to whom: subjects, verbs and objects";
    const EXAMPLES: &str =
        "chunkfst relations news/ -o who-did-what.csv\nchunkfst relations reviews.csv --count";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let finder = || RelationFinder {
            decoder: job
                .decoder(&[Layer::Tags])
                .lemmas(job.model.has_lemmas())
                .parse(true),
            offsets: Vec::new(),
        };
        if self.count {
            let counted = Columns::only(Self::COUNTED);
            return job
                .count(inputs, &finder, counted)?
                .write("Relations", output);
        }
        job.list(inputs, &finder, Columns::without(&[]), output)?;
        output.finish("Relations")
    }
}

struct RelationFinder {
    decoder: Decoder,
    offsets: Vec<Range<usize>>,
}

impl Extractor for RelationFinder {
    type Record = Relation;
    type Finding = ();

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        // A treebank's own trees serve whatever its language and its tags.
        if !sentence.layers.given().has(Layer::Heads) {
            self.decoder.decode(sentence)?;
        }
        sentence.character_ranges(&mut self.offsets);
        let tree = Tree::new(sentence);
        let rows = clauses::triples(&tree).into_iter();
        found
            .records
            .extend(rows.map(|triple| Relation::new(triple, &tree, &self.offsets)));
        Ok(())
    }
}

impl Relation {
    fn new(triple: Triple, tree: &Tree, offsets: &[Range<usize>]) -> Relation {
        let sentence = tree.sentence;
        let word = |index: Option<usize>| index.map_or("", |index| sentence.word(index)).to_owned();
        let phrase = |index: Option<usize>| {
            index.map_or_else(String::new, |index| {
                sentence.text_of(tree.phrase(index)).into_owned()
            })
        };
        let Triple { verb, particle, .. } = triple;
        let (start, end) = ends(covered(
            offsets,
            verb..verb + 1 + usize::from(particle == Some(verb + 1)),
        ));
        Relation {
            doc: sentence.doc(),
            sentence: sentence.origin.index,
            subject: phrase(triple.subject),
            verb: match particle {
                Some(particle) => format!("{} {}", sentence.word(verb), sentence.word(particle)),
                None => word(Some(verb)),
            },
            object: phrase(triple.object),
            subject_head: word(triple.subject),
            lemma: sentence
                .label(Layer::Lemmas, verb)
                .unwrap_or(sentence.word(verb))
                .to_lowercase(),
            object_head: word(triple.object),
            preposition: triple.preposition,
            negated: triple.negated,
            start,
            end,
        }
    }
}
