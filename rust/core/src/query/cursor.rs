//! A place in the text of a pattern, with the small things that can be read there.

use super::Expression;
use crate::error::quoted;
use crate::{Error, Result, Text};

/// A test of a label, a word or a relation.
pub enum Spelling {
    Any,
    Exact(Text),
    /// An expression that only lists whole words, as `/NOUN|PRON/` does in Semgrex.
    OneOf(Vec<Text>),
    Regex(Expression),
}

impl Spelling {
    /// Whether it spells out `-LRB-` or `-RRB-`, and does not just happen to fit them, as `/-/` does.
    pub fn names_bracket(&self) -> bool {
        match self {
            Self::Regex(regex) => ["LRB", "RRB", "RB-"].iter().any(|it| regex.source.contains(it)),
            _ => true,
        }
    }

    #[inline]
    pub fn fits(&self, text: &str) -> bool {
        match self {
            Self::Any => true,
            Self::Exact(exact) => exact == text,
            Self::OneOf(words) => words.iter().any(|word| word == text),
            Self::Regex(regex) => regex.is_match(text),
        }
    }
}

#[derive(Clone)]
pub struct Cursor<'a> {
    pattern: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(pattern: &'a str) -> Self {
        Self { pattern, at: 0 }
    }

    /// What is left, from the very next character.
    pub fn adjacent(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    /// What is left, after any space.
    pub fn rest(&self) -> &'a str {
        self.adjacent().trim_start()
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Passes over any space and then `length` bytes.
    pub fn take(&mut self, length: usize) -> &'a str {
        let rest = self.rest();
        self.at = self.pattern.len() - rest.len() + length;
        &rest[..length]
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().find(|c| !test(c)).unwrap_or(self.rest().len()))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text) && !self.take(text.len()).is_empty()
    }

    pub fn fault(&self, cause: &str) -> Error {
        let position = self.pattern[..self.pattern.len() - self.rest().len()].chars().count() + 1;
        Error::usage(format!("in the pattern at position {position}: {cause}"))
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.rest().is_empty() { "the end".into() } else { quoted(self.rest()) };
        self.fault(&format!("expected {what} but found {found}"))
    }

    pub fn refuse(&self, feature: &str) -> Error {
        self.fault(&format!(
            "{feature} is not supported; the manual's page on searching lists what is"
        ))
    }

    pub fn close(&mut self, closer: &str, opened: &Self) -> Result<()> {
        match self.peek() {
            _ if self.eat(closer) => Ok(()),
            None => Err(opened.fault(&format!("this bracket is never closed; add \"{closer}\""))),
            Some(_) => Err(self.expected(&format!("\"{closer}\""))),
        }
    }

    pub fn name(&mut self) -> Result<&'a str> {
        match self.peek() {
            Some(first) if first.is_alphabetic() => {
                Ok(self.take_while(|c| c.is_alphanumeric() || c == '_'))
            }
            _ => Err(self.expected("a name that starts with a letter")),
        }
    }

    /// A number that comes with no space before it.
    pub fn number(&mut self) -> Option<usize> {
        let digit = |c: char| c.is_ascii_digit();
        self.adjacent()
            .starts_with(digit)
            .then(|| self.take_while(digit).parse().unwrap_or(usize::MAX))
    }

    /// `/a regular expression/` or `"a string"`, if one comes next. With `whole`, the expression
    /// must match all of a text, and otherwise any part.
    pub fn delimited(&mut self, whole: bool) -> Result<Option<Spelling>> {
        let Some(mark @ ('/' | '"')) = self.peek() else { return Ok(None) };
        let start = self.clone();
        let mut inside = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        loop {
            match characters.next() {
                None => return Err(start.fault(&format!("this {mark} is never closed; add one"))),
                Some((at, character)) if character == mark => {
                    self.take(at + 1);
                    break;
                }
                Some((_, '\\')) => {
                    let escaped = characters.next().map(|(_, escaped)| escaped);
                    if mark == '/' {
                        inside.push('\\');
                    }
                    inside.extend(escaped);
                }
                Some((_, character)) => inside.push(character),
            }
        }
        if mark == '"' {
            return Ok(Some(Spelling::Exact(inside.into())));
        }
        let flagged = self.adjacent().strip_prefix('i');
        let ignore_case = flagged.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
        self.at += usize::from(ignore_case);
        let is_plain = |c: char| c.is_alphanumeric() || "|:=".contains(c);
        if whole && !ignore_case && inside.chars().all(is_plain) {
            return Ok(Some(Spelling::OneOf(inside.split('|').map(Text::from).collect())));
        }
        let build = if whole { Expression::whole } else { Expression::new };
        Ok(Some(Spelling::Regex(build(&inside, ignore_case).map_err(|cause| start.fault(&cause))?)))
    }
}
