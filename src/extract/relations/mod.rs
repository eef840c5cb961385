//! Who did what to whom: subjects, verbs and objects, from a sentence's dependencies.

mod clauses;

mod stance;

use crate::text::characters::is_unspaced;
use std::ops::Range;

use super::Command;
use super::identity::{Mention, NamingParser, is_about, name_at, naming_word};
use super::job::Job;
use super::speech::QuoteMarks;
use crate::driver::{Extractor, Found, Section};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::text::has_blank_line;
pub(super) use clauses::preposition;
use stance::Claim;
pub use stance::Stance;

use super::tree::Tree;
use crate::model::Decoder;
use crate::options::options;
use crate::sentence::Sentence;
use crate::sentence::{covered, ends};
use clauses::Triple;

options! {
    /// The command `relations`.
    pub struct RelationOptions {
        /// Give each distinct value once, with its count and its documents
        count: bool,
        /// Keep only these: fact, reported, required, possible, conditional, asked
        stance: Vec<Stance> => shown_as("KIND,..."),
        /// Keep only the rows with this name at either end, by any of its words
        about: Option<String>,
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
        verb: String => minor,
        /// What is acted on.
        object: String,
        /// The head word of the subject.
        subject_head: String => minor,
        /// The verb's dictionary form.
        lemma: String => minor,
        /// The head word of the object.
        object_head: String => minor,
        /// The word before the object, if that is not a direct one.
        preposition: String => in_place_of("verb"),
        /// Whether the sentence says that it does not happen.
        negated: bool,
        /// Where the verb starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
        /// The verb with the words that make the row true, such as `refused to sign`.
        predicate: String => in_place_of("verb"),
        /// How the text puts it forward: see [`Stance`].
        stance: String,
        /// The words on which that depends, such as `Holt denied`.
        under: String,
        /// A clause that is its object.
        clause: String,
        /// The one name of the subject in its document, if it has one.
        subject_name: Option<String> => minor,
        /// That of the object.
        object_name: Option<String> => minor,
        /// Where the subject starts.
        subject_start: Option<usize> as Offset => minor,
        /// Where it ends.
        subject_end: Option<usize> as Offset => minor,
        /// Where the object starts.
        object_start: Option<usize> as Offset => minor,
        /// Where it ends.
        object_end: Option<usize> as Offset => minor,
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
        "stance",
    ];
    const SUMMARY: &str = "Find who did what to whom: subjects, verbs and objects";
    const EXAMPLES: &str =
        "chunkfst relations news/ -o who-did-what.csv\nchunkfst relations reviews.csv --count";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let finder = |job| {
            Ok(RelationFinder {
                options: self,
                parser: NamingParser::new(job),
            })
        };
        if self.count {
            let counted = Columns::only(Self::COUNTED);
            return job
                .count(inputs, &finder, counted)?
                .write("Relations", output);
        }
        job.list(inputs, &finder, Columns::all(), output)?;
        output.finish("Relations")
    }
}

struct RelationFinder<'o> {
    options: &'o RelationOptions,
    parser: NamingParser<'o>,
}

/// The rows of a sentence, which wait for the names of their ends.
struct Unnamed {
    /// Each with its triple, whose ends are the words that name them.
    rows: Vec<(Relation, Triple)>,
    mentions: Vec<Mention>,
    marks: QuoteMarks,
    starts_paragraph: bool,
}

impl Extractor for RelationFinder<'_> {
    type Record = Relation;
    type Finding = Unnamed;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.parser.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let (tree, mentions) = self.parser.parse(sentence)?;
        let sentence = tree.sentence;
        let (triples, claims) = clauses::triples(&tree);
        let row = |triple: Triple| {
            let claim = &claims[triple.predicate];
            let row = Relation::new(&triple, claim, &tree, &self.parser.mentions.offsets);
            let [subject, object] = [triple.subject, triple.object]
                .map(|head| Some(naming_word(&tree, &mentions, head?)));
            (
                row,
                Triple {
                    subject,
                    object,
                    ..triple
                },
            )
        };
        found.findings.push(Unnamed {
            rows: triples.into_iter().map(row).collect(),
            mentions,
            marks: QuoteMarks::of(sentence),
            starts_paragraph: sentence.origin.gap.contains(['\n', '\u{2029}'])
                && (has_blank_line(&sentence.origin.gap) || matches!(sentence.word(0), "\"" | "'")),
        });
        Ok(())
    }

    fn pass(&mut self, mut section: Section<Unnamed>, records: &mut Vec<Relation>) -> Result<()> {
        self.parser.resolver.resolve(
            section
                .findings
                .iter_mut()
                .flat_map(|own| &mut own.mentions)
                .collect(),
            section.is_last,
        );
        let (mut is_open, mut is_in_double) = (false, false);
        for Unnamed {
            rows,
            mentions,
            mut marks,
            starts_paragraph,
        } in section.findings
        {
            is_open &= !starts_paragraph;
            is_in_double &= !starts_paragraph;
            if marks.are_inner(&mut is_in_double) {
                marks.all.clear();
            }
            for (mut row, triple) in rows {
                [row.subject_name, row.object_name] =
                    [triple.subject, triple.object].map(|head| name_at(&mentions, head));
                // What stands in quotation marks is not the writer's own claim.
                if row.stance == Stance::Fact.name() && marks.is_open_at(triple.verb, is_open) {
                    row.stance = Stance::Reported.to_string();
                }
                records.extend(self.options.keeps(&row).then_some(row));
            }
            is_open = marks.is_open_at(usize::MAX, is_open);
        }
        Ok(())
    }
}

impl RelationOptions {
    fn keeps(&self, row: &Relation) -> bool {
        let has_name = |wanted: &String| {
            is_about(row.subject_name.as_deref(), wanted)
                || is_about(row.object_name.as_deref(), wanted)
        };
        (self.stance.is_empty() || self.stance.iter().any(|stance| stance.name() == row.stance))
            && self.about.as_ref().is_none_or(has_name)
    }
}

impl Relation {
    fn new(triple: &Triple, claim: &Claim, tree: &Tree, offsets: &[Range<usize>]) -> Relation {
        let (sentence, &Triple { verb, particle, .. }) = (tree.sentence, triple);
        let word = |index: Option<usize>| index.map_or("", |index| sentence.word(index)).to_owned();
        let tokens_of = |head: usize| {
            if tree.relation(head) == "csubj" && head != triple.predicate {
                tree.subtree(head)
            } else {
                tree.phrase(head)
            }
        };
        let [subject, object] = [triple.subject, triple.object].map(|head| head.map(tokens_of));
        let text = |tokens: Option<Range<usize>>| {
            tokens.map_or_else(String::new, |tokens| sentence.text_of(tokens).into_owned())
        };
        let place =
            |tokens: Option<Range<usize>>| ends(tokens.and_then(|tokens| covered(offsets, tokens)));
        let (start, end) = place(Some(
            verb..verb + 1 + usize::from(particle == Some(verb + 1)),
        ));
        let [(subject_start, subject_end), (object_start, object_end)] =
            [subject.clone(), object.clone()].map(place);
        let clause = clause_of(triple, tree);
        let (stance, under) = match triple.choice {
            Some(or) if claim.stance == Stance::Fact && !triple.negated => {
                (Stance::Possible, &[or][..])
            }
            _ => (claim.stance, &claim.under[..]),
        };
        Relation {
            doc: sentence.doc(),
            sentence: sentence.origin.index,
            subject: text(subject),
            verb: joined(sentence, [verb].into_iter().chain(particle)),
            object: text(object),
            subject_head: word(triple.subject),
            lemma: tree.lemma(verb).to_lowercase(),
            object_head: word(triple.object),
            preposition: triple.preposition.clone(),
            negated: triple.negated,
            predicate: predicate(triple, claim, tree),
            stance: stance.name().to_owned(),
            under: joined(sentence, under.iter().copied()),
            clause: text(clause.map(|clause| tree.subtree(clause))),
            subject_name: None,
            object_name: None,
            start,
            end,
            subject_start,
            subject_end,
            object_start,
            object_end,
        }
    }
}

/// The clause without which a row says something else: `wants Ann` is not `wants Ann to leave`.
fn clause_of(triple: &Triple, tree: &Tree) -> Option<usize> {
    let open = || {
        tree.all(triple.predicate, "xcomp")
            .find(|&it| Some(it) != triple.object)
    };
    tree.one(triple.predicate, "ccomp")
        .or_else(open)
        .filter(|_| triple.preposition.is_empty())
}

/// The words at `tokens`, with a space between them unless they touch in their sentence or their script has no spaces.
fn joined(sentence: &Sentence, tokens: impl Iterator<Item = usize>) -> String {
    let (mut text, mut last) = (String::new(), None);
    for token in tokens {
        let touches = last.is_none_or(|last| last + 1 == token && sentence.touches_next(last))
            || (text.ends_with(is_unspaced) && sentence.word(token).starts_with(is_unspaced));
        text.extend([if touches { "" } else { " " }, sentence.word(token)]);
        last = Some(token);
    }
    text
}

/// The verb of `triple` with its leading words. A passive that is turned round loses its `be`: `will be signed` is `will sign`.
fn predicate(triple: &Triple, claim: &Claim, tree: &Tree) -> String {
    let is_passive_helper = |&word: &usize| {
        triple.is_turned && matches!(tree.relation(word), "aux" | "cop") && tree.is("passive", word)
    };
    let mut words = Vec::from_iter(
        claim
            .leading
            .iter()
            .copied()
            .filter(|word| !is_passive_helper(word))
            .chain([triple.verb])
            .chain(triple.particle),
    );
    words.sort_unstable();
    let needs_lemma = triple.is_turned
        && claim
            .leading
            .iter()
            .any(|&word| is_passive_helper(&word) && tree.sentence.tag(word) == "VB");
    let text = joined(tree.sentence, words.into_iter());
    if needs_lemma {
        text.replacen(tree.sentence.word(triple.verb), tree.lemma(triple.verb), 1)
    } else {
        text
    }
}
