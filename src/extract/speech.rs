//! Quotation marks, and the verbs that say who speaks.

use std::ops::Range;

use super::tree::Tree;
use crate::sentence::Sentence;

/// The quotation marks of a sentence: its double ones, or else its single ones.
#[derive(Clone, Default)]
pub(super) struct QuoteMarks {
    /// The token of each, and whether it opens.
    pub all: Vec<(usize, bool)>,
    pub are_single: bool,
}

impl QuoteMarks {
    pub fn of(sentence: &Sentence) -> QuoteMarks {
        let double = QuoteMarks::double(sentence);
        if double.is_empty() {
            let all = QuoteMarks::single(sentence);
            return QuoteMarks {
                are_single: !all.is_empty(),
                all,
            };
        }
        QuoteMarks {
            all: double,
            are_single: false,
        }
    }

    /// Most such marks are apostrophes. So one opens only before a capital, and closes only what is open or after punctuation.
    fn single(sentence: &Sentence) -> Vec<(usize, bool)> {
        let mut marks: Vec<(usize, bool)> = Vec::new();
        for token in
            (0..sentence.len()).filter(|&token| matches!(sentence.word(token), "'" | "‘" | "’"))
        {
            if token > 0 && sentence.touches_next(token - 1) {
                let is_after_stop = sentence.word(token - 1).ends_with([',', '.', '!', '?']);
                let may_be_owner = sentence.tag(token) == "POS" && !is_after_stop;
                if is_after_stop || (marks.last().is_some_and(|last| last.1) && !may_be_owner) {
                    marks.push((token, false));
                }
            } else if token + 1 < sentence.len()
                && sentence.touches_next(token)
                && sentence.word(token + 1).starts_with(char::is_uppercase)
            {
                marks.push((token, true));
            }
        }
        marks
    }

    fn double(sentence: &Sentence) -> Vec<(usize, bool)> {
        let mut marks: Vec<(usize, bool)> = Vec::new();
        let starts_word = |token: usize| {
            token < sentence.len()
                && sentence.touches_next(token - 1)
                && sentence.word(token).starts_with(char::is_alphanumeric)
        };
        for token in 0..sentence.len() {
            let touches_left = token > 0
                && sentence.touches_next(token - 1)
                && !matches!(sentence.word(token - 1), "(" | "[" | "—" | "--" | ":");
            let opens = match sentence.word(token) {
                // German closes with the marks that others open with, and may open with `»`.
                "“" | "«" if touches_left && !starts_word(token + 1) => false,
                "»" if !touches_left && starts_word(token + 1) => true,
                "“" | "``" | "„" | "«" | "「" => true,
                "”" | "''" | "»" | "」" => false,
                "\"" if touches_left || token + 1 == sentence.len() => false,
                "\"" => sentence.touches_next(token) || marks.last().is_none_or(|last| !last.1),
                _ => continue,
            };
            marks.push((token, opens));
        }
        marks
    }

    /// Whether they lie inside a quotation that others have opened. `is_in_double` is carried from sentence to sentence.
    pub fn are_inner(&self, is_in_double: &mut bool) -> bool {
        if !self.are_single {
            *is_in_double = self.is_open_at(usize::MAX, *is_in_double);
        }
        self.are_single && *is_in_double
    }

    /// Whether `token` lies in a quotation, as far as its own sentence shows.
    pub fn enclose(&self, token: usize) -> bool {
        self.is_open_at(token, self.all.first().is_some_and(|first| !first.1))
    }

    /// Whether `token` lies in a quotation, given whether one `was_open` at the start of the sentence.
    pub fn is_open_at(&self, token: usize, was_open: bool) -> bool {
        self.all[..self.all.partition_point(|mark| mark.0 < token)]
            .last()
            .map_or(was_open, |mark| mark.1)
    }
}

/// A verb of speech, or `according to`.
pub(super) struct Cue {
    pub verb: usize,
    /// The head of the phrase for who speaks.
    pub speaker: usize,
    /// The clause that says what, if it has one in this sentence.
    pub content: Option<Range<usize>>,
}

/// The cues of a sentence, in order.
pub(super) fn cues(tree: &Tree, marks: &QuoteMarks) -> Vec<Cue> {
    let cue = |word: usize| according_to(tree, word).or_else(|| saying(tree, marks, word));
    (0..tree.sentence.len()).filter_map(cue).collect()
}

/// As in `It failed, according to Holt.`
pub(super) fn according_to(tree: &Tree, word: usize) -> Option<Cue> {
    let verb = tree.listed_one(word, "case", "according")?;
    Some(Cue {
        verb,
        speaker: word,
        content: beside(tree, tree.head(word)?, word),
    })
}

/// The larger part of the clause of `head` that lies on one side of its dependent `aside`.
fn beside(tree: &Tree, head: usize, aside: usize) -> Option<Range<usize>> {
    let (whole, own) = (tree.subtree(head), tree.subtree(aside));
    let parts = [whole.start..own.start, own.end..whole.end]
        .map(|part| tree.trimmed(part.start..part.end.max(part.start)));
    match parts {
        [before, after] if before.len() > 1 && after.len() > 1 => Some(whole),
        parts => parts
            .into_iter()
            .max_by_key(Range::len)
            .filter(|part| part.len() > 1),
    }
}

fn saying(tree: &Tree, marks: &QuoteMarks, verb: usize) -> Option<Cue> {
    if tree.tag(verb) != "VERB"
        || !tree.is("speech", verb)
        || tree
            .dependents(verb)
            .any(|it| tree.has_subtype(it, ":pass"))
    {
        return None;
    }
    // In `a witness, who asked not to be named, said`, only the last verb says whose the words are.
    let is_remark = tree.has_subtype(verb, ":relcl") && tree.one(verb, "xcomp").is_some();
    if is_remark || is_unsaid(tree, verb) {
        return None;
    }
    let own_content = tree.one(verb, "ccomp").map(|clause| {
        let tokens = tree.subtree(clause);
        let is_mark =
            tree.one(clause, "mark") == Some(tokens.start) && tree.is("that", tokens.start);
        tokens.start + usize::from(is_mark)..tokens.end
    });
    let is_aside = tree.relation(verb) == "parataxis";
    let content = own_content.or_else(|| beside(tree, tree.head(verb).filter(|_| is_aside)?, verb));
    Some(Cue {
        verb,
        speaker: speaker(tree, marks, verb)?,
        content,
    })
}

/// Whether nothing was said after all, as in `did not say` and `declined to say`.
fn is_unsaid(tree: &Tree, verb: usize) -> bool {
    let is_negated = |word: usize| {
        tree.dependents(word)
            .any(|it| tree.is_negation(it) && matches!(tree.relation(it), "advmod" | "aux"))
    };
    let above = tree.head(verb).filter(|_| tree.relation(verb) == "xcomp");
    is_negated(verb) || above.is_some_and(|head| tree.is("fail", head) || is_negated(head))
}

/// Who says `verb`. A subject that is a verb, or that lies in the quotation, is the parser's mistake.
fn speaker(tree: &Tree, marks: &QuoteMarks, verb: usize) -> Option<usize> {
    let is_outside = |word: usize| marks.enclose(word) == marks.enclose(verb);
    let is_noun =
        |&word: &usize| matches!(tree.tag(word), "NOUN" | "PROPN" | "PRON") && is_outside(word);
    let parsed = subject(tree, verb).filter(|&word| is_outside(word) && tree.tag(word) != "VERB");
    if parsed.is_some() || marks.all.is_empty() {
        return parsed;
    }
    // Beside a quotation, the speaker stands right before the verb or soon after it.
    let after = (verb + 1..tree.sentence.len())
        .take(3)
        .take_while(|&word| tree.relation(word) != "case");
    let word = verb.checked_sub(1).into_iter().chain(after).find(is_noun)?;
    let in_phrase = |&word: &usize| {
        tree.head(word).filter(|head| {
            is_noun(head) && tree.phrase(*head).contains(&word) && tree.one(word, "case").is_none()
        })
    };
    std::iter::successors(Some(word), in_phrase).last()
}

/// The subject of `verb`: its own, or that of a clause above it. In `said Holt`, the parser may take that for an object.
fn subject(tree: &Tree, verb: usize) -> Option<usize> {
    let inverted = || {
        tree.one(verb, "obj")
            .filter(|_| verb > 0 && tree.relation(verb - 1) == "punct")
    };
    let mut word = verb;
    for _ in 0..4 {
        let is_relative =
            |&subject: &usize| tree.has_subtype(word, ":relcl") && tree.is("relative", subject);
        match (
            tree.one(word, "nsubj").or_else(inverted),
            tree.relation(word),
        ) {
            (Some(subject), _) if !is_relative(&subject) => return Some(subject),
            (_, "acl") => return tree.head(word),
            (_, "conj" | "advcl" | "xcomp" | "parataxis") => word = tree.head(word)?,
            _ => return None,
        }
    }
    None
}
