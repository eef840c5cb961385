//! The tokens of a file of rules.

use crate::error::{Error, Result, quote};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Name(String),
    /// A name at the very start of a line, which starts a definition.
    Head(String),
    Text(String),
    /// Whether it is negated, and its ranges of characters.
    Class(bool, Vec<(char, char)>),
    Cost(f64),
    /// The least and the most times.
    Count(usize, Option<usize>),
    Mark(&'static str),
    End,
}

const MARKS: [&str; 16] = [
    "->", "=", "|", "@", "-", ":", "*", "+", "?", ".", "(", ")", "/", "_", "^", "$",
];

/// Each token of `text`, with the byte at which it starts.
pub(super) fn tokens(text: &str) -> Result<Vec<(Token, usize)>> {
    let mut lexer = Lexer { text, at: 0 };
    let mut tokens = Vec::new();
    loop {
        let end = lexer.at;
        lexer.skip_blanks();
        let start = lexer.at;
        if start == text.len() {
            tokens.push((Token::End, end));
            return Ok(tokens);
        }
        tokens.push((lexer.token().map_err(|error| error.at(text, start))?, start));
    }
}

struct Lexer<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Lexer<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.len() - rest.trim_start_matches(test).len()];
        self.at += taken.len();
        taken
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    fn skip_blanks(&mut self) {
        self.take_while(char::is_whitespace);
        while self.eat("#") {
            self.take_while(|c| c != '\n');
            self.take_while(char::is_whitespace);
        }
    }

    fn token(&mut self) -> Result<Token> {
        if self.rest().starts_with(char::is_alphabetic) {
            let starts_line = self.at == 0 || self.text[..self.at].ends_with('\n');
            let name = self
                .take_while(|c| c.is_alphanumeric() || c == '_')
                .to_owned();
            return Ok(if starts_line {
                Token::Head(name)
            } else {
                Token::Name(name)
            });
        }
        if self.eat("\"") {
            let mut text = String::new();
            while !self.eat("\"") {
                text.push(self.character("a `\"` to close this string")?);
            }
            return Ok(Token::Text(text));
        }
        if self.eat("[") {
            return self.class();
        }
        if self.eat("<") {
            let inside = self.enclosed('>')?;
            let cost = inside
                .trim()
                .parse()
                .ok()
                .filter(|cost: &f64| cost.abs() <= 1000.0);
            return cost
                .map(Token::Cost)
                .ok_or_else(|| Error::input("a cost within ±1000, such as <0.5>", quote(inside)));
        }
        if self.eat("{") {
            let inside = self.enclosed('}')?;
            return count(inside)
                .ok_or_else(|| Error::input("a count such as {4}, {2,} or {1,3}", quote(inside)));
        }
        let mark = MARKS.into_iter().find(|mark| self.eat(mark));
        mark.map(Token::Mark).ok_or_else(|| {
            Error::input(
                "a name, a string, a class or an operator",
                quote(self.rest().lines().next().unwrap_or("")),
            )
            .hint("a string has `\"` round it")
        })
    }

    fn enclosed(&mut self, close: char) -> Result<&'t str> {
        let inside = self.take_while(|c| c != close && c != '\n');
        if self.eat(close.encode_utf8(&mut [0; 4])) {
            Ok(inside)
        } else {
            Err(Error::input(
                format!("a `{close}` to close this"),
                "the end of the line",
            ))
        }
    }

    fn class(&mut self) -> Result<Token> {
        const CLOSE: &str = "a `]` to close this class";
        let (is_negated, mut ranges) = (self.eat("^"), Vec::new());
        while !self.eat("]") {
            let first = self.character(CLOSE)?;
            let last = if !self.rest().starts_with("-]") && self.eat("-") {
                self.character(CLOSE)?
            } else {
                first
            };
            if last < first {
                return Err(Error::input(
                    "a range from a lower character to a higher",
                    quote(&format!("{first}-{last}")),
                ));
            }
            ranges.push((first, last));
        }
        Ok(Token::Class(is_negated, ranges))
    }

    /// The next character of a string or a class, which may be escaped. At the end of the line, `close` was expected.
    fn character(&mut self, close: &str) -> Result<char> {
        let is_escaped = self.eat("\\");
        let c = self
            .rest()
            .chars()
            .next()
            .filter(|&c| c != '\n')
            .ok_or_else(|| Error::input(close, "the end of the line"))?;
        self.at += c.len_utf8();
        match c {
            't' if is_escaped => Ok('\t'),
            'n' if is_escaped => Ok('\n'),
            'u' if is_escaped && self.eat("{") => {
                let digits = self.enclosed('}')?;
                u32::from_str_radix(digits, 16)
                    .ok()
                    .and_then(char::from_u32)
                    .ok_or_else(|| Error::input("a code point such as \\u{e9}", quote(digits)))
            }
            _ if is_escaped && c.is_alphanumeric() => Err(Error::input(
                "\\t, \\n, \\u{…} or an escaped mark",
                quote(&format!("\\{c}")),
            )
            .hint("a digit is [0-9]")),
            _ => Ok(c),
        }
    }
}

fn count(inside: &str) -> Option<Token> {
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let least = least.trim().parse().ok()?;
    let most = if most.trim().is_empty() {
        None
    } else {
        Some(most.trim().parse().ok().filter(|&most| most >= least)?)
    };
    Some(Token::Count(least, most))
}
