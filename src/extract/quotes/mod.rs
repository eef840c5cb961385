//! Who said what: direct quotations, and reported speech.

mod attribution;

use std::ops::Range;

use super::Command;
use super::identity::{Form, Mention, NamingParser, is_about, name_at, naming_word};
use super::job::Job;
use super::speech::{self, QuoteMarks};
use crate::driver::{Extractor, Found, Section};
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Columns, Output, record};
use crate::model::Decoder;
use crate::options::options;
use crate::sentence::{Sentence, covered, ends};
use crate::text::on_one_line;
use crate::text::{has_blank_line, is_dash, with_single_spaces};
use attribution::{Cue, Speech, Words, attributed, drop_inner_marks, quotations};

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
        let finder = |job| {
            Ok(QuoteFinder {
                options: self,
                parser: NamingParser::new(job),
            })
        };
        job.list(inputs, &finder, Columns::all(), output)?;
        output.finish("Quotations")
    }
}

struct QuoteFinder<'o> {
    options: &'o QuoteOptions,
    parser: NamingParser<'o>,
}

impl Extractor for QuoteFinder<'_> {
    type Record = Quote;
    type Finding = Speech;
    const HAS_PASS: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        Some(&mut self.parser.decoder)
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let (tree, mentions) = self.parser.parse(sentence)?;
        let sentence = tree.sentence;
        let words = |tokens: Range<usize>| Words {
            text: on_one_line(&sentence.text_of(tokens.clone())).into_owned(),
            place: covered(&self.parser.mentions.offsets, tokens.clone()),
            tokens,
        };
        let marks = QuoteMarks::of(sentence);
        let signatures = mentions.iter().filter_map(|mention| {
            signature(mention, sentence).or_else(|| label(mention, sentence, &marks))
        });
        let cues = speech::cues(&tree, &marks)
            .into_iter()
            .chain(signatures)
            .map(|cue| {
                let speaker_head = naming_word(&tree, &mentions, cue.speaker);
                let [own, named] = [cue.speaker, speaker_head].map(|head| tree.phrase(head));
                let speaker = words(own.start.min(named.start)..own.end.max(named.end));
                Cue {
                    verb: words(cue.verb..cue.verb + 1),
                    speaker,
                    speaker_head,
                    content: cue.content.filter(|it| !it.is_empty()).map(words),
                }
            });
        let starts = [0]
            .into_iter()
            .chain(marks.all.iter().map(|mark| mark.0 + 1));
        let stretches = starts
            .zip(marks.all.iter().map(|mark| mark.0).chain([sentence.len()]))
            .map(|(start, end)| (start < end).then(|| words(start..end)));
        let (stretches, cues) = (stretches.collect(), cues.collect());
        let starts_paragraph = sentence.origin.index == 0
            || has_blank_line(&sentence.origin.gap)
            || sentence.origin.gap.starts_with('\n');
        found.findings.push(Speech {
            index: sentence.origin.index,
            starts_paragraph,
            whole: marks.are_single.then(|| words(0..sentence.len())),
            marks,
            stretches,
            cues,
            mentions,
        });
        Ok(())
    }

    fn pass(&mut self, mut section: Section<Speech>, records: &mut Vec<Quote>) -> Result<()> {
        self.parser.resolver.resolve(
            section
                .findings
                .iter_mut()
                .flat_map(|speech| &mut speech.mentions)
                .collect(),
            section.is_last,
        );
        drop_inner_marks(&mut section.findings);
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

/// A name after a dash, which signs the quotation before it.
fn signature(mention: &Mention, sentence: &Sentence) -> Option<speech::Cue> {
    let dash = mention.tokens.start.checked_sub(1)?;

    let ends_sentence = mention.tokens.end + 1 >= sentence.len()
        || matches!(sentence.word(mention.tokens.end), "," | "“" | "\"");
    let follows_quotation = dash == 0 || matches!(sentence.word(dash - 1), "”" | "\"");
    let cue = speech::Cue {
        verb: dash,
        speaker: mention.tokens.start,
        content: None,
    };
    (mention.form == Form::Name
        && is_dash(sentence.word(dash))
        && ends_sentence
        && follows_quotation)
        .then_some(cue)
}

/// A name and a colon at the start of a sentence, before a quotation.
fn label(mention: &Mention, sentence: &Sentence, marks: &QuoteMarks) -> Option<speech::Cue> {
    let colon = mention.tokens.end;
    let is_label = mention.form == Form::Name
        && mention.tokens.start == 0
        && marks.all.first() == Some(&(colon + 1, true))
        && matches!(sentence.word(colon), ":" | "：");
    is_label.then_some(speech::Cue {
        verb: colon,
        speaker: 0,
        content: None,
    })
}

fn quote(pieces: &[Words], cue: &Cue, speech: &Speech) -> Quote {
    let text = with_single_spaces(
        &Vec::from_iter(pieces.iter().map(|piece| piece.text.as_str())).join("\n"),
    );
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
