//! The words and relations of Semgrex (Chambers et al. 2007), for dependency trees.

use std::ops::RangeInclusive;

use super::cursor::{Cursor, Spelling};
use super::syntax::Language;
use crate::Result;
use crate::error::quoted;

pub struct Semgrex;

#[derive(Clone, Copy)]
pub enum Attribute {
    Word,
    Lemma,
    Tag,
    Upos,
    Index,
    /// Any one of the word's features, such as `Number=Sing`.
    Feature,
}

pub enum Description {
    Has(Attribute, Spelling),
    Root,
    Not(Box<Description>),
    All(Vec<Description>),
    Any(Vec<Description>),
}

/// Where the other word stands.
#[derive(Clone, Copy)]
pub enum Side {
    Either,
    Left,
    Right,
    JustLeft,
    JustRight,
}

pub enum Relation {
    /// To governors at these depths, by an arc with this name from the governor.
    Up(RangeInclusive<usize>, Spelling, Side),
    /// To dependents at these depths, by an arc with this name to the dependent.
    Down(RangeInclusive<usize>, Spelling, Side),
    Sister(Side),
    Word(Side),
    Itself,
}

fn attribute(cursor: &mut Cursor) -> Result<Description> {
    if cursor.eat("$") {
        return Ok(Description::Root);
    }
    let start = cursor.clone();
    let attribute = match cursor.take_while(char::is_alphanumeric) {
        "word" | "text" | "value" | "form" => Attribute::Word,
        "lemma" => Attribute::Lemma,
        "tag" | "pos" | "xpos" => Attribute::Tag,
        "upos" | "cpos" => Attribute::Upos,
        "idx" => Attribute::Index,
        "feature" => Attribute::Feature,
        "" if cursor.peek() == Some('#') => return Err(cursor.refuse("the empty node {#}")),
        "" => return Err(cursor.expected("an attribute, as in {word:dog},")),
        other => {
            let known = "word, lemma, tag, upos, idx or feature";
            let other = quoted(other);
            return Err(
                start.fault(&format!("the attribute {other} is not supported; use {known}"))
            );
        }
    };
    let negated = cursor.eat("!");
    if !cursor.eat(":") {
        return Err(cursor.expected("\":\" and a value"));
    }
    let value = match cursor.delimited(true)? {
        Some(value) => value,
        None => match cursor.take_while(|c| !c.is_whitespace() && !";{}|".contains(c)) {
            "" => return Err(cursor.expected("a value")),
            "__" => Spelling::Any,
            value => Spelling::Exact(value.into()),
        },
    };
    let has = Description::Has(attribute, value);
    Ok(if negated { Description::Not(has.into()) } else { has })
}

/// `{...}`, or where `grouped` allows it `[{...} & {...} | {...}]`; either may follow a `!`.
fn word(cursor: &mut Cursor, grouped: bool) -> Result<Description> {
    let negated = cursor.eat("!");
    let open = cursor.clone();
    let mut parts = Vec::new();
    let description = if cursor.eat("{") {
        while !matches!(cursor.peek(), Some('}') | None) && (parts.is_empty() || cursor.eat(";")) {
            parts.push(attribute(cursor)?);
        }
        cursor.close("}", &open)?;
        Description::All(parts)
    } else if grouped && cursor.eat("[") {
        while parts.is_empty() || cursor.eat("|") {
            let mut all = vec![word(cursor, false)?];
            while cursor.eat("&") {
                all.push(word(cursor, false)?);
            }
            parts.push(Description::All(all));
        }
        cursor.close("]", &open)?;
        Description::Any(parts)
    } else {
        return Err(cursor.expected("a word in braces, such as {} or {tag:NN},"));
    };
    Ok(if negated { Description::Not(description.into()) } else { description })
}

fn arc_name(cursor: &mut Cursor) -> Result<Spelling> {
    Ok(match cursor.delimited(true)? {
        Some(name) => name,
        None => match cursor.take_while(|c| c.is_alphanumeric() || ":_".contains(c)) {
            "" => Spelling::Any,
            name => Spelling::Exact(name.into()),
        },
    })
}

/// The `2,3` of `2,3<<`. A single number is an exact depth.
fn depths(cursor: &mut Cursor) -> Result<Option<RangeInclusive<usize>>> {
    cursor.take(0);
    let Some(least) = cursor.number() else { return Ok(None) };
    match if cursor.eat(",") { cursor.number() } else { Some(least) } {
        Some(most) if cursor.rest().starts_with("<<") || cursor.rest().starts_with(">>") => {
            Ok(Some(least..=most))
        }
        _ => Err(cursor.expected("a range of depths, as in 1,3>>,")),
    }
}

impl Language for Semgrex {
    type Description = Description;
    type Relation = Relation;

    fn description(cursor: &mut Cursor) -> Result<Description> {
        word(cursor, true)
    }

    fn arc(relation: &Relation) -> Option<(bool, Description)> {
        let any = Description::All(Vec::new());
        match relation {
            Relation::Up(depths, ..) if *depths == (1..=1) => Some((false, any)),
            Relation::Down(depths, ..) if *depths == (1..=1) => Some((true, any)),
            _ => None,
        }
    }

    fn partition() -> Option<Relation> {
        Some(Relation::Word(Side::Either))
    }

    fn starts_relation(text: &str) -> bool {
        text.starts_with(|c: char| c.is_ascii_digit() || "<>$.-@".contains(c))
            || text.starts_with("==")
    }

    fn relation(cursor: &mut Cursor) -> Result<Relation> {
        let depths = depths(cursor)?.unwrap_or(1..=usize::MAX);
        for (mark, name) in [("@", "the alignment relation \"@\""), ("<>", "the relation \"<>\"")] {
            if cursor.rest().starts_with(mark) {
                return Err(cursor.refuse(name));
            }
        }
        let marks = "== << >> <++ <-- >++ >-- <+ <- >+ >- < > $++ $-- $+ $- .. -- . -";
        let Some(mark) = marks.split(' ').find(|mark| cursor.eat(mark)) else {
            return Err(cursor.expected("a relation, such as \">nsubj\" or \"$+\","));
        };
        let side = match mark.trim_start_matches(['<', '>', '$']) {
            "++" | ".." => Side::Right,
            "--" => Side::Left,
            "+" | "." => Side::JustRight,
            "-" => Side::JustLeft,
            _ => Side::Either,
        };
        Ok(match mark.as_bytes() {
            b"==" => Relation::Itself,
            b"<<" => Relation::Up(depths, arc_name(cursor)?, side),
            b">>" => Relation::Down(depths, arc_name(cursor)?, side),
            [b'<', ..] => Relation::Up(1..=1, arc_name(cursor)?, side),
            [b'>', ..] => Relation::Down(1..=1, arc_name(cursor)?, side),
            [b'$', ..] => Relation::Sister(side),
            _ => Relation::Word(side),
        })
    }
}
