//! Writes records in any format: one record in, one record out, so that files stay aligned.

use std::borrow::Cow;
use std::fmt::Write;

use super::brackets::{self, Style};
use super::{Format, describe};
use crate::sentence::{DependencyTree, NodeId, Record, Tree, Word, WordNumber, label, scheme};
use crate::{Error, Result};

pub struct Writer {
    write: fn(&mut Self, &Record, &mut String),
    /// Whether a tree is preceded by its log probability.
    pub(super) scores: bool,
    /// A record was left out of CoNLL-U, so every later one needs an id to show the gap.
    pub(super) gap: bool,
}

impl Writer {
    pub fn new(format: &Format, scores: bool) -> Result<Self> {
        let only_read = || Error::usage(format!("the format {} can only be read", format.name));
        Ok(Self { write: format.write.ok_or_else(only_read)?, scores, gap: false })
    }

    /// Appends the record, which must have the kind of tree that the format holds, or have failed.
    pub fn write(&mut self, record: &Record, out: &mut String) {
        (self.write)(self, record, out);
    }

    pub(super) fn brackets(&self, record: &Record, style: Style, out: &mut String) {
        if self.scores {
            // Adding 0 turns -0 into 0.
            let _ = write!(out, "{:.6}\t", record.meta.logprob.unwrap_or(f64::NEG_INFINITY) + 0.0);
        }
        let own = record.tree.as_deref().map(Cow::Borrowed);
        match own.or_else(|| flat_tree(record).map(Cow::Owned)) {
            Some(tree) => brackets::write(&record.spelled(&tree), NodeId::TOP, style, out),
            None => out.push_str("(())"),
        }
        let ends_sentence = record.meta.rank.is_some_and(|(_, last)| last);
        out.push_str(if ends_sentence || style == Style::Indented { "\n\n" } else { "\n" });
    }
}

/// The record's arcs, or what stands in for them.
pub(super) fn arcs_of(record: &Record) -> Option<Cow<'_, DependencyTree>> {
    record.dependencies.as_deref().map(Cow::Borrowed).or_else(|| flat_arcs(record).map(Cow::Owned))
}

/// What stands in for a failed record's tree, if its words are known.
pub fn flat_tree(record: &Record) -> Option<Tree> {
    Tree::flat(label::NO_PARSE, record.words().into_iter().map(|word| ("X", word))).ok()
}

/// What stands in for a failed record's arcs, if its words are known.
pub fn flat_arcs(record: &Record) -> Option<DependencyTree> {
    let arc = |(index, form)| {
        if index == 0 {
            Word::new(form, WordNumber::ROOT, "root")
        } else {
            Word::new(form, WordNumber::FIRST, "dep")
        }
    };
    let words = record.words().into_iter().enumerate().map(arc).collect();
    let mut flat = DependencyTree::new(words, scheme::UD).ok()?;
    describe(record, &mut flat);
    Some(flat)
}
