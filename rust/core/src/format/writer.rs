//! Writes records in any format: one record in, one record out, so that files stay aligned.

use std::borrow::Cow;
use std::fmt::Write;

use super::brackets::{self, Style};
use super::{Format, conll, describe, json, tagged, tuples};
use crate::sentence::Record;
use crate::sentence::{DependencyTree, Tree, Word, label};
use crate::{Error, Result};

pub struct Writer {
    format: Format,
    /// Whether a tree is preceded by its log probability.
    scores: bool,
    /// A record was left out of CoNLL-U, so every later one needs an id to show the gap.
    gap: bool,
}

impl Writer {
    pub fn new(format: Format, scores: bool) -> Result<Self> {
        if matches!(format, Format::Text | Format::Tokenized | Format::Documents) {
            return Err(Error::usage(format!("the format {} can only be read", format.name())));
        }
        Ok(Self { format, scores, gap: false })
    }

    /// Appends the record, which must have the kind of tree that the format holds, or have failed.
    pub fn write(&mut self, record: &Record, out: &mut String) {
        match self.format {
            Format::Ptb => self.brackets(record, Style::Line, out),
            Format::Pretty => self.brackets(record, Style::Indented, out),
            Format::Discbracket => self.brackets(record, Style::Numbered, out),
            Format::Conllu | Format::Conllx | Format::Tuples => self.arcs(record, out),
            Format::Tagged => tagged::write(record, out),
            _ => json::write(record, out),
        }
    }

    fn brackets(&self, record: &Record, style: Style, out: &mut String) {
        if self.scores {
            // Adding 0 turns -0 into 0.
            let _ = write!(out, "{:.6}\t", record.meta.logprob.unwrap_or(f64::NEG_INFINITY) + 0.0);
        }
        match record
            .tree
            .as_deref()
            .map(Cow::Borrowed)
            .or_else(|| flat_tree(record).map(Cow::Owned))
        {
            Some(tree) => brackets::write(&tree, 0, style, out),
            None => out.push_str("(())"),
        }
        let ends_sentence = record.meta.rank.is_some_and(|(_, last)| last);
        out.push_str(if ends_sentence || style == Style::Indented { "\n\n" } else { "\n" });
    }

    fn arcs(&mut self, record: &Record, out: &mut String) {
        let arcs = record
            .dependencies
            .as_deref()
            .map(Cow::Borrowed)
            .or_else(|| flat_arcs(record).map(Cow::Owned));
        if record.failed()
            && self.format != Format::Conllu
            && (arcs.is_some() || self.format == Format::Tuples)
        {
            let _ = writeln!(out, "# status = {}", record.meta.status.name());
        }
        match (arcs, self.format) {
            (None, Format::Tuples) => out.push('\n'),
            (None, _) => self.gap = true,
            (Some(arcs), Format::Tuples) => tuples::write(&arcs, out),
            (Some(arcs), Format::Conllx) => conll::write(&arcs, false, out),
            (Some(arcs), _) => {
                if self.gap && arcs.comment("sent_id").is_none() {
                    let _ = writeln!(out, "# sent_id = {}", record.id());
                }
                if let Some(logprob) = record.meta.logprob.filter(|_| self.scores) {
                    let _ = writeln!(out, "# logprob = {logprob:.6}");
                }
                conll::write(&arcs, true, out);
            }
        }
    }
}

/// What stands in for a failed record's tree, if its words are known.
pub fn flat_tree(record: &Record) -> Option<Tree> {
    Tree::flat(label::NO_PARSE, record.words().into_iter().map(|word| ("X", word))).ok()
}

/// What stands in for a failed record's arcs, if its words are known.
pub fn flat_arcs(record: &Record) -> Option<DependencyTree> {
    let arc = |(index, form)| {
        if index == 0 { Word::new(form, 0, "root") } else { Word::new(form, 1, "dep") }
    };
    let mut words: Vec<_> = record.words().into_iter().enumerate().map(arc).collect();
    let comments = describe(record, &mut words);
    let mut flat = DependencyTree::new(words, crate::sentence::scheme::UD).ok()?;
    flat.comments = comments;
    Some(flat)
}
