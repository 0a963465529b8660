//! The labels and relations of Tregex (Levy and Andrew 2006), for phrase-structure trees.

use super::Expression;
use super::cursor::{Cursor, Spelling};
use super::syntax::Language;
use crate::Result;

pub struct Tregex;

pub struct Description {
    pub negated: bool,
    /// Function tags and indices are ignored.
    pub category: bool,
    pub root: bool,
    pub choices: Vec<Spelling>,
}

impl Description {
    /// Its regular expression, if that is all that it has.
    pub fn regex(&self) -> Option<&Expression> {
        match &self.choices[..] {
            [Spelling::Regex(regex)] if !self.negated => Some(regex),
            _ => None,
        }
    }
}

/// Which children a step down may go to.
#[derive(Clone, Copy)]
pub enum Child {
    Any,
    /// From 0.
    Nth(usize),
    NthLast(usize),
    Only,
    Head,
}

/// How far a relation goes.
pub enum Reach {
    Next,
    All,
    /// On through nodes that fit.
    Through(Description),
}

pub enum Relation {
    Down(Child, Reach),
    Up(Child, Reach),
    Before(Reach),
    After(Reach),
    SisterBefore(Reach),
    SisterAfter(Reach),
    Sister,
    /// To the leaves below, all or one by its number.
    Leaf(Child),
    Itself,
    ItselfOrChild,
    /// To every node of the tree.
    Anywhere,
}

impl Relation {
    /// Whether it leads only to the node's own subtree, by nothing but that subtree's shape.
    pub fn stays_inside(&self) -> bool {
        matches!(self, Self::Down(..) | Self::Leaf(_) | Self::Itself | Self::ItselfOrChild)
    }
}

fn in_label(character: char) -> bool {
    !character.is_whitespace() && !"()/|@!#%&=?[]><~.,$:{};\"".contains(character)
}

fn starts_label(character: char) -> bool {
    in_label(character) || "/\"".contains(character)
}

fn spelling(cursor: &mut Cursor) -> Result<Spelling> {
    if let Some(spelling) = cursor.delimited(false)? {
        return Ok(spelling);
    }
    let tag = ["PRP$", "WP$"].into_iter().find(|tag| {
        let after = cursor.rest().strip_prefix(tag);
        after.is_some_and(|after| !after.starts_with(|c| starts_label(c) || ".,".contains(c)))
    });
    match tag.map(|tag| cursor.take(tag.len())).unwrap_or_else(|| cursor.take_while(in_label)) {
        "" if cursor.rest().starts_with(['.', ',', ':', '$', '#', '?', '%', ';', '&']) => {
            Err(cursor.expected("a label (put punctuation in double quotes)"))
        }
        "" => Err(cursor.expected("a label, a /regular expression/ or __")),
        "__" => Ok(Spelling::Any),
        label => Ok(Spelling::Exact(label.into())),
    }
}

/// What follows `<` or `>`.
fn dominance(cursor: &mut Cursor, reach: Reach) -> Result<(Child, Reach)> {
    let start = cursor.clone();
    let rest = cursor.adjacent();
    // An apostrophe is TGrep2's mark for the last child, unless it starts a word such as `'s`.
    let quote = rest.strip_prefix('\'').is_some_and(|rest| !rest.starts_with(in_label));
    let child = match rest.chars().next() {
        Some(',') => Child::Nth(0),
        Some('-' | '`') => Child::NthLast(0),
        Some(':') => Child::Only,
        Some('#') => Child::Head,
        _ if quote => Child::NthLast(0),
        _ => Child::Any,
    };
    if !matches!(child, Child::Any) {
        cursor.take(1);
    }
    let counts = matches!(child, Child::Any) || rest.starts_with('-');
    match (counts.then(|| cursor.number()).flatten(), &reach) {
        (None, _) => Ok((child, reach)),
        (Some(0), _) => Err(start.fault("children are counted from 1")),
        (Some(2..), Reach::All) => Err(start.refuse("a number after \"<<\" or \">>\"")),
        (Some(number), _) if rest.starts_with('-') => Ok((Child::NthLast(number - 1), reach)),
        (Some(number), _) => Ok((Child::Nth(number - 1), reach)),
    }
}

/// What follows `<<<`.
fn leaf_number(cursor: &mut Cursor) -> Result<Child> {
    let start = cursor.clone();
    let digits = cursor.adjacent().strip_prefix('-');
    let from_end = digits.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if from_end {
        cursor.take(1);
    }
    match cursor.number() {
        None => Ok(Child::Any),
        Some(0) => Err(start.fault("leaves are counted from 1")),
        Some(number) if from_end => Ok(Child::NthLast(number - 1)),
        Some(number) => Ok(Child::Nth(number - 1)),
    }
}

/// What follows the `+` of a chain such as `<+(VP)`.
fn through(cursor: &mut Cursor) -> Result<Reach> {
    let open = cursor.clone();
    if !cursor.eat("(") {
        return Err(cursor.expected("a label in brackets, as in <+(VP),"));
    }
    let description = Tregex::description(cursor)?;
    if Tregex::starts_relation(cursor.rest()) {
        return Err(cursor.refuse("a relation inside the brackets of a chain"));
    }
    cursor.close(")", &open)?;
    Ok(Reach::Through(description))
}

impl Language for Tregex {
    type Description = Description;
    type Relation = Relation;

    fn description(cursor: &mut Cursor) -> Result<Description> {
        let (negated, category) = (cursor.eat("!"), cursor.eat("@"));
        if cursor.eat("_ROOT_") {
            return Ok(Description { negated, category, root: true, choices: vec![Spelling::Any] });
        }
        if cursor.rest().starts_with("i@") {
            return Err(cursor.refuse("\"i@\" (write /^word$/i to ignore case)"));
        }
        let mut choices = vec![spelling(cursor)?];
        // A bar with a space beside it parts whole patterns.
        while cursor.adjacent().strip_prefix('|').is_some_and(|rest| rest.starts_with(starts_label))
        {
            cursor.take(1);
            choices.push(spelling(cursor)?);
        }
        Ok(Description { negated, category, root: false, choices })
    }

    fn nth_child(index: usize) -> Option<Relation> {
        Some(Relation::Down(Child::Nth(index), Reach::Next))
    }

    fn groups(description: &Description) -> Option<usize> {
        description.regex().map(Expression::group_count)
    }

    fn starts_relation(text: &str) -> bool {
        text.starts_with(['<', '>', '$', '%', '.', ',', ':']) || text.starts_with("==")
    }

    fn relation(cursor: &mut Cursor) -> Result<Relation> {
        if cursor.peek() == Some('%') {
            return Err(cursor.refuse("\"%\" (write \"$\" for sisters)"));
        } else if cursor.eat("<<<") {
            return leaf_number(cursor).map(Relation::Leaf);
        } else if cursor.rest().starts_with(">>>") {
            return Err(cursor.refuse("the leaf relation \">>>\""));
        }
        let marks = "== <= <+ >+ .+ ,+ << >> < > .. ,, . , $++ $.. $-- $,, $+ $. $- $, $ :";
        let down = |(child, reach)| Relation::Down(child, reach);
        let up = |(child, reach)| Relation::Up(child, reach);
        Ok(match marks.split(' ').find(|mark| cursor.eat(mark)).unwrap_or_default() {
            "==" => Relation::Itself,
            "<=" => Relation::ItselfOrChild,
            "<+" => Relation::Down(Child::Any, through(cursor)?),
            ">+" => Relation::Up(Child::Any, through(cursor)?),
            ".+" => Relation::Before(through(cursor)?),
            ",+" => Relation::After(through(cursor)?),
            "<<" => down(dominance(cursor, Reach::All)?),
            ">>" => up(dominance(cursor, Reach::All)?),
            "<" => down(dominance(cursor, Reach::Next)?),
            ">" => up(dominance(cursor, Reach::Next)?),
            ".." => Relation::Before(Reach::All),
            ",," => Relation::After(Reach::All),
            "." => Relation::Before(Reach::Next),
            "," => Relation::After(Reach::Next),
            "$++" | "$.." => Relation::SisterBefore(Reach::All),
            "$--" | "$,," => Relation::SisterAfter(Reach::All),
            "$+" | "$." => Relation::SisterBefore(Reach::Next),
            "$-" | "$," => Relation::SisterAfter(Reach::Next),
            "$" => Relation::Sister,
            ":" => Relation::Anywhere,
            _ => return Err(cursor.expected("a relation, such as \"<\" or \">\",")),
        })
    }
}
