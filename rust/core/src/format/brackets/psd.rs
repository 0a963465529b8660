//! CorpusSearch's files, in which the Penn historical corpora and IcePaHC are published.

use super::split::BracketReader;
use crate::Result;
use crate::format::detect::Sample;
use crate::format::lines::Lines;
use crate::format::registry::{Format, reading};
use crate::sentence::{Attributes, Builder, Edit, NodeId, Record, Step, Tree, label};

pub static PSD: Format = Format {
    name: "psd",
    suffixes: &[".psd"],
    shows,
    open: |_| {
        reading(Psd { trees: BracketReader::with_block_comments(), has_lemmas: None }, Psd::next)
    },
    ..Format::BLANK
};

/// How many lines show whether a file's leaves have lemmas.
const SAMPLE_LINES: usize = 200;

fn shows(sample: &Sample) -> Option<usize> {
    let has_id = |line: &str| {
        let id = line.rsplit_once("(ID ").and_then(|(_, rest)| rest.strip_suffix("))"));
        id.is_some_and(|id| {
            id.contains([',', '.']) && id.contains(char::is_numeric) && !id.contains([' ', ')'])
        })
    };
    let is_marked = |line: &String| {
        line.starts_with('(')
            && (has_id(line) || ["(IP-MAT", "(METADATA"].iter().any(|mark| line.contains(mark)))
    };
    let has_trees = sample.head.iter().any(|line| line.starts_with('(') || line.starts_with('/'));
    (sample.suffix == ".psd" && has_trees || sample.head.iter().any(is_marked)).then_some(0)
}

/// Whether the node says something about the text, and is no part of it.
fn is_remark(label: &str) -> bool {
    matches!(label, "ID" | "CODE" | "METADATA" | "META" | "COMMENT") || label.starts_with("CODING")
}

/// `0`, `*`, `*con*`, `*T*-1` and the like. Only a numeral can be the word 0.
fn is_empty(tag: &str, leaf: &str) -> bool {
    let name = leaf.split('-').next().unwrap_or(leaf);
    let is_starred = name.starts_with('*') && name.ends_with('*') && !label::is_punctuation(tag);
    is_starred || (name == "0" && !tag.starts_with("NUM") && tag != "CD")
}

/// The word and lemma of `word-lemma`. Both may have hyphens, and then mostly as many.
fn split_lemma(leaf: &str) -> Option<(&str, &str)> {
    let inner =
        leaf.match_indices('-').map(|(at, _)| at).filter(|&at| at > 0 && at + 1 < leaf.len());
    let places: Vec<_> = inner.collect();
    let &at = places.get(places.len() / 2)?;
    Some((&leaf[..at], &leaf[at + 1..]))
}

struct Psd {
    trees: BracketReader,
    has_lemmas: Option<bool>,
}

impl Psd {
    fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        let has_lemmas = *self.has_lemmas.get_or_insert_with(|| has_lemmas(lines));
        loop {
            let mut record = self.trees.next(lines)?;
            let Some(tree) = record.tree.take() else { return Some(record) };
            let is_id = |&node: &NodeId| tree.text(node) == "ID" && tree.is_preterminal(node);
            let id = tree.nodes().rev().find(is_id).map(|node| tree.word_under(node).into());
            record.meta.id = id.or(record.meta.id);
            // A tree of remarks alone is a comment.
            if let Ok(tree) = plain(&tree, has_lemmas) {
                record.tree = Some(tree.into());
                return Some(record);
            }
        }
    }
}

fn has_lemmas(lines: &mut Lines) -> bool {
    let (mut words, mut split) = (0, 0);
    for skip in 0..SAMPLE_LINES {
        let Some(line) = lines.peek(skip) else { break };
        let leaves =
            line.text().split('(').filter_map(|part| part.split_once(')')?.0.split_once(' '));
        for (_, leaf) in leaves.filter(|(tag, leaf)| !is_remark(tag) && !is_empty(tag, leaf)) {
            words += 1;
            split += usize::from(split_lemma(leaf).is_some());
        }
    }
    words > 1 && 3 * split > 2 * words
}

/// The tree in Penn's conventions: without remarks, and with `-NONE-` above each empty element.
fn plain(tree: &Tree, has_lemmas: bool) -> Result<Tree> {
    let is_dropped = |node| !tree.is_leaf(node) && is_remark(tree.text(node));
    let tree =
        tree.edit(NodeId::TOP, |node| if is_dropped(node) { Edit::Drop } else { Edit::Keep })?;
    let mut builder = Builder::with_capacity(tree.nodes().len());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => builder.open(tree.text(node)),
            Step::Close(_) => builder.close(),
            Step::Leaf(leaf) => {
                let (text, tag) = (tree.text(leaf), tree.tag(leaf));
                match split_lemma(text).filter(|_| has_lemmas && tag.is_some()) {
                    _ if tree.is_trace(leaf) => builder.leaf(text),
                    _ if is_empty(tag.unwrap_or("X"), text) => builder.tagged(label::TRACE, text),
                    Some((word, lemma)) => {
                        builder.annotate(Attributes {
                            lemma: Some(lemma.into()),
                            ..Attributes::default()
                        });
                        builder.leaf(word);
                    }
                    None => builder.leaf(text),
                }
            }
        }
    }
    builder.finish()
}
