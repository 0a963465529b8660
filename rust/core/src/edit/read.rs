//! Reads a line of operations.

use super::operation::{Kept, Name, Operation, Place, Source};
use super::relabel::NewLabel;
use super::template::Template;
use crate::error::quoted;
use crate::{Error, Result, Text};

const KEYWORDS: [&str; 14] = [
    "delete",
    "prune",
    "excise",
    "relabel",
    "insert",
    "move",
    "moveprune",
    "replace",
    "adjoin",
    "adjoinH",
    "adjoinF",
    "createSubtree",
    "coindex",
    "if",
];
/// Reading and performing recurse over brackets and conditions, so this bounds the stack.
const MAX_NESTING: usize = 40;

pub struct Reader<'a> {
    pub rest: &'a str,
    names: &'a mut Vec<Text>,
    variables: &'a [Text],
    /// How many square brackets are open.
    brackets: usize,
}

/// Whether the line starts as an operation does, and as no pattern can.
pub fn is_operation(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next().is_some_and(|word| KEYWORDS.contains(&word))
        && words
            .next()
            .is_some_and(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '('))
}

/// Names that the line gives to new nodes are added to `names`.
pub fn operations(line: &str, names: &mut Vec<Text>, variables: &[Text]) -> Result<Vec<Operation>> {
    let mut reader = Reader { rest: line, names, variables, brackets: 0 };
    let read = reader.sequence(0).and_then(|read| match reader.peek() {
        None => Ok(read),
        Some(_) => Err(reader.expected("the end of the operation")),
    });
    read.map_err(|error| Error::usage(format!("in {}: {}", quoted(line.trim()), error.cause)))
}

impl<'a> Reader<'a> {
    /// The next character after any space, which is passed over.
    pub fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.trim_start().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest.trim_start();
        let taken;
        (taken, self.rest) = rest.split_at(rest.find(|c| !test(c)).unwrap_or(rest.len()));
        taken
    }

    /// Whether the character ends a label that has no slashes around it.
    pub fn ends_label(&self) -> impl Fn(char) -> bool + use<> {
        let is_bracketed = self.brackets > 0;
        move |c| c.is_whitespace() || (is_bracketed && c == ']')
    }

    pub fn expected(&mut self, what: &str) -> Error {
        let found = if self.peek().is_none() { "the end".into() } else { quoted(self.rest) };
        Error::usage(format!("expected {what} but found {found}"))
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    pub fn known(&self, name: &str) -> Result<Name> {
        self.names.iter().position(|known| known == name).ok_or_else(|| {
            let shown = quoted(name);
            Error::usage(format!(
                "no node is named {shown}; name one in the pattern, as in NP={name}"
            ))
        })
    }

    pub fn variable(&self, name: &str) -> Result<usize> {
        self.variables.iter().position(|known| known == name).ok_or_else(|| {
            let shown = quoted(name);
            Error::usage(format!(
                "no variable is named {shown}; add one to the pattern, as in /(.*)/#1%x"
            ))
        })
    }

    /// A name for a new node, which may be taken from an older one.
    pub fn give(&mut self, name: &str) -> Name {
        self.known(name).unwrap_or_else(|_| {
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    fn name(&mut self) -> Result<Name> {
        match self.word() {
            "" => Err(self.expected("the name of a node")),
            name => self.known(name),
        }
    }

    fn at_end(&mut self) -> bool {
        matches!(self.peek(), None | Some(']'))
    }

    /// One or more, up to the operation's end.
    fn several<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = vec![read(self)?];
        while !self.at_end() {
            all.push(read(self)?);
        }
        Ok(all)
    }

    fn source(&mut self) -> Result<Source> {
        match self.peek() {
            Some('(') => Template::plain(self).map(Source::New),
            _ => self.name().map(Source::Copy),
        }
    }

    fn place(&mut self) -> Result<Place> {
        if self.eat("$+") {
            return self.name().map(Place::Before);
        } else if self.eat("$-") {
            return self.name().map(Place::After);
        }
        let start = self.rest;
        let from_end = self.eat(">-");
        let digits = (from_end || self.eat(">")).then(|| self.take_while(|c| c.is_ascii_digit()));
        let Some(number) = digits.and_then(|digits| digits.parse::<usize>().ok()) else {
            self.rest = start;
            return Err(self.expected("a place, such as $+ x, $- x, >1 x or >-1 x,"));
        };
        // Tsurgeon takes 0 for 1, and published scripts rely on that.
        Ok(Place::Child { parent: self.name()?, others: number.saturating_sub(1), from_end })
    }

    /// One operation, or any number in square brackets.
    fn sequence(&mut self, depth: usize) -> Result<Vec<Operation>> {
        if depth > MAX_NESTING {
            return Err(Error::usage(format!("operations may nest {MAX_NESTING} deep")));
        } else if self.peek() != Some('[') {
            return Ok(vec![self.operation(depth)?]);
        }
        let mut all = Vec::new();
        while self.eat("[") {
            self.brackets += 1;
            all.extend(self.sequence(depth + 1)?);
            self.brackets -= 1;
            if !self.eat("]") {
                return Err(self.expected("\"]\""));
            }
        }
        Ok(all)
    }

    fn operation(&mut self, depth: usize) -> Result<Operation> {
        let start = self.rest;
        Ok(match self.word() {
            "delete" => Operation::Delete(self.several(Self::name)?),
            "prune" => Operation::Prune(self.several(Self::name)?),
            "coindex" => Operation::Coindex(self.several(Self::name)?),
            "excise" => Operation::Excise { top: self.name()?, bottom: self.name()? },
            "relabel" => Operation::Relabel(self.name()?, NewLabel::read(self)?),
            "insert" => Operation::Insert(self.source()?, self.place()?),
            keyword @ ("move" | "moveprune") => {
                Operation::Move { node: self.name()?, to: self.place()?, prunes: keyword != "move" }
            }
            "replace" => Operation::Replace(self.name()?, self.several(Self::source)?),
            "adjoin" => Operation::Adjoin(Template::auxiliary(self)?, self.name()?, Kept::Neither),
            "adjoinH" => Operation::Adjoin(Template::auxiliary(self)?, self.name()?, Kept::AsTop),
            "adjoinF" => Operation::Adjoin(Template::auxiliary(self)?, self.name()?, Kept::AsFoot),
            "createSubtree" => {
                let (around, first) = (Template::wrapper(self)?, self.name()?);
                let last = if self.at_end() { first } else { self.name()? };
                Operation::CreateSubtree { around, first, last }
            }
            "if" => {
                let exists = !self.eat("not ");
                if !self.eat("exists ") {
                    return Err(self.expected("\"exists\" or \"not exists\", and a name,"));
                }
                // As in Tsurgeon, a name that the pattern lacks just does not exist.
                let name = match self.word() {
                    "" => return Err(self.expected("the name of a node")),
                    name => self.give(name),
                };
                Operation::If { name, exists, then: self.sequence(depth + 1)? }
            }
            _ => {
                self.rest = start;
                return Err(self.expected(&format!("an operation ({})", KEYWORDS.join(", "))));
            }
        })
    }
}
