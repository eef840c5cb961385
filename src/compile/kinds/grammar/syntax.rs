//! Reading a grammar: stages, rules and tag patterns.

use super::atom::{Atom, Property};
use super::pattern::Pattern;
use crate::error::{Error, Result, offset_in, quote};
use crate::limits;

#[derive(Clone, Debug, Default)]
pub(crate) struct Syntax {
    pub(super) stages: Vec<Stage>,
    /// The distinct `<…>` of the whole grammar.
    pub(super) atoms: Vec<Atom>,
}

#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub label: String,
    pub rules: Vec<Rule>,
    /// Where it starts in the text.
    pub at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// `left{body}right`
    Chunk,
    /// `}body{`
    Strip,
    /// `left}{right`
    Split,
    /// `left{}right`
    Merge,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub action: Action,
    /// Left, body and right; any may be empty.
    pub parts: [Pattern; 3],
    /// Whether a match must start the sentence (`^`), and whether it must end it (`$`).
    pub anchors: (bool, bool),
    pub at: usize,
}

pub(super) fn parse(text: &str) -> Result<Syntax> {
    let mut syntax = Syntax::default();
    for line in text.lines() {
        let mut rest = line.trim();
        if let Some((label, rule)) = rest
            .split_once(':')
            .filter(|(label, _)| !label.contains(['<', '{', '}', '#', '(']))
        {
            if label.trim().is_empty() {
                return Err(
                    Error::input("a chunk label before `:`", quote(label)).at_part(text, rest)
                );
            }
            syntax.stages.push(Stage {
                label: label.trim().to_owned(),
                rules: Vec::new(),
                at: offset_in(text, rest),
            });
            rest = rule.trim_start();
        }
        if !rest.is_empty() && !rest.starts_with('#') {
            let rule = Parser {
                text,
                rest,
                atoms: &mut syntax.atoms,
                names: None,
            }
            .rule()?;
            let unlabelled = || {
                Error::input("a chunk label such as `NP:` before the first rule", "none")
                    .at_part(text, rest)
            };
            syntax
                .stages
                .last_mut()
                .ok_or_else(unlabelled)?
                .rules
                .push(rule);
        }
    }
    syntax.stages.retain(|stage| !stage.rules.is_empty());
    if syntax.stages.is_empty() {
        return Err(Error::input("a rule such as `NP: {<DT>?<NN>+}`", "none"));
    }
    Ok(syntax)
}

/// One pattern to search for: the body of a chunk rule, or a whole one.
pub(super) struct Search {
    pub label: Option<String>,
    pub rule: Rule,
    pub atoms: Vec<Atom>,
    pub names: Vec<String>,
}

pub(super) fn parse_search(text: &str) -> Result<Search> {
    let labelled = text
        .split_once(':')
        .filter(|(label, _)| !label.contains(['<', '{', '(']));
    let (mut atoms, mut names) = (Vec::new(), Vec::new());
    let rest = labelled.map_or(text, |labelled| labelled.1);
    let mut parser = Parser {
        text,
        rest,
        atoms: &mut atoms,
        names: Some(&mut names),
    };
    let starts = parser.eat('^');
    let body = parser.choice(0)?;
    let ends = parser.eat('$');
    let rule = match parser.peek() {
        None if body.size() > 0 => {
            parser.check_size(body.size())?;
            let nothing = || Pattern::Sequence(Vec::new());
            Rule {
                action: Action::Chunk,
                parts: [nothing(), body, nothing()],
                anchors: (starts, ends),
                at: 0,
            }
        }
        Some('{') => Parser { rest, ..parser }.rule()?,
        _ => return Err(parser.wrong("a tag pattern such as `<NN>` or `<{word=pump}>`")),
    };
    if rule.action != Action::Chunk {
        return Err(Error::input("a pattern between the braces", "none").at(text, rule.at));
    }
    Ok(Search {
        label: labelled.map(|labelled| labelled.0.trim().to_owned()),
        rule,
        atoms,
        names,
    })
}

/// Reads one rule.
struct Parser<'a> {
    text: &'a str,
    /// What is left of the line.
    rest: &'a str,
    atoms: &'a mut Vec<Atom>,
    /// The names of parts, which only a search has.
    names: Option<&'a mut Vec<String>>,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next().filter(|&c| c != '#')
    }

    fn eat(&mut self, c: char) -> bool {
        let found = self.peek() == Some(c);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn here(&self, error: Error) -> Error {
        error.at_part(self.text, self.rest)
    }

    fn wrong(&mut self, expected: &str) -> Error {
        let found = self
            .peek()
            .map_or("the end of the rule".to_owned(), |c| quote(&c.to_string()));
        self.here(Error::input(expected, found))
    }

    fn rule(mut self) -> Result<Rule> {
        let at = offset_in(self.text, self.rest);
        let mut starts = self.eat('^');
        let left = self.choice(0)?;
        let opens = self.eat('{');
        if !opens && !self.eat('}') {
            return Err(self.wrong("a tag pattern such as `<NN>`, or `{` or `}`"));
        }
        starts |= left.size() == 0 && self.eat('^');
        let body = self.choice(0)?;
        let mut ends = self.eat('$');
        if !self.eat(if opens { '}' } else { '{' }) {
            return Err(self.wrong(if opens {
                "a tag pattern such as `<NN>`, or `}`"
            } else {
                "a tag pattern such as `<NN>`, or `{`"
            }));
        }
        let right = if ends {
            Pattern::Sequence(Vec::new())
        } else {
            self.choice(0)?
        };
        ends |= self.eat('$');
        if self.peek().is_some() {
            return Err(self
                .wrong("the end of the rule")
                .hint("each rule takes a line of its own"));
        }
        let context = left.size() + right.size();
        let action = match (opens, body.size() > 0) {
            (_, false) if context == 0 => {
                return Err(Error::input("a tag pattern in the rule", "none").at(self.text, at));
            }
            (false, true) if context > 0 => {
                return Err(Error::input("a strip rule with no context", "some").at(self.text, at));
            }
            (true, true) => Action::Chunk,
            (true, false) => Action::Merge,
            (false, true) => Action::Strip,
            (false, false) => Action::Split,
        };
        self.check_size(context + body.size())?;
        let parts = [left, body, right];
        let bare_choice =
            |part: &Pattern| matches!(part, Pattern::Choice(choices) if choices.len() > 1);
        if (starts || ends) && (action != Action::Chunk || parts.iter().any(bare_choice)) {
            let expected = "`^` and `$` only in a chunk rule that has every `|` in parentheses";
            return Err(Error::input(expected, "another rule").at(self.text, at));
        }
        Ok(Rule {
            action,
            parts,
            anchors: (starts, ends),
            at,
        })
    }

    fn check_size(&self, size: usize) -> Result<()> {
        if size <= limits::RULE_PATTERNS {
            Ok(())
        } else {
            Err(self.here(Error::limit(
                limits::RULE_PATTERNS,
                "tag patterns in a rule, counting repeats",
            )))
        }
    }

    fn choice(&mut self, depth: usize) -> Result<Pattern> {
        if depth > limits::RULE_DEPTH {
            return Err(self.here(Error::limit(
                limits::RULE_DEPTH,
                "levels of nesting in a rule",
            )));
        }
        let mut choices = Vec::new();
        let mut sequence = Vec::new();
        let mut size = 0;
        loop {
            let item = if self.eat('(') {
                self.rest = self.rest.strip_prefix("?:").unwrap_or(self.rest);
                let name = self.name()?;
                let inner = self.choice(depth + 1)?;
                if self.eat(')') {
                    name.into_iter()
                        .fold(inner, |inner, name| Pattern::Part(Box::new(inner), name))
                } else {
                    return Err(self.wrong("a tag pattern such as `<NN>`, or `)`"));
                }
            } else if self.peek() == Some('<') {
                self.atom()?
            } else {
                choices.push(Pattern::Sequence(std::mem::take(&mut sequence)));
                if self.eat('|') {
                    continue;
                } else {
                    return Ok(Pattern::Choice(choices));
                }
            };
            let item = self.repeated(item)?;
            size += item.size();
            self.check_size(size)?;
            // A group that holds no tag matches only the empty sequence, however often it is repeated.
            sequence.extend((item.size() > 0).then_some(item));
        }
    }

    /// The number of the `?<name>` that may start a group.
    fn name(&mut self) -> Result<Option<usize>> {
        let Some(after) = self
            .rest
            .strip_prefix("?<")
            .or(self.rest.strip_prefix("?P<"))
        else {
            return Ok(None);
        };
        let is_name = |(name, _): &(&str, &str)| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let Some((name, rest)) = after.split_once('>').filter(is_name) else {
            return Err(self.here(Error::input("a name such as `(?<thing>`", "another")));
        };
        let Some(names) = &mut self.names else {
            return Err(self.here(Error::input(
                "named parts only in a pattern of `find`",
                quote(name),
            )));
        };
        if names.iter().all(|known| known != name) {
            names.push(name.to_owned());
        }
        self.rest = rest;
        Ok(names.iter().position(|known| known == name))
    }

    fn atom(&mut self) -> Result<Pattern> {
        let end = self.rest[1..]
            .find(['<', '>'])
            .map_or(self.rest.len(), |at| at + 1);
        let source = without_spaces(&self.rest[1..end]);
        if !self.rest[end..].starts_with('>') {
            return Err(self.here(Error::input("a `>` to close this `<`", "none")));
        }
        let known = self.atoms.iter().position(|atom| atom.source == source);
        if known.is_none() {
            let wrong = |why: String| {
                self.here(Error::input(
                    "a regular expression for a tag",
                    format!("{} ({why})", quote(&source)),
                ))
            };
            let atom = Atom::new(&source).map_err(wrong)?;
            let is_for_search = |(property, _): &(Property, _)| {
                !matches!(
                    *property,
                    Property::Word | Property::LEMMA | Property::CHUNK
                )
            };
            if self.names.is_none()
                && (!atom.tests.is_empty() || atom.conditions.iter().any(is_for_search))
            {
                return Err(self.here(Error::input(
                    "such a condition only in a pattern of `find`",
                    quote(&source),
                )));
            }
            self.atoms.push(atom);
        }
        self.rest = &self.rest[end + 1..];
        Ok(Pattern::Atom(known.unwrap_or(self.atoms.len() - 1)))
    }

    /// `item` with the quantifier that follows it, if any.
    fn repeated(&mut self, item: Pattern) -> Result<Pattern> {
        let Some((least, most)) = self.quantifier()? else {
            return Ok(item);
        };
        if matches!(self.peek(), Some('?' | '*' | '+')) {
            return Err(self
                .wrong("one quantifier")
                .hint("matching is always leftmost-longest: there are no lazy quantifiers"));
        }
        Ok(Pattern::Repeat(Box::new(item), least, most))
    }

    fn quantifier(&mut self) -> Result<Option<(usize, Option<usize>)>> {
        for (sign, bounds) in [('?', (0, Some(1))), ('*', (0, None)), ('+', (1, None))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        // A brace is a quantifier's only if numbers follow. Otherwise it is the rule's.
        let braced = self
            .rest
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'));
        let counts = |(inside, _): &(&str, &str)| {
            inside.contains(|c: char| c.is_ascii_digit())
                && inside
                    .chars()
                    .all(|c| c.is_ascii_digit() || ", ".contains(c))
        };
        let Some((inside, after)) = braced.filter(counts) else {
            return Ok(None);
        };
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |text: &str| {
            (!text.trim().is_empty())
                .then(|| text.trim().parse().unwrap_or(usize::MAX).min(1 << 20))
        };
        let least = number(least).unwrap_or(0);
        let most = number(most);
        if most.is_some_and(|most| most < least) || inside.matches(',').count() > 1 {
            return Err(self.here(Error::input(
                "`{m,n}` with m at most n",
                quote(&format!("{{{inside}}}")),
            )));
        }
        self.rest = after;
        Ok(Some((least, most)))
    }
}

/// An atom's `source` without white space, but for that between the words of one value, as in a file's name.
fn without_spaces(source: &str) -> String {
    let mut kept = String::new();
    for piece in source.split_whitespace() {
        let is_in_value = kept.rfind('=') > kept.rfind('}')
            && !kept.ends_with(['=', '|'])
            && !piece.starts_with(['|', '}']);
        kept.extend(is_in_value.then_some(' '));
        kept += piece;
    }
    kept
}
