//! Edits in brackets, which keep their layout, their lemmas, and remarks such as `(ID ...)`.

use rustc_hash::FxHashSet;

use super::Change;
use super::markup::{Item, Manner, Markup};
use crate::Text;
use crate::format::escape::{decode_label, encode_label, encode_word};
use crate::sentence::{NodeId, Tree, label};

/// The top of the tree is the item 1. What stands around the tree stays as it is.
fn read(raw: &str, [open, close]: [char; 2]) -> Option<Markup> {
    let (mut markup, mut parent, mut rest) = (Markup::new(), 0, raw);
    loop {
        let start =
            if parent == 0 { rest.find(open)? } else { rest.len() - rest.trim_ascii_start().len() };
        let (before, text) = rest.split_at(start);
        let first = text.chars().next()?;
        let inside = text.strip_prefix(open).map_or(text, str::trim_ascii_start);
        let token = inside.find(|c: char| c.is_ascii_whitespace() || c == open || c == close)?;
        // The space in `( (S` belongs to the phrase after it.
        let end = if token == 0 { 1 } else { text.len() - inside.len() + token };
        rest = &text[end..];
        if first == close {
            markup.0[parent].close = format!("{before}{close}");
            parent = markup.0[parent].parent?;
            if parent == 0 {
                markup.0[0].close = rest.into();
                return Some(markup);
            }
            continue;
        }
        let item = Item {
            before: before.into(),
            open: text[..end].into(),
            parent: Some(parent),
            ..Item::default()
        };
        let item = markup.add(item);
        parent = if first == open { item } else { parent };
    }
}

/// A phrase's label as a tree has it, without SPMRL's features. A word has none.
fn label_of(item: &Item) -> Option<Text> {
    let written = item.open.get(1..).filter(|_| !item.close.is_empty())?.trim_ascii_start();
    Some(match (written.split_once("##"), written.rsplit_once("##")) {
        (Some((start, _)), Some((_, end))) => decode_label(start) + end,
        _ if written == "-DFL-" => label::TRACE.into(),
        _ => decode_label(written),
    })
}

/// Each node's item. A `-NONE-` that only the reader added has none.
fn align(markup: &mut Markup, tree: &Tree) -> Option<Vec<Option<usize>>> {
    let labels: Vec<_> = markup.0.iter().map(label_of).collect();
    let known: FxHashSet<_> =
        tree.nodes().filter(|&it| !tree.is_leaf(it)).map(|it| tree.text(it)).collect();
    let mut is_read = vec![true; labels.len()];
    for (at, item) in markup.0.iter().enumerate().rev() {
        is_read[at] = labels[at].as_ref().is_none_or(|label| {
            known.contains(&**label) && item.children.iter().any(|&child| is_read[child])
        });
    }
    let mut places = vec![None; tree.nodes().len()];
    places[NodeId::TOP] = Some(1);
    for node in tree.nodes().filter(|&node| !tree.is_leaf(node)) {
        let Some(parent) = places[node] else { continue };
        let mut items = markup.0[parent].children.iter().copied().filter(|&item| is_read[item]);
        for child in tree.children(node) {
            let item = items.next()?;
            match &labels[item] {
                None if tree.is_leaf(child) => places[child] = Some(item),
                None if tree.text(child) == label::TRACE => {
                    places[tree.first_child(child)] = Some(item)
                }
                Some(label) if label == tree.text(child) => places[child] = Some(item),
                _ => return None,
            }
        }
        // A lemma goes wherever its word goes.
        if let (Some(lemma), Some(word)) = (items.next(), places[tree.first_child(node)]) {
            labels[lemma].is_none().then_some(())?;
            markup.0[parent].children.retain(|&child| child != lemma);
            let lemma = std::mem::take(&mut markup.0[lemma]);
            markup.0[word].close = lemma.before + &lemma.open;
        }
    }
    Some(places)
}

fn encoded(tree: &Tree, node: NodeId) -> String {
    let mut text = String::new();
    (if tree.is_leaf(node) { encode_word } else { encode_label })(tree.text(node), &mut text);
    text
}

pub fn patched(raw: &str, change: &Change) -> Option<String> {
    let pair = if raw.starts_with('[') { ['[', ']'] } else { ['(', ')'] };
    let (Change { old, new, origins }, mut markup) = (*change, read(raw, pair)?);
    let places = align(&mut markup, old)?;
    let number = |text: &str| {
        text.split_once('=').filter(|it| it.0.parse::<usize>().is_ok()).map(|it| it.0.len())
    };
    let mut old_words =
        old.nodes().filter(|&node| old.is_leaf(node)).filter_map(|leaf| places[leaf]);
    let is_numbered = old_words.all(|item| number(&markup.0[item].open).is_some());
    let keeps_ranks = change.keeps_shape();
    let mut items = markup.carried(change, &places);
    for node in new.nodes() {
        let is_leaf = new.is_leaf(node);
        match (items[node], origins[node]) {
            (Some(item), Some(origin)) if is_leaf == old.is_leaf(origin) => {
                let open = &mut markup.0[item].open;
                let start = if is_leaf {
                    number(open).filter(|_| is_numbered).map_or(0, |end| end + 1)
                } else {
                    1
                };
                if change.renamed(node).is_some() {
                    let was = encoded(old, origin);
                    let at = open[start..].find(&was).map(|at| start + at..start + at + was.len());
                    open.replace_range(at.unwrap_or(start..open.len()), &encoded(new, node));
                }
                if is_leaf && is_numbered && !keeps_ranks {
                    open.replace_range(..start, &format!("{}=", new.leaf_rank(node)));
                }
            }
            (None, Some(_)) if change.renamed(node).is_none() && new.is_preterminal(node) => {}
            _ => {
                let (open, close) = match (is_leaf, encoded(new, node)) {
                    (true, word) if is_numbered => {
                        (format!("{}={word}", new.leaf_rank(node)), String::new())
                    }
                    (true, word) => (word, String::new()),
                    (false, label) => (format!("{}{label}", pair[0]), pair[1].into()),
                };
                items[node] = Some(markup.add(Item { open, close, ..Item::default() }));
            }
        }
    }
    markup.rearrange(change, &places, &items, Manner::Brackets);
    Some(markup.text())
}
