//! What Semgrex's words and relations mean in a dependency tree.

use std::cell::OnceCell;
use std::iter::successors;

use compact_str::ToCompactString;

use super::matcher::{Graph, Visit};
use super::semgrex::{Attribute, Description, Relation, Semgrex, Side};
use crate::sentence::{ByHead, DependencyTree, GraphId, Position, Word};

/// Each head's first dependent, and each word's next sister.
type Links = (ByHead<Option<Position>>, Vec<Option<Position>>);

pub struct Arcs<'a> {
    tree: &'a DependencyTree,
    links: OnceCell<Links>,
}

impl<'a> Arcs<'a> {
    pub fn new(tree: &'a DependencyTree) -> Self {
        Self { tree, links: OnceCell::new() }
    }

    fn governor(&self, word: Position) -> Option<Position> {
        self.tree.words()[word].head.position()
    }

    fn dependents(&self, word: Position) -> impl Iterator<Item = Position> {
        let (first, next) = self.links.get_or_init(|| {
            let words = self.tree.words();
            let (mut first, mut next) = (ByHead::new(words.len(), None), vec![None; words.len()]);
            for at in Position::all(words.len()).rev() {
                next[at] = first[words[at].head].replace(at);
            }
            (first, next)
        });
        successors(first[word.number()], |&at| next[at])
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

    fn captured(&self, _: &Description, _: usize, node: Position) -> &str {
        &self.tree.words()[node].relation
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
            Relation::Down(depths, name, side) if *depths == (1..=1) => self
                .dependents(node)
                .any(|word| stands(word, *side, node) && name.fits(arc(word)) && visit(word)),
            Relation::Down(depths, name, side) => {
                let mut pending: Vec<_> = self.dependents(node).map(|word| (word, 1)).collect();
                pending.reverse();
                while let Some((word, depth)) = pending.pop() {
                    let placed = depths.contains(&depth) && stands(word, *side, node);
                    if placed && name.fits(arc(word)) && visit(word) {
                        return true;
                    }
                    if depth < *depths.end() {
                        let start = pending.len();
                        pending.extend(self.dependents(word).map(|word| (word, depth + 1)));
                        pending[start..].reverse();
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
