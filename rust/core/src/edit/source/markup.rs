//! Nested text, such as brackets or XML, as items that print it again byte for byte.

use super::Change;
use crate::sentence::NodeId;

#[derive(Clone, Default)]
pub struct Item {
    /// The space before it, and in XML any text or comment.
    pub before: String,
    /// An opening bracket with its label, a start tag, or a word.
    pub open: String,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// All that follows the last child.
    pub close: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// What stands for no node is a remark, which outlives its parent in the nearest phrase above.
    Brackets,
    /// It belongs to its parent, and goes with it.
    Elements,
    /// The same, and the words are numbered, so that the order of the items is left alone.
    NumberedElements,
}

/// The first item holds the whole text.
pub struct Markup(pub Vec<Item>);

impl Markup {
    pub fn new() -> Self {
        Self(vec![Item::default()])
    }

    /// An item with a parent becomes that one's last child.
    pub fn add(&mut self, item: Item) -> usize {
        let number = self.0.len();
        item.parent.into_iter().for_each(|parent| self.0[parent].children.push(number));
        self.0.push(item);
        number
    }

    /// Gives the item other children. Those that are new to their place are indented like the old.
    pub fn adopt(&mut self, parent: usize, children: Vec<usize>) {
        let old = &self.0[parent].children;
        if *old == children {
            return;
        }
        let indent = |child: Option<&usize>| {
            let before = child.map_or(" ", |&child| &self.0[child].before);
            before[before.trim_end().len()..].to_string()
        };
        let (first, later, old_first) = (
            indent(old.first()),
            indent(old[..].get(1..).and_then(<[_]>::last)),
            old.first().copied(),
        );
        let later = if first.contains('\n') && old.len() == 1 { first.clone() } else { later };
        for (place, &child) in children.iter().enumerate() {
            let item = &mut self.0[child];
            if item.parent != Some(parent) || (place == 0) != (Some(child) == old_first) {
                item.before.truncate(item.before.trim_end().len());
                item.before += if place == 0 { &first } else { &later };
            }
        }
        self.0[parent].children = children;
    }

    /// Gives the items the new tree's shape.
    ///
    /// `places` has the old nodes' items, and `items` those of the new ones. A node with none is
    /// not written, but its children are. Items that stand for no node stay with their parents, or
    /// as `manner` says.
    pub fn rearrange(
        &mut self,
        change: &Change,
        places: &[Option<usize>],
        items: &[Option<usize>],
        manner: Manner,
    ) {
        let (size, new) = (self.0.len(), change.new);
        let (mut is_node, mut is_kept) = (vec![false; size], vec![false; size]);
        places.iter().flatten().for_each(|&item| is_node[item] = true);
        items.iter().flatten().for_each(|&item| is_kept[item] = true);
        let Some(old_top) = places.iter().flatten().next().copied() else { return };
        let Some(top) = items.iter().flatten().next().copied() else { return };
        let indent = self.0[old_top].before.clone();
        // Items are numbered in the text's order, so each list of these is in that order too.
        let mut others = vec![Vec::new(); size];
        for item in (0..size).filter(|&item| !is_node[item] && !is_kept[item]) {
            let Some(parent) = self.0[item].parent.filter(|&parent| is_node[parent]) else {
                continue;
            };
            let mut above = std::iter::successors(Some(parent), |&at| self.0[at].parent);
            if is_kept[parent] || manner == Manner::Brackets {
                others[above.find(|&at| is_kept[at]).unwrap_or(top)].push(item);
            }
        }
        for node in new.nodes().filter(|&node| !new.is_leaf(node)) {
            let Some(parent) = items[node] else { continue };
            let item_of = |child: NodeId| {
                items[child].or_else(|| new.children(child).find_map(|it| items[it]))
            };
            let (mut children, mut waiting) =
                (Vec::new(), others[parent].iter().copied().peekable());
            for child in new.children(node).filter_map(item_of) {
                let mut above =
                    std::iter::successors(self.0[child].parent, |&at| self.0[at].parent);
                let is_in_place = waiting.peek().is_some() && above.any(|at| at == parent);
                children.extend(std::iter::from_fn(|| {
                    waiting.next_if(|&it| is_in_place && it < child)
                }));
                children.push(child);
            }
            children.extend(waiting);
            if manner == Manner::NumberedElements {
                children.sort_unstable();
            }
            self.adopt(parent, children);
        }
        if let Some(holder) = self.0[old_top].parent {
            let swap = |&child: &usize| if child == old_top { top } else { child };
            self.0[top].before = indent;
            self.0[holder].children = self.0[holder].children.iter().map(swap).collect();
        }
    }

    /// An item for each new node that had one: its own, or a copy if the node is a copy.
    pub fn carried(&mut self, change: &Change, places: &[Option<usize>]) -> Vec<Option<usize>> {
        let mut is_used = vec![false; self.0.len()];
        let item = |origin: &Option<NodeId>| {
            let item = places[(*origin)?]?;
            Some(match std::mem::replace(&mut is_used[item], true) {
                true => self.add(Item { parent: None, ..self.0[item].clone() }),
                false => item,
            })
        };
        change.origins.iter().map(item).collect()
    }

    pub fn text(&self) -> String {
        let (mut text, mut pending) = (String::new(), vec![(0, false)]);
        while let Some((at, is_done)) = pending.pop() {
            let item = &self.0[at];
            if is_done {
                text += &item.close;
            } else {
                text.extend([&*item.before, &item.open]);
                pending.push((at, true));
                pending.extend(item.children.iter().rev().map(|&child| (child, false)));
            }
        }
        text
    }
}
