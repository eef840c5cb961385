//! Parsing rules. From the loosest to the tightest, the operators are `->`, `|`, `@`, `-`, sequence, and then `:` and the repeats.

use std::path::Path;

use super::lexer::{self, Token};
use crate::error::{Error, InFile, Result, quote};
use crate::limits::{RULE_DEPTH, RULE_REPEATS};

pub(super) struct Definition {
    pub name: String,
    pub body: Expression,
}

/// A part of a rule, with the byte at which it starts.
pub(super) struct Expression {
    pub form: Form,
    pub at: usize,
}

pub(super) enum Form {
    Text(String),
    /// Whether it is negated, and its ranges. With none, the negated class is `.`.
    Class(bool, Vec<(char, char)>),
    /// The start or the end of the string.
    Edge,
    Cost(f64),
    /// The number of an earlier definition.
    Reference(usize),
    /// The lines of a file: what is read, what is written, and the cost.
    Map(Vec<(String, String, f64)>),
    Repeat(Box<Expression>, usize, Option<usize>),
    Apply(Operator, Vec<Expression>),
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Compose,
    /// Of a change, its left context and its right one.
    Rewrite,
    Union,
    Difference,
    Sequence,
    Cross,
}

/// The definitions of `text`, whose files lie in `folder`.
pub(super) fn parse(text: &str, folder: &Path) -> Result<Vec<Definition>> {
    let mut parser = Parser {
        text,
        folder,
        tokens: lexer::tokens(text)?,
        next: 0,
        depth: 0,
        is_in_context: false,
        definitions: Vec::new(),
    };
    while let Token::Head(name) = parser.peek().clone() {
        if parser
            .definitions
            .iter()
            .any(|earlier| earlier.name == name)
        {
            return Err(parser.expected("a name that is not defined yet"));
        }
        parser.next += 1;
        parser
            .expect("=")
            .map_err(|error| error.hint("indent a line that goes on with a definition"))?;
        let body = parser.rewrite()?;
        parser.definitions.push(Definition { name, body });
    }
    match parser.peek() {
        Token::End if !parser.definitions.is_empty() => Ok(parser.definitions),
        _ => {
            Err(parser.expected("a definition such as `main = \"a\":\"b\"` at the start of a line"))
        }
    }
}

struct Parser<'p> {
    text: &'p str,
    folder: &'p Path,
    tokens: Vec<(Token, usize)>,
    next: usize,
    depth: usize,
    is_in_context: bool,
    definitions: Vec<Definition>,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn at(&self) -> usize {
        self.tokens[self.next].1
    }

    fn expected(&self, what: &str) -> Error {
        let end = self
            .tokens
            .get(self.next + 1)
            .map_or(self.at(), |after| after.1);
        let written = self.text[self.at()..end].lines().next().map(str::trim);
        Error::input(what, written.map_or("the end".to_owned(), quote)).at(self.text, self.at())
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        let is_there = *self.peek() == Token::Mark(mark);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, mark: &'static str) -> Result<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    /// One `operand`, or several with `mark` between them.
    fn joined(
        &mut self,
        mark: &'static str,
        operator: Operator,
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let mut operands = vec![operand(self)?];
        while self.eat(mark) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 {
            operands.remove(0)
        } else {
            applied(operator, operands[0].at, operands)
        })
    }

    fn rewrite(&mut self) -> Result<Expression> {
        let (at, mut change) = (self.at(), self.union()?);
        if !self.eat("->") {
            return Ok(change);
        }
        // With nothing after the arrow, what stands before it both reads and writes.
        if self.starts_item() {
            change = applied(Operator::Cross, at, vec![change, self.union()?]);
        }
        let nothing = || applied(Operator::Sequence, at, Vec::new());
        if !self.eat("/") {
            return Ok(applied(
                Operator::Rewrite,
                at,
                vec![change, nothing(), nothing()],
            ));
        }
        let was_in_context = std::mem::replace(&mut self.is_in_context, true);
        let left = if self.starts_item() {
            self.union()?
        } else {
            nothing()
        };
        self.expect("_")?;
        let right = if self.starts_item() {
            self.union()?
        } else {
            nothing()
        };
        self.is_in_context = was_in_context;
        Ok(applied(Operator::Rewrite, at, vec![change, left, right]))
    }

    fn union(&mut self) -> Result<Expression> {
        self.joined("|", Operator::Union, Self::composition)
    }

    fn composition(&mut self) -> Result<Expression> {
        self.joined("@", Operator::Compose, Self::difference)
    }

    fn difference(&mut self) -> Result<Expression> {
        self.joined("-", Operator::Difference, Self::sequence)
    }

    fn starts_item(&self) -> bool {
        matches!(
            self.peek(),
            Token::Name(_)
                | Token::Text(_)
                | Token::Class(..)
                | Token::Cost(_)
                | Token::Mark("(" | "." | "^" | "$")
        )
    }

    fn sequence(&mut self) -> Result<Expression> {
        let mut items = vec![self.item()?];
        while self.starts_item() {
            items.push(self.item()?);
        }
        Ok(if items.len() == 1 {
            items.remove(0)
        } else {
            applied(Operator::Sequence, items[0].at, items)
        })
    }

    /// An atom with the repeats and the `:` after it, which apply from left to right.
    fn item(&mut self) -> Result<Expression> {
        let (at, depth, mut item) = (self.at(), self.depth, self.atom()?);
        loop {
            let (least, most) = match *self.peek() {
                Token::Mark("*") => (0, None),
                Token::Mark("+") => (1, None),
                Token::Mark("?") => (0, Some(1)),
                Token::Count(least, most) => (least, most),
                Token::Mark(":") => {
                    self.go_deeper()?;
                    item = applied(Operator::Cross, at, vec![item, self.atom()?]);
                    continue;
                }
                _ => break,
            };
            if most.unwrap_or(least) > RULE_REPEATS {
                return Err(Error::limit(RULE_REPEATS, "repeats").at(self.text, self.at()));
            }
            self.go_deeper()?;
            item = Expression {
                form: Form::Repeat(Box::new(item), least, most),
                at,
            };
        }
        self.depth = depth;
        Ok(item)
    }

    /// Moves past a token that nests what it applies to.
    fn go_deeper(&mut self) -> Result<()> {
        if self.depth >= RULE_DEPTH {
            return Err(
                Error::limit(RULE_DEPTH, "levels of nesting in a rule").at(self.text, self.at())
            );
        }
        (self.next, self.depth) = (self.next + 1, self.depth + 1);
        Ok(())
    }

    fn atom(&mut self) -> Result<Expression> {
        let at = self.at();
        let form = match self.peek().clone() {
            Token::Text(text) => Form::Text(text),
            Token::Class(is_negated, ranges) => Form::Class(is_negated, ranges),
            Token::Cost(cost) => Form::Cost(cost),
            Token::Mark(".") => Form::Class(true, Vec::new()),
            Token::Mark("^" | "$") if self.is_in_context => Form::Edge,
            Token::Mark("(") => {
                self.go_deeper()?;
                let inner = self.rewrite()?;
                self.depth -= 1;
                return self.expect(")").map(|()| inner);
            }
            Token::Name(name) => match self
                .definitions
                .iter()
                .position(|earlier| earlier.name == name)
            {
                Some(number) => Form::Reference(number),
                None if name == "file" => return self.file(),
                None => {
                    return Err(self
                        .expected("a name that is defined above")
                        .hint("a string has `\"` round it"));
                }
            },
            _ => return Err(self.expected("a string, a class, a name or `(`")),
        };
        self.next += 1;
        Ok(Expression { form, at })
    }

    fn file(&mut self) -> Result<Expression> {
        let at = self.at();
        self.next += 1;
        self.expect("(")?;
        let Token::Text(name) = self.peek().clone() else {
            return Err(self.expected("the name of a file, with `\"` round it"));
        };
        self.next += 1;
        self.expect(")")?;
        let path = self.folder.join(&name);
        if !path.is_file() {
            return Err(Error::input("a file beside the rules", quote(&name)).at(self.text, at));
        }
        let text = crate::input::read_text(&path)?;
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        let entries = lines
            .map(|line| entry(line).map_err(|error| error.at_part(&text, line)))
            .collect::<Result<_>>();
        Ok(Expression {
            form: Form::Map(entries.in_file(&path)?),
            at,
        })
    }
}

fn applied(operator: Operator, at: usize, operands: Vec<Expression>) -> Expression {
    Expression {
        form: Form::Apply(operator, operands),
        at,
    }
}

/// A line of a map. With one column, it copies that.
fn entry(line: &str) -> Result<(String, String, f64)> {
    let mut columns = line.splitn(3, '\t');
    let (input, output) = (columns.next().unwrap_or(""), columns.next());
    let cost = columns.next().map_or(Some(0.0), |cost| {
        cost.trim()
            .parse()
            .ok()
            .filter(|cost: &f64| cost.abs() <= 1000.0)
    });
    let cost = cost.ok_or_else(|| {
        Error::input(
            "what is read, what is written and perhaps a cost, with tabs between them",
            quote(line),
        )
    })?;
    Ok((input.to_owned(), output.unwrap_or(input).to_owned(), cost))
}

impl Expression {
    /// Calls `each` with its own form and those of all its parts.
    pub fn visit(&self, each: &mut impl FnMut(&Form)) {
        each(&self.form);
        match &self.form {
            Form::Repeat(inner, ..) => inner.visit(each),
            Form::Apply(_, operands) => operands.iter().for_each(|operand| operand.visit(each)),
            _ => {}
        }
    }
}
