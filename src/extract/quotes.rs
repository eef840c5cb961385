//! Who said what: direct quotations, and reported speech.

use std::ops::Range;

use super::Command;
use super::identity::{Form, Mention, MentionFinder, Resolver, is_about, name_at};
use super::job::Job;
use super::speech::{self, QuoteMarks};
use super::tree::Tree;
use crate::driver::{Extractor, Found, Section};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, on_one_line, record};
use crate::model::Decoder;
use crate::options::options;
use crate::sentence::{Sentence, covered, ends};
use crate::text::has_blank_line;

/// A quotation with no verb of its own is given to a speaker at most so many sentences before it.
const NEAR: usize = 3;

options! {
    /// The command `quotes`.
    pub struct QuoteOptions {
        /// Keep only what this speaker says, by any words of the name
        about: Option<String>,
    }
}

record! {
    /// Something that someone says.
    pub struct Quote {
        /// The name of its document.
        doc: String,
        /// The index of the sentence in which it starts.
        sentence: usize => minor,
        /// Who says it, as the text has that.
        speaker: String,
        /// The speaker's one name in that document, if that is sure.
        speaker_name: Option<String>,
        /// The word for the saying.
        verb: String,
        /// What is said, without its quotation marks.
        quote: String,
        /// Whether those are the speaker's very words.
        direct: bool,
        /// Where the quote starts, in code points, if the document is raw text.
        start: Option<usize> as Offset => minor,
        /// Where it ends.
        end: Option<usize> as Offset => minor,
        /// Where the words for the speaker start.
        speaker_start: Option<usize> as Offset => minor,
        /// Where they end.
        speaker_end: Option<usize> as Offset => minor,
    }
}

impl Command for QuoteOptions {
    type Record = Quote;
    const NAME: &str = "quotes";
    const SUMMARY: &str = "Find who said what, in direct and in reported speech";
    const EXAMPLES: &str =
        "chunkfst quotes news/ --about Merkel\nchunkfst quotes minutes.pdf -o quotes.csv";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let finder = |job| Ok(QuoteFinder::new(self, job));
        job.list(inputs, &finder, Columns::without(&[]), output)?;
        output.finish("Quotations")
    }
}

/// Some tokens of a sentence.
#[derive(Clone)]
struct Words {
    tokens: Range<usize>,
    text: String,
    place: Option<Range<usize>>,
}

struct Cue {
    verb: Words,
    speaker: Words,
    speaker_head: usize,
    content: Option<Words>,
}

/// What one sentence has of speech.
struct Speech {
    index: usize,
    starts_paragraph: bool,
    marks: QuoteMarks,
    /// The words before the first mark, and those after each.
    stretches: Vec<Option<Words>>,
    cues: Vec<Cue>,
    mentions: Vec<Mention>,
}

/// What stands between two quotation marks. Its sentences are places in their section.
struct Quotation {
    sentences: Range<usize>,
    pieces: Vec<Words>,
}

struct QuoteFinder<'o> {
    options: &'o QuoteOptions,
    decoder: Decoder,
    mentions: MentionFinder<'o>,
    resolver: Resolver,
}

impl<'o> QuoteFinder<'o> {
    fn new(options: &'o QuoteOptions, job: &'o Job) -> Self {
        QuoteFinder {
            options,
            decoder: job.parser_with_entities(),
            mentions: MentionFinder::new(job.model.text_rules(), None),
            resolver: Resolver::new(&job.model),
        }
    }
}

impl Extractor for QuoteFinder<'_> {
    type Record = Quote;
    type Finding = Speech;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        super::tree::parse(&mut self.decoder, sentence)?;
        let tree = Tree::new(sentence);
        let mentions = self.mentions.find(sentence, Some(&tree));
        let words = |tokens: Range<usize>| Words {
            text: on_one_line(&sentence.text_of(tokens.clone())).into_owned(),
            place: covered(&self.mentions.offsets, tokens.clone()),
            tokens,
        };
        let signatures = mentions
            .iter()
            .filter_map(|mention| signature(mention, sentence));
        let cues = speech::cues(&tree)
            .into_iter()
            .chain(signatures)
            .map(|cue| {
                // In `the manager, Ann Berg, said`, the name tells more than the noun.
                let is_name = |token: &usize| {
                    mentions
                        .iter()
                        .any(|it| it.form == Form::Name && it.tokens.contains(token))
                };
                let beside = tree
                    .all(cue.speaker, "appos")
                    .chain(tree.all(cue.speaker, "flat"))
                    .find(is_name);
                let speaker_head = beside
                    .filter(|_| !is_name(&cue.speaker))
                    .unwrap_or(cue.speaker);
                let [own, named] = [cue.speaker, speaker_head].map(|head| tree.phrase(head));
                let speaker = words(own.start.min(named.start)..own.end.max(named.end));
                Cue {
                    verb: words(cue.verb..cue.verb + 1),
                    speaker,
                    speaker_head,
                    content: cue.content.filter(|it| !it.is_empty()).map(words),
                }
            });
        let marks = QuoteMarks::of(sentence);
        let starts = [0].into_iter().chain(marks.0.iter().map(|mark| mark.0 + 1));
        let stretches = starts
            .zip(marks.0.iter().map(|mark| mark.0).chain([sentence.len()]))
            .map(|(start, end)| (start < end).then(|| words(start..end)));
        let (stretches, cues) = (stretches.collect(), cues.collect());
        let starts_paragraph = sentence.origin.index == 0
            || has_blank_line(&sentence.origin.gap)
            || sentence.origin.gap.starts_with('\n');
        found.findings.push(Speech {
            index: sentence.origin.index,
            starts_paragraph,
            marks,
            stretches,
            cues,
            mentions,
        });
        Ok(())
    }

    fn pass(&mut self, mut section: Section<Speech>, records: &mut Vec<Quote>) -> Result<()> {
        self.resolver.resolve(
            section
                .findings
                .iter_mut()
                .flat_map(|speech| &mut speech.mentions)
                .collect(),
            section.is_last,
        );
        let (sentences, mut quotes) = (&section.findings, Vec::new());
        let (quotations, starts_open) = quotations(sentences);
        let own_cues = |at: usize| {
            let speech = &sentences[at];
            let is_outside = |cue: &&Cue| {
                !speech
                    .marks
                    .is_open_at(cue.verb.tokens.start, starts_open[at])
            };
            Vec::from_iter(speech.cues.iter().filter(is_outside).map(|cue| (at, cue)))
        };
        let direct = attributed(quotations, sentences, own_cues);
        let used = hashbrown::HashSet::<_>::from_iter(
            direct
                .iter()
                .filter(|(own, cue)| own.sentences.contains(&cue.0))
                .map(|(_, cue)| std::ptr::from_ref(cue.1)),
        );
        for (quotation, (at, cue)) in &direct {
            quotes.push(Quote {
                sentence: sentences[quotation.sentences.start].index,
                direct: true,
                ..quote(&quotation.pieces, cue, &sentences[*at])
            });
        }
        for (at, cue) in (0..sentences.len())
            .flat_map(own_cues)
            .filter(|cue| !used.contains(&std::ptr::from_ref(cue.1)))
        {
            quotes.extend(
                cue.content
                    .as_ref()
                    .map(|content| quote(std::slice::from_ref(content), cue, &sentences[at])),
            );
        }
        quotes.sort_by_key(|quote| (quote.sentence, quote.start));
        quotes.retain(|quote| {
            self.options.about.as_ref().is_none_or(|wanted| {
                is_about(
                    quote.speaker_name.as_deref().or(Some(&quote.speaker)),
                    wanted,
                )
            })
        });
        records.extend(quotes.into_iter().map(|quote| Quote {
            doc: section.document.name.clone(),
            ..quote
        }));
        Ok(())
    }
}

/// The `quotations` that have a cue, with it and its sentence. Those that one speaker interrupts are joined.
fn attributed<'s>(
    quotations: Vec<Quotation>,
    sentences: &'s [Speech],
    own_cues: impl Fn(usize) -> Vec<(usize, &'s Cue)> + Copy,
) -> Vec<(Quotation, (usize, &'s Cue))> {
    let mut direct: Vec<(Quotation, (usize, &Cue))> = Vec::new();
    for quotation in quotations {
        let Some(cue) = cue_of(&quotation, sentences, own_cues) else {
            continue;
        };
        match direct.last_mut() {
            // The speaker may stand inside the quotation.
            Some((last, (_, own)))
                if std::ptr::eq(*own, cue.1) && goes_on(last, &quotation, sentences) =>
            {
                last.sentences.end = quotation.sentences.end;
                last.pieces.extend(quotation.pieces);
            }
            _ => direct.push((quotation, cue)),
        }
    }
    direct
}

/// Whether `next` starts in the sentence where `last` ends, or opens the following one of that paragraph.
fn goes_on(last: &Quotation, next: &Quotation, sentences: &[Speech]) -> bool {
    let start = next.sentences.start;
    last.sentences.end == start + 1
        || (last.sentences.end == start && !sentences[start].starts_paragraph)
}

/// A name after a dash, which signs the quotation before it.
fn signature(mention: &Mention, sentence: &Sentence) -> Option<speech::Cue> {
    let dash = mention.tokens.start.checked_sub(1)?;
    let is_dash = matches!(sentence.word(dash), "—" | "―" | "–" | "--");
    let ends_sentence =
        mention.tokens.end + 1 >= sentence.len() || sentence.word(mention.tokens.end) == ",";
    let follows_quotation = dash == 0 || matches!(sentence.word(dash - 1), "”" | "\"");
    let cue = speech::Cue {
        verb: dash,
        speaker: mention.tokens.start,
        content: None,
    };
    (mention.form == Form::Name && is_dash && ends_sentence && follows_quotation).then_some(cue)
}

fn quote(pieces: &[Words], cue: &Cue, speech: &Speech) -> Quote {
    let text = Vec::from_iter(pieces.iter().map(|piece| piece.text.as_str())).join(" ");
    let bare = text.strip_suffix(',').unwrap_or(&text);
    let (speaker_start, speaker_end) = ends(cue.speaker.place.clone());
    Quote {
        sentence: speech.index,
        speaker: cue.speaker.text.clone(),
        speaker_name: name_at(&speech.mentions, Some(cue.speaker_head)),
        verb: cue.verb.text.clone(),
        start: pieces[0].place.as_ref().map(|place| place.start),
        end: pieces[pieces.len() - 1]
            .place
            .as_ref()
            .map(|place| place.end - (text.len() - bare.len())),
        quote: bare.to_owned(),
        speaker_start,
        speaker_end,
        ..Quote::default()
    }
}

/// The quotations of `sentences`, and for each sentence whether it starts inside one. A quotation goes on over the end of a
/// paragraph only if the next one opens it again.
fn quotations(sentences: &[Speech]) -> (Vec<Quotation>, Vec<bool>) {
    let (mut all, mut starts_open) = (Vec::new(), Vec::new());
    let mut open: Option<Quotation> = None;
    for (at, speech) in sentences.iter().enumerate() {
        if speech.starts_paragraph && speech.marks.0.first() != Some(&(0, true)) {
            open = None;
        }
        starts_open.push(open.is_some());
        let marks = [None].into_iter().chain(speech.marks.0.iter().map(Some));
        for (mark, stretch) in marks.zip(&speech.stretches) {
            match mark {
                Some(&(token, true)) if token > 0 || open.is_none() => {
                    open = Some(Quotation {
                        sentences: at..at + 1,
                        pieces: Vec::new(),
                    })
                }
                Some((_, false)) => all.extend(open.take().filter(|own| !own.pieces.is_empty())),
                _ => {}
            }
            if let Some((own, stretch)) = open.as_mut().zip(stretch.as_ref()) {
                own.sentences.end = at + 1;
                own.pieces.push(stretch.clone());
            }
        }
    }
    (all, starts_open)
}

/// The cue that says whose `quotation` is, with the place of its sentence. `cues` gives those of a sentence that are in no quotation.
fn cue_of<'s>(
    quotation: &Quotation,
    sentences: &'s [Speech],
    cues: impl Fn(usize) -> Vec<(usize, &'s Cue)>,
) -> Option<(usize, &'s Cue)> {
    let (first, last) = (quotation.sentences.start, quotation.sentences.end - 1);
    let (start, end) = (
        quotation.pieces[0].tokens.start,
        quotation.pieces[quotation.pieces.len() - 1].tokens.end,
    );
    let before = cues(first)
        .into_iter()
        .rfind(|cue| cue.1.verb.tokens.start < start);
    let after = cues(last)
        .into_iter()
        .find(|cue| cue.1.verb.tokens.start > end);
    // A few words inside reported speech are part of that, and a few words anywhere else are a name or a term.
    let is_part = |cue: &(usize, &Cue)| {
        cue.1.content.as_ref().is_some_and(|own| {
            first == last && own.tokens.contains(&start) && own.tokens.len() > 2 * (end - start)
        })
    };
    let text = &quotation.pieces[quotation.pieces.len() - 1].text;
    let is_whole =
        first < last || (text.ends_with([',', '.', '!', '?']) && (start == 1 || end - start > 4));
    let is_next_to = |cue: &(usize, &Cue)| {
        cue.1.verb.tokens.end + 2 >= start && cue.1.verb.tokens.start <= end + 6
    };
    let own = [
        after.filter(|_| start == 1 || before.is_none()),
        before,
        after,
    ]
    .into_iter()
    .flatten()
    .next();
    if let Some(own) = own {
        return (!is_part(&own) && (is_whole || end - start > 4 || is_next_to(&own)))
            .then_some(own);
    }
    let in_paragraph = (first.saturating_sub(NEAR)..first)
        .rev()
        .take_while(|&at| !sentences[at + 1].starts_paragraph);
    let next = (last + 1..sentences.len())
        .take(1)
        .filter(|&at| !sentences[at].starts_paragraph);
    let near = in_paragraph.chain(next).chain(first.checked_sub(1));
    near.filter(|_| is_whole && start == 1)
        .find_map(|at| cues(at).into_iter().next())
}
