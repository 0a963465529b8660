//! Reads trees from text whose brackets balance.

use super::numbered;
use crate::error::quoted;
use crate::format::escape::{decode_label, decode_word};
use crate::format::{PTB, ReadOptions, Reader};
use crate::sentence::{Builder, NodeId, Step, Tree, label};
use crate::{Error, Result, Text};

/// The opening and closing bracket.
pub type Pair = (u8, u8);
pub const ROUND: Pair = (b'(', b')');
pub const SQUARE: Pair = (b'[', b']');

const NO_BREAK: char = '\u{a0}';

/// The one tree in the text.
pub fn tree_from_str(text: &str) -> Result<Tree> {
    let options = ReadOptions { format: Some(&PTB), ..ReadOptions::default() };
    let mut reader = Reader::of_text(text.into(), None, options)?;
    let example = "write one as (S (NP dogs) (VP bark))";
    let record =
        reader.next().ok_or_else(|| Error::format(format!("there is no tree; {example}")))??;
    let tree = match (record.error(), record.tree) {
        (None, Some(tree)) => std::sync::Arc::unwrap_or_clone(tree),
        (error, _) => return Err(error.unwrap_or_else(|| Error::format("there is no tree"))),
    };
    if let Some(second) = reader.next() {
        let cause = "there is more than one tree; read several with treebridge.read";
        return Err(second?.error().unwrap_or_else(|| Error::format(cause)));
    }
    match record.meta.notes.iter().chain(&reader.take_notes()).next() {
        Some(_) => Err(Error::format(format!("there is text outside the brackets; {example}"))),
        None => Ok(tree),
    }
}

/// The token at the start of the text. A label also ends at a no-break space; a word holds it.
#[inline]
fn token(text: &str, (open, close): Pair, is_label: bool) -> &str {
    let mut ascii = true;
    let end = text.bytes().position(|byte| {
        ascii &= byte.is_ascii();
        byte == open || byte == close || matches!(byte, b' ' | b'\t'..=b'\r')
    });
    let token = &text[..end.unwrap_or(text.len())];
    match (ascii, is_label) {
        (true, _) => token,
        (_, true) => token.split(char::is_whitespace).next().unwrap_or(token),
        (_, false) => token.trim_end_matches(NO_BREAK),
    }
}

/// A no-break space at a word's edge is space. Other unusual spaces are part of a word, as thin
/// ones are in CRAFT, unless they indent a phrase.
#[inline]
fn skip_space(text: &str) -> &str {
    let rest = text.trim_ascii_start();
    if rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
        return rest;
    }
    let bare = rest.trim_start();
    if bare.is_empty() || bare.starts_with(['(', '[']) {
        return bare;
    }
    rest.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r', NO_BREAK])
}

/// Reads the tree at the start of `text`, which opens it. Gives the tree and the text after it,
/// which is known even if the tree is faulty.
pub fn parse(text: &str, pair: Pair) -> (Result<Tree>, &str) {
    let mut builder = Builder::with_capacity((text.len() / 4).min(1024));
    let (mut rest, mut fault, mut all_numbered) = (text, None, true);
    // The leaves as they are spelled, for as long as all are numbered.
    let mut spelled = Vec::new();
    while let Some(&byte) = rest.as_bytes().first() {
        if byte == pair.0 {
            rest = skip_space(&rest[1..]);
            let name = token(rest, pair, true);
            rest = &rest[name.len()..];
            // LaTeX's qtree puts a dot before each label.
            let dotted = |name: &&str| pair == SQUARE && name.starts_with(char::is_alphabetic);
            builder.open(decode_label(name.strip_prefix('.').filter(dotted).unwrap_or(name)));
        } else if byte == pair.1 {
            rest = &rest[1..];
            match builder.childless().map(Text::from) {
                Some(mark)
                    if label::is_punctuation(&mark) && !mark.contains(char::is_alphabetic) =>
                {
                    builder.leaf(mark);
                }
                Some(name) => drop(fault.get_or_insert(name)),
                None => {}
            }
            builder.close();
            if builder.depth() == 0 {
                break;
            }
        } else {
            let word = token(rest, pair, false);
            rest = &rest[word.len()..];
            all_numbered = all_numbered && numbered(word).is_some();
            spelled.extend(all_numbered.then_some(word));
            builder.leaf(decode_word(word));
        }
        rest = skip_space(rest);
    }
    let tree = match (fault, builder.finish()) {
        (Some(name), Err(_)) if label::is_wrapper(&name) => {
            Err(Error::format("this is a failed parse with no words; it keeps its place"))
        }
        (Some(name), _) => Err(Error::format(format!(
            "the label {} has no word under it; add the word or remove its brackets",
            quoted(&name)
        ))),
        (None, Ok(tree)) if all_numbered => with_positions(&tree, &spelled),
        (None, tree) => tree,
    };
    (tree, skip_space(rest))
}

/// disco-dop writes a bracket as `#LRB#` or `#RRB#`. A tag that is a bracket keeps Penn's name.
fn disco_decoded(text: &str, is_label: bool) -> Text {
    match text {
        "#LRB#" | "#RRB#" if is_label => text.replace('#', "-").into(),
        _ if text.contains("RB#") => text.replace("#LRB#", "(").replace("#RRB#", ")").into(),
        _ => text.into(),
    }
}

/// The tree with its leaves where their `discbracket` numbers put them.
fn with_positions(tree: &Tree, spelled: &[&str]) -> Result<Tree> {
    let mut builder = Builder::with_capacity(tree.nodes().len());
    let literal: rustc_hash::FxHashSet<_> = spelled
        .iter()
        .filter(|leaf| !leaf.contains("RB#"))
        .filter_map(|leaf| Some(numbered(leaf)?.0))
        .collect();
    let mut seen = rustc_hash::FxHashSet::default();
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => builder.open(disco_decoded(tree.text(node), true)),
            Step::Close(_) => builder.close(),
            Step::Leaf(leaf) => match numbered(tree.text(leaf)) {
                Some((position, word)) if position < 1 << 31 && seen.insert(position) => {
                    let is_literal = literal.contains(&position);
                    builder.leaf_at(
                        if is_literal { word.into() } else { disco_decoded(word, false) },
                        position,
                    );
                }
                _ => {
                    let leaf = quoted(tree.text(leaf));
                    let cause = format!("{leaf} has no position of its own; number leaves from 0");
                    return Err(Error::format(cause));
                }
            },
        }
    }
    builder.finish()
}
