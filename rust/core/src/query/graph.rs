//! What Semgrex's relations mean in an enhanced graph, which may have cycles and empty nodes.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::arcs::{fits, stands};
use super::matcher::{Graph, Visit};
use super::semgrex::{Description, Relation, Semgrex};
use crate::sentence::{DependencyTree, GraphId, Word};

type Neighbours<'a> = Vec<Vec<(usize, &'a str)>>;

/// Its nodes are the words and empty nodes in the sentence's order, from 0.
pub struct Enhanced<'a> {
    pub nodes: Vec<(GraphId, &'a Word)>,
    above: Neighbours<'a>,
    below: Neighbours<'a>,
}

impl<'a> Enhanced<'a> {
    pub fn new(tree: &'a DependencyTree) -> Self {
        let nodes = tree.nodes();
        let (mut above, mut below) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for (at, (_, word)) in nodes.iter().enumerate() {
            for arc in word.enhanced.arcs() {
                if let Ok(head) = nodes.binary_search_by_key(&arc.head, |node| node.0) {
                    above[at].push((head, &*arc.relation));
                    below[head].push((at, &*arc.relation));
                }
            }
        }
        Self { nodes, above, below }
    }
}

impl Graph<Semgrex> for Enhanced<'_> {
    type Node = usize;

    fn size(&self) -> usize {
        self.nodes.len()
    }

    fn label(&self, node: usize) -> &str {
        &self.nodes[node].1.form
    }

    fn fits(&self, description: &Description, node: usize) -> bool {
        let (id, word) = self.nodes[node];
        fits(description, id, word, word.enhanced.arcs().iter().any(|arc| arc.head.word.is_root()))
    }

    fn any(&self, relation: &Relation, node: usize, visit: Visit<usize>) -> bool {
        let (neighbours, depths, name, side) = match relation {
            Relation::Up(depths, name, side) => (&self.above, depths, name, *side),
            Relation::Down(depths, name, side) => (&self.below, depths, name, *side),
            Relation::Sister(side) => {
                let sisters = self.above[node].iter().flat_map(|&(head, _)| &self.below[head]);
                return sisters.map(|arc| arc.0).filter(|&at| stands(at, *side, node)).any(visit);
            }
            Relation::Word(side) => {
                return (0..self.size()).filter(|&at| stands(at, *side, node)).any(visit);
            }
            Relation::Itself => return visit(node),
        };
        // A node is left only once, by the shortest path to it.
        let (mut pending, mut seen) = (VecDeque::from([(node, 1)]), FxHashSet::from_iter([node]));
        while let Some((from, depth)) = pending.pop_front() {
            for &(to, label) in &neighbours[from] {
                let placed = to != node && depths.contains(&depth) && stands(to, side, node);
                if placed && name.fits(label) && visit(to) {
                    return true;
                }
                if depth < *depths.end() && seen.insert(to) {
                    pending.push_back((to, depth + 1));
                }
            }
        }
        false
    }

    fn overhead(&self, relation: &Relation) -> usize {
        match relation {
            Relation::Up(depths, ..) | Relation::Down(depths, ..) if *depths.end() == 1 => 1,
            _ => self.size(),
        }
    }
}
