//! Finding the direct quotations of a document, and the cue that says whose each is.

use std::ops::Range;

use crate::extract::identity::Mention;
use crate::extract::speech::QuoteMarks;
use crate::text::is_dash;

/// A quotation with no verb of its own is given to a speaker at most so many sentences before it.
const NEAR: usize = 3;

/// Some tokens of a sentence.
#[derive(Clone)]
pub(super) struct Words {
    pub tokens: Range<usize>,
    pub text: String,
    pub place: Option<Range<usize>>,
}

pub(super) struct Cue {
    pub verb: Words,
    pub speaker: Words,
    pub speaker_head: usize,
    pub content: Option<Words>,
}

/// What one sentence has of speech.
pub(super) struct Speech {
    pub index: usize,
    pub starts_paragraph: bool,
    pub marks: QuoteMarks,
    /// The words before the first mark, and those after each.
    pub stretches: Vec<Option<Words>>,
    /// All its words, if its marks are single ones.
    pub whole: Option<Words>,
    pub cues: Vec<Cue>,
    pub mentions: Vec<Mention>,
}

/// What stands between two quotation marks. Its sentences are places in their section.
pub(super) struct Quotation {
    pub sentences: Range<usize>,
    pub pieces: Vec<Words>,
}

/// Takes the single marks out of the `sentences` that lie inside a quotation in double ones.
pub(super) fn drop_inner_marks(sentences: &mut [Speech]) {
    let mut is_in_double = false;
    for speech in sentences {
        is_in_double &= !speech.starts_paragraph;
        if speech.marks.are_inner(&mut is_in_double) {
            (speech.marks, speech.stretches) = (QuoteMarks::default(), vec![speech.whole.take()]);
        }
    }
}

/// The quotations of `sentences`, and for each sentence whether it starts inside one. A quotation goes on over the end of a
/// paragraph only if the next one opens it again.
pub(super) fn quotations(sentences: &[Speech]) -> (Vec<Quotation>, Vec<bool>) {
    let (mut all, mut starts_open) = (Vec::new(), Vec::new());
    let mut open: Option<Quotation> = None;
    for (at, speech) in sentences.iter().enumerate() {
        if speech.starts_paragraph && speech.marks.all.first() != Some(&(0, true)) {
            open = None;
        }
        starts_open.push(open.is_some());
        let marks = [None].into_iter().chain(speech.marks.all.iter().map(Some));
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

/// The `quotations` that have a cue, with it and its sentence. Those that one speaker interrupts are joined.
pub(super) fn attributed<'s>(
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
    // A signature is for the quotation that it follows, and for no other.
    let is_signature = |cue: &(usize, &Cue)| is_dash(&cue.1.verb.text);
    let follows =
        |cue: &(usize, &Cue)| cue.1.verb.tokens.start == if cue.0 == last { end + 1 } else { 0 };
    let mut later = (last..sentences.len()).take(2).flat_map(&cues);
    if let Some(signature) = later.find(|cue| is_signature(cue) && follows(cue)) {
        return Some(signature);
    }
    let cues = |at: usize| Vec::from_iter(cues(at).into_iter().filter(|cue| !is_signature(cue)));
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
    let is_whole = first < last
        || (text.ends_with([',', '.', '!', '?', '，', '。', '！', '？'])
            && (start == 1 || end - start > 4));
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
