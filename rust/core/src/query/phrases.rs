//! What Tregex's labels and relations mean in a phrase-structure tree.

use std::cell::OnceCell;
use std::iter::successors;

use super::matcher::{Graph, Visit};
use super::tregex::{Child, Description, Reach, Relation, Tregex};
use crate::heads::{HeadRules, Reason};
use crate::sentence::{NodeId, Tree, label};

pub struct Phrases<'a> {
    tree: &'a Tree,
    rules: &'a HeadRules,
    /// Whether `..`, `,,` and `$++` visit their nodes in Tregex's order, and not in pre-order.
    as_tregex: bool,
    heads: OnceCell<Vec<Option<(NodeId, Reason<'a>)>>>,
    /// Each node's first leaf and one past its last, traces counted.
    extents: OnceCell<Vec<(usize, usize)>>,
}

impl<'a> Phrases<'a> {
    pub fn new(tree: &'a Tree, rules: &'a HeadRules, as_tregex: bool) -> Self {
        Self { tree, rules, as_tregex, heads: OnceCell::new(), extents: OnceCell::new() }
    }

    fn extents(&self) -> &[(usize, usize)] {
        self.extents.get_or_init(|| {
            let mut extents = vec![(usize::MAX, 0); self.size()];
            for node in self.tree.nodes().rev() {
                if self.tree.is_leaf(node) {
                    extents[node] = (self.tree.leaf_rank(node), self.tree.leaf_rank(node) + 1);
                }
                if let Some(parent) = self.tree.parent(node) {
                    let ((start, end), above) = (extents[node], extents[parent]);
                    extents[parent] = (above.0.min(start), above.1.max(end));
                }
            }
            extents
        })
    }

    /// The one child that is picked out; none for `Child::Any`.
    fn child(&self, which: Child, node: NodeId) -> Option<NodeId> {
        let mut children = self.tree.children(node);
        match which {
            Child::Any => None,
            Child::Nth(index) => children.nth(index),
            Child::NthLast(index) => {
                let from_start = children.clone().count().checked_sub(index + 1)?;
                children.nth(from_start)
            }
            Child::Only => children.next().filter(|_| children.next().is_none()),
            Child::Head => {
                let heads = self.heads.get_or_init(|| self.rules.head_children(self.tree));
                heads[node]
                    .map(|(child, _)| child)
                    .or_else(|| self.rules.empty_head(self.tree, node))
            }
        }
    }

    /// The label or word, as far as the description looks at it.
    #[inline]
    fn text(&self, description: &Description, node: NodeId) -> &str {
        let text = self.tree.text(node);
        if description.category && !self.tree.is_leaf(node) { label::category(text) } else { text }
    }

    fn passes(&self, reach: &Reach, node: NodeId) -> bool {
        match reach {
            Reach::Next => false,
            Reach::All => true,
            Reach::Through(description) => self.fits(description, node),
        }
    }

    /// Visits the nodes that repeated steps lead to, as far as the reach goes.
    fn follow(
        &self,
        node: NodeId,
        reach: &Reach,
        step: impl Fn(NodeId) -> Option<NodeId>,
        visit: Visit<NodeId>,
    ) -> bool {
        let onward = |&at: &NodeId| self.passes(reach, at).then(|| step(at)).flatten();
        successors(step(node), onward).any(visit)
    }

    fn below(&self, node: NodeId, reach: &Reach, visit: Visit<NodeId>) -> bool {
        let mut rest = self.tree.descendants(node);
        rest.next();
        while let Some(next) = rest.next() {
            if visit(next) {
                return true;
            } else if !self.passes(reach, next) {
                rest.start = self.tree.descendants(next).end;
            }
        }
        false
    }

    /// The nodes that are neither above nor below this one, from the top's children inward.
    fn outside(&self, node: NodeId, forward: bool) -> Vec<NodeId> {
        let (tree, mut tops, mut own) = (self.tree, Vec::new(), node);
        while let Some(parent) = tree.parent(own) {
            let start = tops.len();
            tops.extend(tree.children(parent).filter(|&sister| sister != own));
            if forward {
                tops[start..].reverse();
            }
            own = parent;
        }
        tops.into_iter().rev().flat_map(|top| tree.descendants(top)).collect()
    }

    /// Visits the nodes after this one in the sentence, or those before it.
    fn beside(&self, node: NodeId, forward: bool, reach: &Reach, visit: Visit<NodeId>) -> bool {
        let extents = self.extents();
        // A node's edge that faces `node`, and its other edge.
        let edges = |n: NodeId| if forward { extents[n] } else { (extents[n].1, extents[n].0) };
        let edge = edges(node).1;
        let nodes = self.tree.nodes();
        match reach {
            Reach::Next => nodes.filter(|&other| edges(other).0 == edge).any(visit),
            Reach::All if self.as_tregex => {
                let is_beyond = |near| if forward { near >= edge } else { near <= edge };
                self.outside(node, forward)
                    .into_iter()
                    .filter(|&it| is_beyond(edges(it).0))
                    .any(visit)
            }
            Reach::All if forward => nodes.filter(|&other| edges(other).0 >= edge).any(visit),
            Reach::All => nodes.filter(|&other| edges(other).0 <= edge).any(visit),
            Reach::Through(description) => {
                let mut order: Vec<_> = nodes.collect();
                order.sort_by_key(|&other| edges(other).0.abs_diff(edge));
                let mut reached = vec![false; extents[NodeId::TOP].1 + 1];
                reached[edge] = true;
                order.into_iter().any(|other| {
                    let (near, far) = edges(other);
                    reached[far] |= reached[near] && self.fits(description, other);
                    reached[near] && visit(other)
                })
            }
        }
    }
}

impl Graph<Tregex> for Phrases<'_> {
    type Node = NodeId;

    fn size(&self) -> usize {
        self.tree.nodes().len()
    }

    fn label(&self, node: NodeId) -> &str {
        self.tree.text(node)
    }

    #[inline]
    fn fits(&self, description: &Description, node: NodeId) -> bool {
        let text = self.text(description, node);
        // Patterns that were written for bracket files spell these words as the files do.
        let escaped = match text {
            "(" => Some("-LRB-"),
            ")" => Some("-RRB-"),
            _ => None,
        };
        let mut choices = description.choices.iter();
        let fits = choices.any(|choice| {
            choice.fits(text) || escaped.is_some_and(|e| choice.names_bracket() && choice.fits(e))
        });
        (fits && (node == NodeId::TOP || !description.root)) != description.negated
    }

    fn captured(&self, description: &Description, group: usize, node: NodeId) -> &str {
        let groups = description.regex().and_then(|it| it.groups(self.text(description, node)));
        groups.map_or("", |groups| groups[group])
    }

    fn any(&self, relation: &Relation, node: NodeId, visit: Visit<NodeId>) -> bool {
        let tree = self.tree;
        let sisters = || tree.parent(node).into_iter().flat_map(|parent| tree.children(parent));
        match relation {
            Relation::Down(Child::Any, reach) => self.below(node, reach, visit),
            Relation::Down(which, reach) => {
                self.follow(node, reach, |at| self.child(*which, at), visit)
            }
            Relation::Up(Child::Any, reach) => {
                self.follow(node, reach, |at| tree.parent(at), visit)
            }
            Relation::Up(which, reach) => {
                let step = |at| tree.parent(at).filter(|&up| self.child(*which, up) == Some(at));
                self.follow(node, reach, step, visit)
            }
            Relation::Before(reach) => self.beside(node, true, reach, visit),
            Relation::After(reach) => self.beside(node, false, reach, visit),
            Relation::SisterBefore(Reach::Next) => sisters().find(|&s| s > node).is_some_and(visit),
            Relation::SisterBefore(_) if self.as_tregex => {
                let later: Vec<_> = sisters().filter(|&sister| sister > node).collect();
                later.into_iter().rev().any(visit)
            }
            Relation::SisterBefore(_) => sisters().filter(|&sister| sister > node).any(visit),
            Relation::SisterAfter(Reach::Next) => {
                sisters().take_while(|&sister| sister < node).last().is_some_and(visit)
            }
            Relation::SisterAfter(_) => sisters().take_while(|&sister| sister < node).any(visit),
            Relation::Sister => sisters().filter(|&sister| sister != node).any(visit),
            Relation::Leaf(which) => {
                let mut leaves = tree.descendants(node).filter(|&at| tree.is_leaf(at));
                match *which {
                    Child::Nth(index) => leaves.nth(index).is_some_and(visit),
                    Child::NthLast(index) => leaves.nth_back(index).is_some_and(visit),
                    _ => leaves.filter(|&leaf| leaf != node).any(visit),
                }
            }
            Relation::Anywhere => tree.nodes().any(visit),
            Relation::Itself => visit(node),
            Relation::ItselfOrChild => visit(node) || tree.children(node).any(visit),
        }
    }

    fn overhead(&self, relation: &Relation) -> usize {
        // Rough prices, which only decide when a search has taken too long.
        const SORTING: usize = 4;
        const NODES_PER_SISTER: usize = 16;
        match relation {
            Relation::Down(Child::Any, _) | Relation::Up(Child::Any, _) | Relation::Itself => 1,
            Relation::Before(Reach::Through(_)) | Relation::After(Reach::Through(_)) => {
                SORTING * self.size()
            }
            Relation::Before(_) | Relation::After(_) | Relation::Leaf(_) => self.size(),
            // These pass over sisters, which are few unless the tree is huge and flat.
            _ => self.size() / NODES_PER_SISTER,
        }
    }
}
