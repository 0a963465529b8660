//! Writes one tree.

use std::fmt::Write;

use super::numbered;
use crate::format::escape::{NOTHING, encode, encode_label, encode_word};
use crate::sentence::{NodeId, Step, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Line,
    Indented,
    /// On one line, each leaf with its position.
    Numbered,
}

/// Deeper phrases are indented no further, so that the size stays in step with the tree's.
const MAX_INDENT: usize = 100;

/// Appends the tree below `top`. A discontinuous tree is numbered in any style, as its words
/// would otherwise change places.
pub fn write(tree: &Tree, top: NodeId, style: Style, out: &mut String) {
    let leaves = tree.descendants(top).filter(|&node| tree.is_leaf(node));
    let positions = leaves.clone().map(|leaf| tree.leaf_rank(leaf));
    let with_positions = style == Style::Numbered || !positions.is_sorted();
    let looks_numbered = leaves.clone().all(|leaf| numbered(tree.text(leaf)).is_some());
    let (mut depth, mut in_run) = (0, true);
    for step in tree.walk(top) {
        match step {
            Step::Open(node) => {
                let tag = tree.is_preterminal(node);
                if style == Style::Indented && node != top && !(tag && in_run) {
                    out.push('\n');
                    out.extend(std::iter::repeat_n("  ", depth.min(MAX_INDENT)));
                } else if node != top {
                    out.push(' ');
                }
                out.push('(');
                match tree.text(node) {
                    "" if tree.is_leaf(tree.first_child(node)) => out.push_str(NOTHING),
                    label => encode_label(label, out),
                }
                depth += 1;
            }
            Step::Leaf(leaf) => {
                out.push(' ');
                if with_positions {
                    let _ = write!(out, "{}=", tree.leaf_rank(leaf));
                }
                if looks_numbered && !with_positions {
                    encode(tree.text(leaf), out, |c, _| matches!(c, '(' | ')' | '='));
                } else if with_positions && tree.text(leaf).contains("RB#") {
                    encode(tree.text(leaf), out, |c, _| matches!(c, '(' | ')' | '#'));
                } else {
                    encode_word(tree.text(leaf), out);
                }
            }
            Step::Close(_) => {
                out.push(')');
                depth -= 1;
            }
        }
        in_run = !matches!(step, Step::Close(node) if !tree.is_preterminal(node));
    }
}
