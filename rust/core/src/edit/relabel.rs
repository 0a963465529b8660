//! The new label of `relabel`: `NP`, `/any text/`, or `/expression/replacement/`.

use super::operation::Name;
use super::read::Reader;
use crate::error::{Kind, quoted};
use crate::query::{Expression, check_answers};
use crate::{Error, Result, Text};

/// A part of a replacement.
pub enum Piece {
    Character(char),
    /// `$1` or `${name}`.
    Group(usize),
    /// `={name}`: that node's label.
    Label(Name),
    /// `%{name}`: that variable's value.
    Variable(usize),
}

pub enum NewLabel {
    Fixed(Text),
    /// Each match of the expression is replaced.
    Rewritten(Expression, Vec<Piece>),
}

/// The text up to the next slash that has no backslash before it. The slash is passed over too.
fn up_to_slash<'a>(reader: &mut Reader<'a>) -> Result<&'a str> {
    let mut characters = reader.rest.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == '/' {
            let inside = &reader.rest[..at];
            reader.rest = &reader.rest[at + 1..];
            return Ok(inside);
        }
    }
    Err(Error::usage("a / is never closed; write /label/ or /expression/replacement/"))
}

/// A backslash makes the next character plain.
fn unescaped(text: &str) -> Text {
    let mut rest = text.chars();
    std::iter::from_fn(|| rest.next().map(|c| if c == '\\' { rest.next().unwrap_or(c) } else { c }))
        .collect()
}

/// The name in the braces that start the text, and what follows them.
fn braced(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('{')?.split_once('}')
}

/// The group that follows a `$`, and the rest. As in Java, `$12` is `$1` and `2` if there are not
/// twelve groups.
fn group<'a>(text: &'a str, regex: &Expression) -> Result<(usize, &'a str)> {
    let found = match braced(text) {
        Some((name, rest)) => regex.group_named(name).map(|number| (number, rest)),
        None => (1..=text.bytes().take_while(u8::is_ascii_digit).count())
            .map_while(|length| Some((text[..length].parse().ok()?, &text[length..])))
            .take_while(|&(number, _)| number < regex.group_count())
            .last(),
    };
    found.ok_or_else(|| {
        let shown = quoted(&format!("${text}"));
        Error::usage(format!(
            "{shown} starts with no group of the expression; write \\$ for a plain $"
        ))
    })
}

fn pieces(mut text: &str, regex: &Expression, reader: &Reader) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        let piece;
        (piece, text) = match (first, braced(rest), rest.chars().next()) {
            ('\\', _, Some(next)) => (Piece::Character(next), &rest[next.len_utf8()..]),
            ('$', ..) => group(rest, regex).map(|(number, rest)| (Piece::Group(number), rest))?,
            ('=', Some((name, rest)), _) => (Piece::Label(reader.known(name)?), rest),
            ('%', Some((name, rest)), _) => (Piece::Variable(reader.variable(name)?), rest),
            _ => (Piece::Character(first), rest),
        };
        pieces.push(piece);
    }
    Ok(pieces)
}

impl NewLabel {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let ends = reader.ends_label();
        if !reader.eat("/") {
            return match reader.take_while(|c| !ends(c)) {
                "" => Err(reader.expected("the new label")),
                label => Ok(Self::Fixed(label.into())),
            };
        }
        let first = up_to_slash(reader)?;
        if reader.rest.chars().next().is_none_or(ends) {
            return Ok(Self::Fixed(unescaped(first)));
        }
        let regex = Expression::new(first, false).map_err(Error::usage)?;
        let pieces = pieces(up_to_slash(reader)?, &regex, reader)?;
        Ok(Self::Rewritten(regex, pieces))
    }

    /// What becomes of a label. `outside` gives the text of a node's label or of a variable.
    pub fn of<'a>(
        &self,
        old: &str,
        max_bytes: usize,
        outside: impl Fn(&Piece) -> Result<&'a str>,
    ) -> Result<Text> {
        let (regex, pieces) = match self {
            Self::Fixed(label) => return Ok(label.clone()),
            Self::Rewritten(regex, pieces) => (regex, pieces),
        };
        // Unlike `Regex::replace_all`, Java also replaces an empty match just after another match.
        let (mut new, mut copied, mut from) = (Text::default(), 0, 0);
        while let Some(groups) = (from <= old.len()).then(|| regex.ranges_from(old, from)).flatten()
        {
            let whole = groups[0].clone();
            new.push_str(&old[copied..whole.start]);
            for piece in pieces {
                match piece {
                    Piece::Character(character) => new.push(*character),
                    Piece::Group(number) => new.push_str(&old[groups[*number].clone()]),
                    _ => new.push_str(outside(piece)?),
                }
                if new.len() > max_bytes {
                    return Err(Error::new(Kind::Limit, "a label keeps growing"));
                }
            }
            let next = old[whole.end..].chars().next().map_or(1, char::len_utf8);
            (copied, from) = (whole.end, whole.end + if whole.is_empty() { next } else { 0 });
        }
        check_answers().map(|()| new + &old[copied..])
    }
}
