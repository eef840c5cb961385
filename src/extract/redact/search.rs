//! Finding what to mask: in each sentence, and then by what the whole document shows.

use super::people::{self, PERSON};

use super::addresses::{self, ADDRESS};
use super::piece::{Piece, piece_of};
use crate::error::Result;
use crate::extract::identity::{Form, Mention, Resolver, is_person};
use crate::extract::job::Job;
use crate::extract::lists::TermList;
use crate::extract::values::built_in_rules;
use crate::layers::Layer;
use crate::model::{Decoder, Model};
use crate::rewrite::Scanner;
use crate::sentence::Sentence;
use crate::text::Counts;
use crate::text::words::is_listed;

/// A number with so many digits that is no date or amount may identify someone.
const LONG_NUMBER: usize = 7;
/// The labels of long numbers that are written in groups.
const NUMBERS: [&str; 2] = ["CARD", "IBAN"];

pub(super) struct Searcher<'s> {
    pub decoder: Decoder,
    model: &'s Model,
    scanner: Scanner,
    resolver: Resolver,
    labels: &'s [String],
    /// Whether all of those are among the usual ones.
    wants_usual_labels: bool,
    list: Option<&'s TermList>,
}

impl<'s> Searcher<'s> {
    pub fn new(job: &'s Job, labels: &'s [String], list: Option<&'s TermList>) -> Searcher<'s> {
        let mut decoder = job.decoder(&[Layer::Entities]).retag(true);
        decoder.settings.predicts_wanted = true;
        decoder.settings.extras.by_token = Some(
            job.model
                .entity_labels()
                .filter(|label| is_person(label))
                .map(String::from)
                .collect(),
        );
        let scanner = built_in_rules()
            .scanner()
            .expect("the built-in rules have labels");
        Searcher {
            decoder,
            model: &job.model,
            scanner,
            resolver: Resolver::new(&job.model),
            labels,
            wants_usual_labels: labels
                .iter()
                .all(|label| super::USUAL_LABELS.contains(&label.as_str())),
            list,
        }
    }

    fn counts(&self) -> &Counts {
        &self.model.text_rules().counts
    }

    fn wants(&self, label: &str) -> bool {
        self.labels
            .iter()
            .any(|wanted| wanted == label || (is_person(wanted) && is_person(label)))
    }

    pub fn sentence(&mut self, sentence: &mut Sentence) -> Result<Piece> {
        self.decoder.decode(sentence)?;
        let mut piece = piece_of(sentence);
        for (tokens, listed) in self.list.iter().flat_map(|list| list.corrections(sentence)) {
            piece.mark(tokens, listed.label.unwrap_or("TERM"), 1.0, None);
        }
        let is_harmless = self.mark_values(sentence, &mut piece)?;
        self.mark_spoken_numbers(sentence, &mut piece);
        for entity in sentence
            .entities()
            .filter(|entity| self.wants(entity.label()) && !is_person(entity.label()))
        {
            piece.mark(entity.tokens(), entity.label(), 1.0, None);
        }
        if self.wants(ADDRESS) {
            piece.parts = addresses::parts(sentence, &piece, &is_harmless, self.counts());
        }
        if self.wants(PERSON) {
            people::mark(
                sentence,
                &self.decoder.token_probabilities,
                self.model,
                &mut piece,
            );
        }
        Ok(piece)
    }

    /// Marks contact details whatever their check digits, and any other long number. Returns which tokens are dates or amounts.
    fn mark_values(&mut self, sentence: &Sentence, piece: &mut Piece) -> Result<Vec<bool>> {
        let mut is_harmless = vec![false; sentence.len()];
        let text = sentence.text_of(0..sentence.len());
        // Every contact detail has one of these characters, and most sentences have none.
        if self.wants_usual_labels
            && !text.contains(|c: char| c.is_ascii_digit() || matches!(c, '@' | ':'))
        {
            return Ok(is_harmless);
        }
        for found in self.scanner.scan(&text)? {
            let tokens = sentence.tokens_in(found.bytes);
            if self.wants(&found.label) {
                piece.mark(tokens, &found.label, 1.0, Some(&found.written));
            } else if matches!(
                &*found.label,
                "DATE" | "TIME" | "MONEY" | "PERCENT" | "QUANTITY" | "DURATION"
            ) && !found.written.contains("bare=")
            {
                is_harmless[tokens].fill(true);
            }
        }
        self.mark_long_numbers(sentence, piece, &is_harmless);
        self.mark_handles(sentence, piece);
        Ok(is_harmless)
    }

    fn mark_long_numbers(&self, sentence: &Sentence, piece: &mut Piece, is_harmless: &[bool]) {
        let digits = |token: usize| {
            sentence
                .word(token)
                .bytes()
                .filter(u8::is_ascii_digit)
                .count()
        };
        let is_part = |&token: &usize| {
            let word = sentence.word(token);
            piece.marks[token].is_none()
                && !is_harmless[token]
                && !word.contains([',', ':'])
                && (!word.contains('/')
                    || word.split('/').any(|part| part.len() >= LONG_NUMBER - 1))
                && !word.starts_with("0.")
                && (2 * digits(token) >= word.len() || matches!(word, "(" | ")" | "+" | "-"))
        };
        let parts = Vec::from_iter((0..sentence.len()).filter(is_part));
        for run in parts.chunk_by(|a, b| a + 1 == *b) {
            let (count, last) = (
                run.iter().map(|&token| digits(token)).sum::<usize>(),
                run.iter().rfind(|&&token| digits(token) > 0),
            );
            let is_years = run.iter().all(|&token| {
                digits(token) == 0
                    || (digits(token) == 4
                        && (sentence.word(token).starts_with("19")
                            || sentence.word(token).starts_with("20")))
            });
            let label = if run.len() > 1 && self.wants("PHONE") {
                "PHONE"
            } else {
                "ID"
            };
            let Some(&last) = last.filter(|_| !is_years) else {
                continue;
            };
            let tokens = run[0]..last + 1;
            // Digits beside a number that the rules found are the rest of it.
            let mut beside = tokens.start.checked_sub(1).into_iter().chain([tokens.end]);
            if let Some(found) =
                beside.find(|&token| NUMBERS.iter().any(|label| piece.has(token, label)))
            {
                let mark = piece.marks[found].clone();
                piece.marks[tokens].fill(mark);
            } else if count >= LONG_NUMBER && self.wants(label) {
                piece.mark(tokens, label, 0.5, None);
            }
        }
    }

    /// Marks long numbers that are said digit by digit, as in a transcript.
    fn mark_spoken_numbers(&self, sentence: &Sentence, piece: &mut Piece) {
        let is_digit = |token: usize| {
            sentence.word(token).len() <= 6 && is_listed("digit", sentence.word(token))
        };
        let Some(label) = ["PHONE", "ID"].into_iter().find(|label| self.wants(label)) else {
            return;
        };

        let digits = Vec::from_iter((0..sentence.len()).filter(|&token| is_digit(token)));
        let is_next = |a: &usize, b: &usize| {
            (a + 1..*b).all(|token| matches!(sentence.word(token), "," | "-"))
        };
        for run in digits
            .chunk_by(is_next)
            .filter(|run| run.len() >= LONG_NUMBER)
        {
            piece.mark(run[0]..run[run.len() - 1] + 1, label, 0.5, None);
        }
    }

    /// Marks whatever else has an `@`.
    fn mark_handles(&self, sentence: &Sentence, piece: &mut Piece) {
        for token in (0..sentence.len())
            .filter(|&token| sentence.word(token).contains('@') && sentence.word(token).len() > 2)
        {
            let label = if sentence.word(token).starts_with('@') {
                PERSON
            } else {
                "EMAIL"
            };
            piece.mark(
                token..token + usize::from(self.wants(label)),
                label,
                0.5,
                None,
            );
        }
    }

    /// The sentences of a `text` that has no place in the source.
    pub fn text(&mut self, text: &str) -> Result<Vec<Piece>> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for mut sentence in self.model.tokenize(text) {
            let bytes = sentence.bytes_of(0..sentence.len()).unwrap_or(done..done);
            text[done..bytes.start].clone_into(&mut sentence.origin.gap);
            let mut piece = self.sentence(&mut sentence)?;
            piece.tokens.iter_mut().for_each(|token| token.1 = None);
            pieces.push(piece);
            done = bytes.end;
        }
        Ok(pieces)
    }

    /// The `headers` of a message as lines. Every word of a sender or a receiver is masked.
    pub fn headers(&mut self, headers: &[(&'static str, String)]) -> Result<Vec<Piece>> {
        let plain = |text: String| Piece {
            text,
            ..Piece::default()
        };
        let mut pieces = Vec::new();
        for (name, value) in headers {
            pieces.push(plain(format!("{name}: ")));
            for mut piece in self.text(value)? {
                for token in (0..piece.tokens.len())
                    .filter(|_| matches!(*name, "From" | "To" | "Cc") && self.wants(PERSON))
                {
                    piece.mark(
                        token
                            ..token
                                + usize::from(piece.word(token).contains(char::is_alphanumeric)),
                        PERSON,
                        1.0,
                        None,
                    );
                }
                pieces.push(piece);
            }
            pieces.push(plain("\n".to_owned()));
        }
        // The subject is the first line of the body, and ends the headers.
        pieces.extend((!pieces.is_empty()).then(|| plain("Subject: ".to_owned())));
        Ok(pieces)
    }

    /// Masks the words of the names in `pieces`, which are a whole document, wherever else they occur. Then gives each person one identity.
    pub fn finish(&mut self, mut pieces: Vec<&mut Piece>) {
        if self.wants(PERSON) || self.list.is_some() {
            people::mark_repeats(&mut pieces, self.counts());
        }
        addresses::mark(&mut pieces);
        pieces.iter_mut().for_each(|piece| piece.make_spans());
        self.identify(pieces);
    }

    fn identify(&mut self, mut pieces: Vec<&mut Piece>) {
        let people = || {
            pieces.iter().flat_map(|piece| {
                piece
                    .spans
                    .iter()
                    .filter(|span| span.label == PERSON)
                    .map(|span| &piece.text[span.bytes.clone()])
            })
        };
        let mut mentions = Vec::from_iter(people().map(|text| Mention::of_name(text, PERSON)));
        self.resolver.resolve(mentions.iter_mut().collect(), true);
        let spans = pieces
            .iter_mut()
            .flat_map(|piece| &mut piece.spans)
            .filter(|span| span.label == PERSON);
        for (span, name) in spans.zip(mentions).filter_map(|(span, mention)| {
            Some((span, mention.name.filter(|_| mention.form == Form::Name)?))
        }) {
            span.identity = name.to_lowercase();
        }
    }
}
