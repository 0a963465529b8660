//! Groups the tokens of grammar text into rules, before it is known what each name is.

use std::ops::Range;

use super::tokens::{self, ARROWS, End, Token, after_arrow, name, number};
use crate::error::quoted;
use crate::grammar::{Names, SymbolId};
use crate::{Error, Result, interrupt};

const LINES_BETWEEN_CHECKS: usize = 1 << 16;

/// One right side.
pub struct Alternative {
    pub parent: SymbolId,
    pub tokens: Range<usize>,
    pub probability: Option<f64>,
    pub line: usize,
    /// A comment ends it, whose `#` may have been meant as a symbol.
    pub commented: bool,
}

#[derive(Default)]
pub struct Lines<'a> {
    /// The symbols that stand before an arrow.
    pub parents: Names,
    pub tokens: Vec<Token<'a>>,
    pub alternatives: Vec<Alternative>,
    /// The name after `%start`, and its line.
    pub start: Option<(String, usize)>,
    /// The names after `%symbols`.
    pub declared: Vec<String>,
    pub notes: Vec<String>,
}

impl Token<'_> {
    pub fn name(&self) -> Option<&str> {
        match self {
            Token::Bare(name) => Some(name),
            Token::Escaped(name) => Some(name),
            _ => None,
        }
    }
}

/// A line's left side, and what follows its arrow.
fn left_side(line: &str) -> Option<(Token<'_>, &str)> {
    let (parent, rest) = name(line);
    // The name is taken whole first, because `NP^<-LRB->` ends in what looks like an arrow.
    let (parent, rest) =
        after_arrow(rest.trim_start()).map(|rest| (parent, rest)).or_else(|| {
            let glued = &line[..line.len() - rest.len()];
            let at = ARROWS.iter().filter_map(|arrow| glued.find(arrow)).min()?;
            Some((name(&line[..at]).0, after_arrow(&line[at..])?))
        })?;
    let text = parent.name()?;
    let word = line.starts_with(['\'', '"']) && text != "''";
    (!text.is_empty() && !word).then_some((parent, rest))
}

/// A line such as `0.6 VP -> V NP`.
fn after_probability(line: &str) -> Option<(f64, Token<'_>, &str)> {
    let (first, rest) = line.split_once(char::is_whitespace)?;
    let (parent, rest) = left_side(rest.trim_start())?;
    Some((number(first.trim_matches(['[', ']']))?, parent, rest))
}

fn not_a_rule(line: &str) -> Error {
    let cure = match ARROWS.iter().any(|arrow| line.contains(arrow)) {
        true => "a context-free rule has one unquoted symbol before its arrow",
        false => {
            "write a rule as S -> NP VP, start a line that adds to the last rule with |, \
                  and start a comment with #"
        }
    };
    Error::grammar(format!("{} is not a rule; {cure}", quoted(line)))
}

impl<'a> Lines<'a> {
    pub fn read(text: &'a str) -> Result<Self> {
        let mut lines = Self::default();
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let separator = if text.contains('\n') { '\n' } else { '\r' };
        // Room that is not used is never touched, so it costs less than growing would.
        lines.tokens.reserve(text.len() / 16);
        lines.alternatives.reserve(text.len() / 32);
        let mut end = End::Plain;
        for (number, line) in (1..).zip(text.split(separator)) {
            if number % LINES_BETWEEN_CHECKS == 0 {
                interrupt::check()?;
            }
            end = lines.add(line.trim(), number, end).map_err(|error| error.at_line(number))?;
        }
        Ok(lines)
    }

    fn add(&mut self, line: &'a str, number: usize, before: End) -> Result<End> {
        if let Some(comment) = line.strip_prefix('#') {
            if after_arrow(comment.trim_start()).is_some_and(|rest| rest.contains('#')) {
                self.notes.push(format!("line {number} is a comment; write the symbol # as \\#"));
            }
            return Ok(if before == End::Backslash { before } else { End::Plain });
        }
        if line.is_empty() || self.nltk_heading(line, number) {
            return Ok(End::Plain);
        }
        let last = self.alternatives.last();
        let open = last.is_some_and(|last| last.tokens.is_empty() && last.probability.is_none());
        let last = last.map(|last| last.parent);
        let rest = if before == End::Backslash {
            line
        } else if let Some((parent, rest)) = left_side(line) {
            self.begin_named(&parent, None, number);
            rest
        } else if let Some((probability, parent, rest)) = after_probability(line) {
            self.begin_named(&parent, Some(probability), number);
            rest
        } else if let Some(directive) = line.strip_prefix('%') {
            return self.directive(directive, number);
        } else if let (Some(parent), Some(rest)) = (last, after_arrow(line)) {
            self.begin(parent, None, number);
            rest
        } else if last.is_some() && (open || line.starts_with('|')) {
            // After `S ->` on a line of its own, some mean the first right side by a bar.
            let first = line.strip_prefix('|').filter(|_| open);
            self.notes.extend(first.map(|_| {
                format!("no empty rule was read before the | on line {number}; for one, write ε")
            }));
            first.unwrap_or(line)
        } else {
            return Err(not_a_rule(line));
        };
        let end = tokens::each(rest, |token| self.take(token, number))?;
        if let Some(last) = self.alternatives.last_mut() {
            last.commented = end == End::Comment;
        }
        Ok(end)
    }

    /// Takes the line that NLTK prints above a grammar, which names the start symbol.
    fn nltk_heading(&mut self, line: &str, number: usize) -> bool {
        let start = line.strip_prefix("Grammar with ").and_then(|rest| {
            let (count, rest) = rest.split_once(" productions (start state = ")?;
            count.parse::<usize>().ok().and(rest.strip_suffix(')'))
        });
        if let Some(start) = start {
            self.start = Some((start.into(), number));
        }
        start.is_some()
    }

    fn begin_named(&mut self, parent: &Token, probability: Option<f64>, line: usize) {
        let parent = SymbolId(self.parents.add(parent.name().unwrap_or_default()));
        self.begin(parent, probability, line);
    }

    fn begin(&mut self, parent: SymbolId, probability: Option<f64>, line: usize) {
        let tokens = self.tokens.len()..self.tokens.len();
        self.alternatives.push(Alternative { parent, tokens, probability, line, commented: false });
    }

    fn take(&mut self, token: Token<'a>, line: usize) -> Result<()> {
        let Some(last) = self.alternatives.last_mut() else { return Ok(()) };
        match token {
            Token::Bar => {
                let parent = last.parent;
                self.begin(parent, None, line);
            }
            Token::Probability(_) if last.probability.is_some() => {
                return Err(Error::grammar(
                    "this right side has two probabilities; put | between right sides",
                ));
            }
            Token::Probability(probability) => {
                (last.probability, last.line) = (Some(probability), line);
            }
            Token::Bare(arrow) if arrow.len() <= 3 && ARROWS.contains(&arrow) => {
                return Err(Error::grammar(format!(
                    "{arrow} is on a rule's right side; give each rule a line of its own with one \
                     symbol before its arrow, or quote an arrow that is a word"
                )));
            }
            token => {
                if last.tokens.is_empty() {
                    last.line = line;
                }
                self.tokens.push(token);
                last.tokens.end += 1;
            }
        }
        Ok(())
    }

    fn directive(&mut self, text: &str, line: usize) -> Result<End> {
        let mut parts = Vec::new();
        tokens::each(text, |token| {
            parts.push(token.name().map(String::from));
            Ok(())
        })?;
        match parts.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([kind, start]) if kind == "start" => self.start = Some((start.clone(), line)),
            Some([kind, names @ ..]) if kind == "symbols" => self.declared.extend_from_slice(names),
            _ => {
                return Err(Error::grammar(format!(
                    "{} is not a directive; there are %start SYMBOL and %symbols SYMBOL...",
                    quoted(&format!("%{text}"))
                )));
            }
        }
        Ok(End::Plain)
    }
}
