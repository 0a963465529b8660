//! The words and brackets that one tree brings to a comparison.

use std::hash::BuildHasher;

use crate::sentence::{NodeId, Tree};

/// Which scored words a phrase holds. `gaps` tells discontinuous phrases apart, and is else 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Extent {
    pub start: usize,
    pub end: usize,
    pub gaps: u64,
}

pub type Bracket<'a> = (&'a str, Extent);

/// A tree, and which of its leaves are scored.
pub struct Side<'a> {
    pub tree: &'a Tree,
    pub leaves: Vec<NodeId>,
    /// How often each leaf is scored: 0 or 1, but see `evalb::restore_quotes`.
    pub kept: Vec<usize>,
}

impl<'a> Side<'a> {
    pub fn new(tree: &'a Tree, leaves: Vec<NodeId>, keep: impl Fn(&str) -> bool) -> Self {
        let kept = leaves.iter().map(|&leaf| usize::from(keep(tag(tree, leaf)))).collect();
        Self { tree, leaves, kept }
    }

    pub fn scored(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.leaves.iter().zip(&self.kept).flat_map(|(&leaf, &n)| std::iter::repeat_n(leaf, n))
    }

    pub fn words(&self) -> Vec<&'a str> {
        self.scored().map(|leaf| self.tree.text(leaf)).collect()
    }

    /// The phrases that hold a scored word, in pre-order. `name` gives a label, or drops it.
    pub fn brackets(&self, name: impl Fn(&'a str) -> Option<&'a str>) -> Vec<Bracket<'a>> {
        let tree = self.tree;
        let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
        let continuous = tree.is_continuous();
        let mut below = vec![(usize::MAX, 0, 0, 0u64); tree.nodes().len()];
        for (at, leaf) in self.scored().enumerate() {
            let (start, _, count, _) = below[leaf];
            let hash = if continuous { 0 } else { hasher.hash_one(at) };
            below[leaf] = (start.min(at), at + 1, count + 1, hash);
        }
        for node in tree.nodes().rev() {
            let (start, end, count, sum) = below[node];
            if let Some(above) = tree.parent(node).map(|parent| &mut below[parent]) {
                let sum = above.3.wrapping_add(sum);
                *above = (above.0.min(start), above.1.max(end), above.2 + count, sum);
            }
        }
        let phrases = tree.nodes().filter(|&n| !tree.is_leaf(n) && !tree.is_preterminal(n));
        let bracket = |node: NodeId| {
            let (start, end, count, sum) = Some(below[node]).filter(|below| below.2 > 0)?;
            let gaps = if count == end - start { 0 } else { sum };
            Some((name(tree.text(node))?, Extent { start, end, gaps }))
        };
        phrases.filter_map(bracket).collect()
    }
}

pub fn tag(tree: &Tree, leaf: NodeId) -> &str {
    tree.tag(leaf).unwrap_or("_")
}
