//! Why each word has its arc, and how that is shown to the user.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Line, Mapping};
use crate::sentence::{DependencyTree, WordNumber};

#[derive(Clone, Default)]
pub struct Reason {
    pub tag: Option<Line>,
    /// The rule that chose the head of the phrase in which the arc was made.
    pub head: Option<Line>,
    /// The rule that gave the relation, and the one in the table that it left the choice to.
    pub relation: [Option<Line>; 2],
    /// The last rewrite that changed the arc.
    pub rewrite: Option<Line>,
    /// What the engine last did to it.
    pub guideline: Option<&'static str>,
    /// The configuration that no rule covered, if that is why the relation is `dep`.
    pub gap: Option<Box<str>>,
}

impl Reason {
    fn text(&self, mapping: &Mapping) -> String {
        let [relation, refined] = self.relation;
        let rules = [
            ("tag", self.tag),
            ("head", self.head),
            ("relation", relation),
            ("then", refined),
            ("rewritten", self.rewrite),
        ];
        let named = rules
            .into_iter()
            .filter_map(|(what, line)| Some(format!("{what} {}", mapping.places[line?])));
        let gap = self.gap.as_ref().map(|gap| format!("no rule for {gap}"));
        named.chain(self.guideline.map(String::from)).chain(gap).collect::<Vec<_>>().join("; ")
    }
}

/// A table with a line for each word, under the sentence's comments.
pub fn explanation(arcs: &DependencyTree, reasons: &[Reason], mapping: &Mapping) -> String {
    let words = arcs.words();
    let rows = WordNumber::enumerate(words).map(|(number, word)| {
        let head =
            word.head.among(words).map_or(String::new(), |it| format!("{} {}", word.head, it.form));
        [
            number.to_string(),
            word.form.to_string(),
            word.upos.to_string(),
            word.relation.to_string(),
            head,
        ]
    });
    let rows: Vec<_> = rows.collect();
    let widths: [_; 5] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
    let mut out: String = arcs.comments.iter().flat_map(|line| [line, "\n"]).collect();
    for (row, reason) in rows.iter().zip(reasons) {
        for (cell, width) in row.iter().zip(widths) {
            let _ = write!(out, "{cell}{:1$}", "", width - cell.width() + 2);
        }
        out += &reason.text(mapping);
        out.truncate(out.trim_end().len());
        out.push('\n');
    }
    out + "\n"
}
