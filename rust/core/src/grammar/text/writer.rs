//! Writes grammar text, which NLTK can read too if the symbols' names are ones that it allows.

use std::fmt::Write;

use super::tokens::{after_arrow, number};
use super::{EMPTY, unquoted_words};
use crate::grammar::{Grammar, Item, Rule};
use crate::sentence::{NodeId, Tree};

fn push_escaped(text: &mut String, character: char) {
    if character.is_whitespace() || character.is_control() || character.is_alphanumeric() {
        let _ = write!(text, "\\u{{{:x}}}", character as u32);
    } else {
        text.extend(['\\', character]);
    }
}

/// A symbol's name as it is typed.
pub fn symbol(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    // Reading takes these for something else, unless they hold an escape.
    let mistakable = name.starts_with(['#', '%', '\'', '"', '‘', '“', '\u{feff}'])
        || after_arrow(name).is_some()
        || EMPTY.contains(&name)
        || name
            .rsplit(',')
            .next()
            .is_some_and(|end| end.contains('.') && number(end.trim_matches(['(', ')'])).is_some());
    let primes = name.trim_end_matches('\'').len();
    for (at, character) in name.char_indices() {
        let special = match character {
            '\\' | '|' | '[' | '"' => true,
            '\'' => at < primes || name.starts_with("$'"),
            _ => character.is_whitespace() || character.is_control(),
        };
        if special || (at == 0 && mistakable) {
            push_escaped(&mut text, character);
        } else {
            text.push(character);
        }
    }
    text
}

/// A word as it is typed.
pub fn word(word: &str) -> String {
    let quote = ['\'', '"'].into_iter().find(|&quote| !word.contains(quote));
    if let Some(quote) = quote.filter(|_| !word.contains(char::is_control)) {
        return format!("{quote}{word}{quote}");
    }
    let mut text = String::from("$'");
    for character in word.chars() {
        if matches!(character, '\\' | '\'') || character.is_control() {
            push_escaped(&mut text, character);
        } else {
            text.push(character);
        }
    }
    text + "'"
}

/// A rule without its probability.
pub fn rule(grammar: &Grammar, rule: &Rule) -> String {
    let mut text = symbol(grammar.symbol_name(rule.parent)) + " ->";
    for &child in &rule.children {
        text.push(' ');
        text += &match child {
            Item::Symbol(child) => symbol(grammar.symbol_name(child)),
            Item::Word(child) => word(grammar.word_name(child)),
        };
    }
    text
}

/// The rule by which a tree's phrase has these children.
pub fn phrase(tree: &Tree, node: NodeId, children: impl Iterator<Item = NodeId>) -> String {
    children.fold(symbol(tree.text(node)) + " ->", |text, child| {
        let spell = if tree.is_leaf(child) { word } else { symbol };
        text + " " + &spell(tree.text(child))
    })
}

/// One rule a line, in the grammar's order. Reading the text gives an equal grammar.
pub fn write(grammar: &Grammar) -> String {
    lines(grammar).collect()
}

/// That text in pieces: the directives, then each rule's line.
pub fn lines(grammar: &Grammar) -> impl Iterator<Item = String> {
    let mut text = String::new();
    if grammar.rules.first().is_none_or(|first| first.parent != grammar.start) {
        let _ = writeln!(text, "%start {}", symbol(grammar.symbol_name(grammar.start)));
    }
    let mut declared = unquoted_words(grammar, grammar.undefined());
    if grammar.rules.iter().all(|rule| rule.parent != grammar.start) {
        declared.push(grammar.start);
    }
    if !declared.is_empty() {
        let names: Vec<_> = declared.iter().map(|&id| symbol(grammar.symbol_name(id))).collect();
        let _ = writeln!(text, "%symbols {}", names.join(" "));
    }
    std::iter::once(text).chain(grammar.rules.iter().map(|each| {
        let mut text = rule(grammar, each);
        if grammar.probabilistic {
            // Never with an exponent, which NLTK cannot read.
            let point = if each.probability.fract() == 0.0 { ".0" } else { "" };
            let _ = write!(text, " [{}{point}]", each.probability);
        }
        text + "\n"
    }))
}
