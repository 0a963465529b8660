//! Learns to bracket arcs, from the phrases of each tree that its arcs license.

use std::collections::{BTreeMap, BTreeSet};

use super::{NO_PHRASE, ToTree, describe_function, extents};
use crate::draft::{Conventions, Extent, ProjectiveTree, Token};
use crate::learn::{Examples, Features, Settings, Value};
use crate::sentence::{DependencyTree, NodeId, Tree, label};
use crate::{Result, Text};

pub struct TreeTrainer<'a> {
    conventions: &'a dyn Conventions,
    tags: BTreeSet<Text>,
    bracketer: Examples,
    functions: Examples,
}

impl<'a> TreeTrainer<'a> {
    pub fn new(conventions: &'a dyn Conventions) -> Self {
        let mut bracketer = Examples::default();
        bracketer.class(NO_PHRASE);
        Self { conventions, tags: BTreeSet::new(), bracketer, functions: Examples::default() }
    }
}

/// The head and extent of a phrase, if the arcs license it. Punctuation may lie on either side.
fn license(
    projective: &ProjectiveTree,
    inside: &dyn Fn(usize) -> bool,
    nodes: &[usize],
) -> Option<(usize, Extent)> {
    let is_word = |&at: &usize| !projective.nodes[at].token.is_punctuation;
    let mut tops = nodes
        .iter()
        .copied()
        .filter(|&at| projective.nodes[at].head.is_none_or(|head| !inside(head)));
    let head = tops.clone().find(is_word).or_else(|| tops.next())?;
    let extent = [0, 1].map(|side| {
        projective.nodes[head].sides[side].iter().take_while(|&&other| inside(other)).count()
    });
    let mut covered = projective.reach(head, extent).filter(is_word);
    (covered.clone().count() == nodes.iter().filter(|at| is_word(at)).count()
        && covered.all(inside))
    .then_some((head, extent))
}

impl<'a> TreeTrainer<'a> {
    /// `functions` says whether the treebank has function tags.
    pub fn add(&mut self, tree: &Tree, arcs: &DependencyTree, source: Value, functions: bool) {
        let tag = |leaf| tree.tag(leaf).map_or("_", label::category);
        let tokens: Vec<_> = tree
            .word_nodes()
            .iter()
            .map(|&leaf| Token::new(tree.text(leaf), tag(leaf), self.conventions.tag_set()))
            .collect();
        self.tags
            .extend(tokens.iter().map(|token| token.tag_name.clone()).filter(|tag| tag != "_"));
        let mut projective = ProjectiveTree::new(
            arcs.words(),
            &tokens,
            &arcs.projective_heads(),
            crate::lang::conventions(&arcs.scheme),
            source,
        );
        let mut chains = BTreeMap::<(usize, Extent), Vec<NodeId>>::new();
        let is_phrase = |node| {
            !tree.is_leaf(node) && !tree.is_preterminal(node) && !label::is_frame(tree.text(node))
        };
        for node in tree.nodes().rev().filter(|&node| is_phrase(node)) {
            let span = tree.span(node).fenceposts();
            if let Some(place) =
                license(&projective, &|at| span.contains(&at), &span.clone().collect::<Vec<_>>())
            {
                chains.entry(place).or_default().push(node);
            }
        }
        let name = |node: NodeId| label::category(tree.text(node)).replace(' ', "_");
        let (mut shared, mut features) = (Features::default(), Features::default());
        let joined =
            |chain: &[NodeId]| chain.iter().map(|&node| name(node)).collect::<Vec<_>>().join(" ");
        for at in projective.top_down() {
            let own = chains.range((at, [0, 0])..(at + 1, [0, 0])).rev();
            let own: Vec<_> = own.map(|(&(_, extent), chain)| (extent, joined(chain))).collect();
            projective.bracketed(at, own.iter().map(|(extent, chain)| (*extent, chain.as_str())));
            let node = &projective.nodes[at];
            projective.describe_head(at, &mut shared);
            for extent in extents([0, 1].map(|side| node.sides[side].len())) {
                let chain = chains.get(&(at, extent)).map_or(&[][..], Vec::as_slice);
                features.reset_to(&shared);
                projective.describe_extent(at, extent, &mut features);
                self.bracketer.add(&features, &joined(chain));
                for &node in chain.iter().filter(|_| functions) {
                    let above = tree
                        .parent(node)
                        .filter(|&parent| is_phrase(parent))
                        .map_or(label::ROOT.into(), name);
                    describe_function(&projective, at, extent, &name(node), &above, &mut features);
                    let tags: String =
                        label::function_tags(tree.text(node)).flat_map(|tag| ["-", tag]).collect();
                    self.functions.add(&features, &tags);
                }
            }
        }
    }

    pub fn learn(self) -> Result<ToTree> {
        let (bracketer, functions) = rayon::join(
            || {
                self.bracketer.learn(Settings {
                    max_features: 36_000,
                    dropout: 0.1,
                    rarity: 20.0,
                    learning_rate: 0.03,
                    ..Settings::USUAL
                })
            },
            || {
                self.functions.learn(Settings {
                    epochs: 3,
                    max_features: 5000,
                    dropout: 0.1,
                    ..Settings::USUAL
                })
            },
        );
        Ok(ToTree {
            tags: self.tags.into_iter().collect(),
            bracketer: bracketer?,
            functions: functions?,
        })
    }
}
