//! What Semgrex's words and relations mean in a dependency tree. Words count from 0 here.

use std::cell::OnceCell;
use std::iter::successors;

use compact_str::ToCompactString;

use super::matcher::{Graph, Visit};
use super::semgrex::{Attribute, Description, Relation, Semgrex, Side};
use crate::sentence::{DependencyTree, GraphId, Word};

pub struct Arcs<'a> {
    tree: &'a DependencyTree,
    dependents: OnceCell<Vec<Vec<usize>>>,
}

impl<'a> Arcs<'a> {
    pub fn new(tree: &'a DependencyTree) -> Self {
        Self { tree, dependents: OnceCell::new() }
    }

    fn governor(&self, word: usize) -> Option<usize> {
        self.tree.words()[word].head.checked_sub(1)
    }

    fn dependents(&self, word: usize) -> impl DoubleEndedIterator<Item = usize> {
        let all = self.dependents.get_or_init(|| self.tree.dependents());
        all[word + 1].iter().map(|dependent| dependent - 1)
    }
}

pub fn fits(description: &Description, id: GraphId, word: &Word, is_root: bool) -> bool {
    let holds = |part| fits(part, id, word, is_root);
    match description {
        Description::Has(attribute, value) => match attribute {
            Attribute::Word => value.fits(&word.form),
            Attribute::Lemma => value.fits(&word.lemma),
            Attribute::Tag => value.fits(&word.tag),
            Attribute::Upos => value.fits(&word.upos),
            Attribute::Index => value.fits(&id.to_compact_string()),
            Attribute::Feature => word.features.split('|').any(|feature| value.fits(feature)),
        },
        Description::Root => is_root,
        Description::Not(inside) => !holds(inside),
        Description::All(parts) => parts.iter().all(holds),
        Description::Any(parts) => parts.iter().any(holds),
    }
}

pub fn stands(other: usize, side: Side, word: usize) -> bool {
    match side {
        Side::Either => true,
        Side::Left => other < word,
        Side::Right => other > word,
        Side::JustLeft => other + 1 == word,
        Side::JustRight => other == word + 1,
    }
}

impl Graph<Semgrex> for Arcs<'_> {
    fn size(&self) -> usize {
        self.tree.words().len()
    }

    fn label(&self, node: usize) -> &str {
        &self.tree.words()[node].form
    }

    fn fits(&self, description: &Description, node: usize) -> bool {
        let word = &self.tree.words()[node];
        fits(description, GraphId::word(node + 1), word, word.head == 0)
    }

    fn any(&self, relation: &Relation, node: usize, visit: Visit) -> bool {
        let arc = |word: usize| self.tree.words()[word].relation.as_str();
        match relation {
            Relation::Up(depths, name, side) => {
                let path = successors(Some(node), |&word| self.governor(word));
                path.zip(1..=*depths.end()).any(|(word, depth)| {
                    self.governor(word).is_some_and(|above| {
                        let placed = depths.contains(&depth) && stands(above, *side, node);
                        placed && name.fits(arc(word)) && visit(above)
                    })
                })
            }
            Relation::Down(depths, name, side) => {
                let mut pending: Vec<_> =
                    self.dependents(node).rev().map(|word| (word, 1)).collect();
                while let Some((word, depth)) = pending.pop() {
                    let placed = depths.contains(&depth) && stands(word, *side, node);
                    if placed && name.fits(arc(word)) && visit(word) {
                        return true;
                    }
                    if depth < *depths.end() {
                        pending.extend(self.dependents(word).rev().map(|word| (word, depth + 1)));
                    }
                }
                false
            }
            Relation::Sister(side) => self.governor(node).is_some_and(|above| {
                self.dependents(above).filter(|&word| stands(word, *side, node)).any(visit)
            }),
            Relation::Word(side) => (0..self.size()).filter(|&w| stands(w, *side, node)).any(visit),
            Relation::Itself => visit(node),
        }
    }

    fn overhead(&self, relation: &Relation) -> usize {
        match relation {
            Relation::Up(depths, ..) | Relation::Down(depths, ..) if *depths.end() == 1 => 1,
            _ => self.size(),
        }
    }
}
