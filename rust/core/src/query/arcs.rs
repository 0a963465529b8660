//! What Semgrex's words and relations mean in a dependency tree.

use std::cell::OnceCell;
use std::iter::successors;

use compact_str::ToCompactString;

use super::matcher::{Graph, Visit};
use super::semgrex::{Attribute, Description, Relation, Semgrex, Side};
use crate::sentence::{ByHead, DependencyTree, GraphId, Position, Word, WordNumber};

pub struct Arcs<'a> {
    tree: &'a DependencyTree,
    dependents: OnceCell<ByHead<Vec<WordNumber>>>,
}

impl<'a> Arcs<'a> {
    pub fn new(tree: &'a DependencyTree) -> Self {
        Self { tree, dependents: OnceCell::new() }
    }

    fn governor(&self, word: Position) -> Option<Position> {
        self.tree.words()[word].head.position()
    }

    fn dependents(&self, word: Position) -> impl DoubleEndedIterator<Item = Position> {
        let all = self.dependents.get_or_init(|| self.tree.dependents());
        all[word.number()].iter().filter_map(|dependent| dependent.position())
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

pub fn stands<T: Into<usize>>(other: T, side: Side, word: T) -> bool {
    let (other, word) = (other.into(), word.into());
    match side {
        Side::Either => true,
        Side::Left => other < word,
        Side::Right => other > word,
        Side::JustLeft => other + 1 == word,
        Side::JustRight => other == word + 1,
    }
}

impl Graph<Semgrex> for Arcs<'_> {
    type Node = Position;

    fn size(&self) -> usize {
        self.tree.words().len()
    }

    fn label(&self, node: Position) -> &str {
        &self.tree.words()[node].form
    }

    fn fits(&self, description: &Description, node: Position) -> bool {
        let word = &self.tree.words()[node];
        fits(description, GraphId::word(node.number()), word, word.head.is_root())
    }

    fn any(&self, relation: &Relation, node: Position, visit: Visit<Position>) -> bool {
        let arc = |word: Position| self.tree.words()[word].relation.as_str();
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
            Relation::Word(side) => {
                Position::all(self.size()).filter(|&w| stands(w, *side, node)).any(visit)
            }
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
