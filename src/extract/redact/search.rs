//! Finding what to mask: in each sentence, and then by what the whole document shows.

use hashbrown::HashMap;

use super::addresses::{self, ADDRESS};
use super::piece::{Piece, piece_of};
use crate::error::Result;
use crate::extract::identity::{Form, Mention, Resolver, is_person};
use crate::extract::job::Job;
use crate::extract::lists::TermList;
use crate::extract::values::built_in_rules;
use crate::extract::words::is_listed;
use crate::layers::Layer;
use crate::model::{Decoder, Model};
use crate::rewrite::Scanner;
use crate::sentence::Sentence;

/// A token is masked if it is this likely to be in a person's name.
const LIKELY: f64 = 0.005;
/// A word of a name is not masked elsewhere in lower case if it has more uses than this in a million, as `will` has.
const COMMON: f64 = 20.0;
/// A number with so many digits that is no date or amount may identify someone.
const LONG_NUMBER: usize = 7;
const PERSON: &str = "PERSON";

pub(super) struct Searcher<'s> {
    pub decoder: Decoder,
    model: &'s Model,
    scanner: Scanner,
    resolver: Resolver,
    labels: &'s [String],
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
            list,
        }
    }

    fn wants(&self, label: &str) -> bool {
        self.labels
            .iter()
            .any(|wanted| wanted == label || (is_person(wanted) && is_person(label)))
    }

    pub fn sentence(&mut self, sentence: &mut Sentence) -> Result<Piece> {
        self.decoder.decode(sentence)?;
        let mut piece = piece_of(sentence);
        for (tokens, number) in self
            .list
            .map_or_else(Vec::new, |list| list.matches(sentence))
        {
            let [term, label, _] = self.list.map_or([""; 3], |list| list.term(number));
            piece.mark(
                tokens,
                if std::ptr::eq(term, label) {
                    "TERM"
                } else {
                    label
                },
                1.0,
                None,
            );
        }
        let is_harmless = self.mark_values(sentence, &mut piece)?;
        for entity in sentence
            .entities()
            .filter(|entity| self.wants(entity.label()) && !is_person(entity.label()))
        {
            piece.mark(entity.tokens(), entity.label(), 1.0, None);
        }
        if self.wants(ADDRESS) {
            piece.parts = addresses::parts(
                sentence,
                &piece,
                &is_harmless,
                &self.model.text_rules().counts,
            );
        }
        if self.wants(PERSON) {
            self.mark_people(sentence, &mut piece);
        }
        Ok(piece)
    }

    /// Marks contact details whatever their check digits, and any other long number. Returns which tokens are dates or amounts.
    fn mark_values(&mut self, sentence: &Sentence, piece: &mut Piece) -> Result<Vec<bool>> {
        let mut is_harmless = vec![false; sentence.len()];
        for found in self.scanner.scan(&sentence.text_of(0..sentence.len()))? {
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
                && !word.contains([',', '/', ':'])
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
            if let Some(&last) =
                last.filter(|_| count >= LONG_NUMBER && !is_years && self.wants(label))
            {
                piece.mark(run[0]..last + 1, label, 0.5, None);
            }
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

    /// Marks the tokens that may be in a name, and the capitalised words that the language does not have.
    fn mark_people(&self, sentence: &Sentence, piece: &mut Piece) {
        let mut is_other = vec![false; sentence.len()];
        for entity in sentence.entities() {
            if is_person(entity.label()) {
                let most = self.decoder.token_probabilities[entity.tokens()]
                    .iter()
                    .copied()
                    .fold(0.0, f64::max);
                piece.mark(entity.tokens(), PERSON, most, None);
            }
            is_other[entity.tokens()].fill(true);
        }
        for (token, &probability) in self.decoder.token_probabilities.iter().enumerate() {
            let word = sentence.word(token);
            let is_unknown = || {
                !is_other[token]
                    && word.starts_with(char::is_uppercase)
                    && word.chars().all(char::is_alphabetic)
                    && self.model.text_rules().counts.of(word) == 0
            };
            let may_be_name = || {
                word.starts_with(char::is_alphabetic)
                    && (word.starts_with(char::is_uppercase)
                        || probability > 0.5
                        || !self.is_common(word))
            };
            if (probability > LIKELY || is_unknown()) && may_be_name() {
                piece.mark(token..token + 1, PERSON, probability, None);
            }
        }
        // An initial or a rare capitalised word beside a name is part of that.
        for token in (0..sentence.len()).chain((0..sentence.len()).rev()) {
            let word = sentence.word(token);
            let is_beside =
                piece.has(token + 1, PERSON) || (token > 0 && piece.has(token - 1, PERSON));
            let is_initial = word.len() == 1 && !matches!(word, "I" | "A");
            if is_beside
                && word.starts_with(char::is_uppercase)
                && (is_initial || self.model.text_rules().counts.per_million(word) < COMMON)
            {
                piece.mark(
                    token..token + 1,
                    PERSON,
                    self.decoder.token_probabilities[token],
                    None,
                );
            }
        }
    }

    fn is_common(&self, word: &str) -> bool {
        let counts = &self.model.text_rules().counts;
        counts.is_plain(word) && counts.per_million(word) > COMMON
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
        self.mark_repeats(&mut pieces);
        addresses::mark(&mut pieces);
        pieces.iter_mut().for_each(|piece| piece.make_spans());
        self.identify(pieces);
    }

    fn mark_repeats(&self, pieces: &mut [&mut Piece]) {
        let mut names = HashMap::<String, f64>::new();
        for piece in &*pieces {
            for (token, mark) in piece
                .marks
                .iter()
                .enumerate()
                .filter(|&(token, _)| piece.has(token, PERSON))
            {
                let probability = mark.as_ref().map_or(0.0, |mark| mark.probability);
                if probability > 0.5
                    && piece
                        .word(token)
                        .chars()
                        .filter(|c| c.is_alphabetic())
                        .count()
                        > 1
                {
                    names.insert(piece.word(token).to_lowercase(), probability);
                }
            }
        }
        for piece in pieces {
            for token in (0..piece.tokens.len()).filter(|_| !names.is_empty()) {
                let word = piece.word(token);
                // A name may be part of a token, as in a link or the name of a file.
                let parts = word.split(|c: char| !c.is_alphabetic()).chain([word]);
                let is_name = |part: &&str| {
                    part.starts_with(char::is_uppercase) && !is_listed("small", part)
                        || !self.is_common(part)
                };
                let named = parts
                    .filter_map(|part| {
                        names
                            .get(&*crate::text::lower(part))
                            .filter(|_| is_name(&part))
                    })
                    .next();
                if let Some(&probability) = named {
                    piece.mark(token..token + 1, PERSON, probability, None);
                }
            }
        }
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
