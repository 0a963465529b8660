//! Carries an edit back into the text that its record was read from.
//!
//! A file holds more than its trees: ids, comments, layout, and columns or attributes that no tree
//! has. So an edited record is not written anew. Its own text is changed, node by node, and then
//! read again to prove that it gives the edited tree. Where that fails, the edit is refused.

mod brackets;
mod markup;
mod rows;
mod xml;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::format::{Format, ReadOptions, Reader, Writer};
use crate::sentence::{NodeId, Record, Tree, label};

/// A tree before and after an edit.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub old: &'a Tree,
    pub new: &'a Tree,
    /// For each new node, the old one that it is or that it copies.
    pub origins: &'a [Option<NodeId>],
}

impl Change<'_> {
    /// Whether only labels and words differ.
    fn keeps_shape(&self) -> bool {
        let (old, new) = (self.old, self.new);
        let is_same = |node| {
            self.origins[node] == Some(node)
                && old.parent(node) == new.parent(node)
                && old.leaf_rank(node) == new.leaf_rank(node)
        };
        old.nodes().len() == new.nodes().len() && new.nodes().all(is_same)
    }

    /// The new node's label or word, unless it is the one that it had.
    fn renamed(&self, node: NodeId) -> Option<&str> {
        let text = self.new.text(node);
        self.origins[node].is_none_or(|old| self.old.text(old) != text).then_some(text)
    }

    /// Finds the old tree's nodes in a list in which each item names its parent. `words` are the
    /// items of the leaves, in order, and stand for their tags too.
    fn places(
        &self,
        words: &[usize],
        parent: impl Fn(usize) -> Option<usize>,
    ) -> Option<Vec<Option<usize>>> {
        let (leaves, mut places) = (self.old.leaves(), vec![None; self.old.nodes().len()]);
        for (&leaf, &word) in leaves.iter().zip(words) {
            let (mut node, mut item) = (self.old.preterminal(leaf), Some(word));
            while let (Some(own), Some(at)) = (node.filter(|&own| places[own].is_none()), item) {
                places[own] = item;
                (node, item) = (self.old.parent(own), parent(at));
            }
        }
        (leaves.len() == words.len()).then_some(places)
    }
}

/// What a tree is in any format: its words, and each phrase's label with the words that it spans.
fn outline(tree: &Tree) -> (Vec<&str>, Vec<(usize, usize, &str)>) {
    let is_named = |&node: &NodeId| !tree.is_leaf(node) && !label::is_wrapper(tree.text(node));
    let phrase =
        |node| (tree.span(node).start.index(), tree.span(node).end.index(), tree.text(node));
    let mut phrases: Vec<_> = tree.nodes().filter(is_named).map(phrase).collect();
    phrases.sort_unstable();
    (tree.leaves().into_iter().map(|leaf| tree.text(leaf)).collect(), phrases)
}

/// Whether the last record of the text has this tree.
fn gives(text: &str, format: &'static Format, tree: &Tree) -> bool {
    let options = ReadOptions {
        format: Some(format),
        language: Some("und".into()),
        ..ReadOptions::default()
    };
    let record = Reader::of_text(text.into(), None, options).ok().and_then(|it| it.last()?.ok());
    record.and_then(|record| record.tree).is_some_and(|read| outline(&read) == outline(tree))
}

/// The record's text with the change, if the format's own structure can take it.
pub fn patched(raw: &str, format: &'static Format, change: &Change) -> Option<String> {
    let text = match format.name {
        "ptb" | "pretty" | "discbracket" | "psd" => brackets::patched(raw, change),
        "alpino" => xml::nested(raw, change, &xml::ALPINO),
        "ancora" => xml::nested(raw, change, &xml::ANCORA),
        "tigerxml" => xml::tiger(raw, change),
        "export" => rows::export(raw, change),
        "conll2012" => rows::ontonotes(raw, change),
        _ => None,
    }?;
    // A short record may show its habits, such as lemmas, only after another. Some are read rightly
    // only within their file, and then the proof says nothing.
    let is_proven = gives(&text, format, change.new)
        || gives(&[raw, raw, &text].join("\n"), format, change.new)
        || !gives(raw, format, change.old);
    is_proven.then_some(text)
}

/// What is left of the text of a record that is deleted.
pub fn remainder<'a>(raw: &'a str, format: &Format) -> Option<&'a str> {
    match format.name {
        "tigerxml" => xml::before(raw, "s"),
        "ancora" => xml::before(raw, "sentence"),
        "alpino" => xml::before(raw, "alpino_ds"),
        _ => Some(""),
    }
}

/// The new record as we write it, if we wrote each line that it replaces just as the file has it.
pub fn rewritten(raw: &str, format: &Format, old: &Record, new: &Record) -> Option<String> {
    let written = |record| {
        let mut out = String::new();
        Writer::new(format, false).ok()?.write(record, &mut out);
        Some(out)
    };
    let (before, after) = (written(old)?, written(new)?);
    let (before, after): (Vec<_>, Vec<_>) =
        (before.trim().lines().collect(), after.trim().lines().collect());
    let own: Vec<_> = raw.lines().collect();
    let is_alike = |(ours, own): (&&str, &&str)| ours.trim() == own.trim() || after.contains(ours);
    let spelled: FxHashMap<_, _> = before.iter().zip(&own).collect();
    let lines: Vec<_> = after.iter().map(|line| **spelled.get(line).unwrap_or(&line)).collect();
    (before.len() == own.len() && before.iter().zip(&own).all(is_alike))
        .then(|| lines.join(line_ending(raw)))
}

fn line_ending(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

pub fn refusal(format: &Format) -> Error {
    Error::usage(format!(
        "this edit cannot be written into {} without losing some of what the sentence has; write \
         a new file with `to`",
        format.name
    ))
}
