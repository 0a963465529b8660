//! A tree in the MISC column of its arcs. Each word has its part of the brackets, as
//! `Tree1=(S(NP(DT*)`, and the arc that it had, as `Tree1Arc=1:2:det:DT`.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use super::merge_tree::{Stored, merge};
use crate::format::conll::as_field;
use crate::sentence::{
    Builder, DependencyTree, Edit, NodeId, Position, Step, Tree, Word, WordNumber,
};
use crate::{Result, Text};

const RESERVED: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'%')
    .add(b'|')
    .add(b'=')
    .add(b':')
    .add(b'(')
    .add(b')')
    .add(b'*')
    .add(b'<')
    .add(b'>')
    .add(b'@');

fn encode(text: &str) -> Cow<'_, str> {
    utf8_percent_encode(text, RESERVED).into()
}

fn decode(text: &str) -> Option<Text> {
    percent_decode_str(text).decode_utf8().ok().map(Into::into)
}

pub fn carry_tree(tree: &Tree, words: &mut [Word]) {
    let numbered = !tree.is_continuous();
    // Each word's part, in the order of the brackets. What closes after a word is its own.
    let (mut parts, mut waiting) = (Vec::<(Position, String)>::new(), String::new());
    for step in tree.walk(NodeId::TOP) {
        match step {
            Step::Open(node) => waiting.extend(["(", &encode(tree.text(node))]),
            Step::Close(_) if waiting.is_empty() => {
                if let Some((_, part)) = parts.last_mut() {
                    part.push(')');
                }
            }
            Step::Close(_) => waiting.push(')'),
            Step::Leaf(leaf) => {
                waiting += &if tree.is_trace(leaf) {
                    format!("<{}>", encode(tree.text(leaf)))
                } else {
                    "*".into()
                };
                if numbered {
                    waiting += &format!("@{}", tree.leaf_rank(leaf));
                }
                if !tree.is_trace(leaf) {
                    parts.push((tree.span(leaf).start, std::mem::take(&mut waiting)));
                }
            }
        }
    }
    if let Some((_, part)) = parts.last_mut() {
        *part += &waiting;
    }
    for (order, (at, part)) in parts.into_iter().enumerate() {
        let word = &mut words[at];
        word.add_misc(&format!("Tree1={part}"));
        word.add_misc(&format!(
            "Tree1Arc={}:{}:{}:{}",
            at.number(),
            word.head,
            encode(&word.relation),
            encode(&as_field(&word.tag))
        ));
        if numbered {
            word.add_misc(&format!("Tree1Order={order}"));
        }
        if *as_field(&word.form) != *word.form {
            word.add_misc(&format!("Tree1Form={}", encode(&word.form)));
        }
    }
}

/// The tree that the arcs carry, if they carry one.
pub fn restore_tree(
    arcs: &DependencyTree,
    convert: &dyn Fn(&DependencyTree) -> Result<Tree>,
    notes: &mut Vec<String>,
) -> Result<Option<Tree>> {
    let words = arcs.words();
    let keys = words
        .iter()
        .flat_map(|word| word.misc.split('|'))
        .filter_map(|item| item.split('=').next()?.strip_prefix("Tree"));
    match keys.filter_map(|version| version.parse::<u32>().ok()).max() {
        None => return Ok(None),
        Some(1) => {}
        Some(version) => return Err(super::newer(&version.to_string())),
    }
    let stored: Vec<_> = words.iter().map(stored_arc).collect();
    let unchanged = |(at, (word, stored)): (Position, (&Word, &Option<Stored>))| {
        stored.as_ref().is_some_and(|old| {
            (old.id, old.head, &old.relation, &old.tag)
                == (at.number(), word.head, &word.relation, &word.tag)
        })
    };
    let in_order = stored.iter().flatten().is_sorted_by(|a, b| a.id < b.id);
    let Some(tree) = stored_tree(words).filter(|_| in_order) else {
        notes.push("the lossless annotation no longer fits the words, so the tree was built from the arcs alone".into());
        return convert(arcs).map(Some);
    };
    if Position::enumerate(words.iter().zip(&stored)).all(unchanged) {
        return Ok(Some(tree));
    }
    notes.push("the arcs were edited after `lossless`; the edit wins, and other phrases keep their annotation".into());
    merge(&tree, arcs, &stored, convert).map(Some)
}

fn stored_arc(word: &Word) -> Option<Stored> {
    word.misc_value("Tree1")?;
    let [id, head, relation, tag] = word.misc_value("Tree1Arc")?.split(':').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    Some(Stored {
        id: WordNumber::new(id.parse().ok()?),
        head: WordNumber::new(head.parse().ok()?),
        relation: decode(relation)?,
        tag: decode(tag)?,
    })
}

/// The stored brackets around today's words. A word that was added has no phrase of its own.
fn stored_tree(words: &[Word]) -> Option<Tree> {
    let mut order: Vec<_> = words.iter().collect();
    order.sort_by_cached_key(|word| {
        word.misc_value("Tree1Order").and_then(|order| order.parse::<usize>().ok())
    });
    let mut builder = Builder::default();
    let size = order.len();
    // An added word at either end must still be inside the outermost brackets.
    builder.open("");
    for word in order {
        let exact = word
            .misc_value("Tree1Form")
            .and_then(decode)
            .filter(|form| as_field(form) == as_field(&word.form));
        let form = exact.unwrap_or_else(|| word.form.clone());
        let Some(mut rest) = word.misc_value("Tree1") else {
            builder.tagged(word.tag.clone(), form);
            continue;
        };
        while let Some(mark) = rest.chars().next() {
            let after = rest.get(1..)?;
            let (text, tail) =
                after.split_at(after.find(['(', ')', '*', '<']).unwrap_or(after.len()));
            let (text, position) =
                text.split_once('@').map_or((text, None), |(text, at)| (text, at.parse().ok()));
            let leaf = match mark {
                '(' => {
                    builder.open(decode(text)?);
                    None
                }
                ')' if builder.depth() > 1 => {
                    builder.close();
                    None
                }
                '*' => Some(form.clone()),
                '<' => Some(decode(text.strip_suffix('>')?).filter(|trace| !trace.is_empty())?),
                _ => return None,
            };
            match (leaf, position) {
                (Some(leaf), Some(position)) => builder.leaf_at(leaf, position),
                (Some(leaf), None) => builder.leaf(leaf),
                _ => {}
            }
            rest = tail;
        }
    }
    builder.close();
    let tree = builder.finish().ok()?;
    let same = |(leaf, word): (&str, &Word)| as_field(leaf) == as_field(&word.form);
    if tree.word_nodes().len() != size || !tree.words().zip(words).all(same) {
        return None;
    }
    let tops: Vec<_> = tree.children(NodeId::TOP).collect();
    let top = tops.iter().copied().max_by_key(|&top| tree.descendants(top).len())?;
    let tree = match tops.len() {
        1 => return tree.subtree(top).ok(),
        _ => tree.edit(NodeId::TOP, |node| match node {
            NodeId::TOP => Edit::Rename(tree.text(top).into()),
            _ if node == top => Edit::Splice,
            _ => Edit::Keep,
        }),
    };
    tree.ok()
}
