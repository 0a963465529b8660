//! Reads the empty elements that a treebank's own tree has.

use rustc_hash::FxHashMap;

use crate::Text;
use crate::draft::{Antecedent, DraftTree, Empty, FRONTED, Gap};
use crate::sentence::{NodeId, Step, Tree, label};

/// A leaf without its index. CRAFT spells the null complementiser `*0*`.
fn kind_of(leaf: &str) -> &str {
    let bare = leaf.rsplit_once('-').filter(|(_, index)| index.parse::<u32>().is_ok());
    match bare.map_or(leaf, |(kind, _)| kind) {
        "*0*" => "0",
        kind => kind,
    }
}

fn shape_of(tree: &Tree, top: NodeId) -> Text {
    let mut shape = Text::default();
    for step in tree.walk(top) {
        match step {
            Step::Open(node) => {
                shape.extend([
                    if node == top { "(" } else { " (" },
                    label::category(tree.text(node)),
                ]);
                shape.extend(label::function_tags(tree.text(node)).flat_map(|tag| ["-", tag]));
            }
            Step::Leaf(leaf) => shape.extend([" ", kind_of(tree.text(leaf))]),
            Step::Close(_) => shape.push(')'),
        }
    }
    shape
}

/// The tree's empty elements. A wh-trace without an index belongs to the nearest wh-phrase above it.
pub fn given_empties(phrases: &DraftTree) -> Vec<Empty> {
    let tree = phrases.source;
    let (mut empties, mut indices) = (Vec::new(), Vec::new());
    let mut indexed = FxHashMap::default();
    for (parent, unit) in
        phrases.units.iter().enumerate().skip(1).filter(|(_, unit)| !unit.is_word())
    {
        indexed.extend(
            label::index(tree.text(unit.node)).map(|index| (index, Antecedent::Phrase(parent))),
        );
        let mut at = 0;
        for child in tree.children(unit.node) {
            if !tree.span(child).is_empty() {
                at = unit.children.len().min(at + 1);
                continue;
            }
            let own = Antecedent::Empty(empties.len());
            indexed.extend(label::index(tree.text(child)).map(|index| (index, own)));
            indices.push(label::index(tree.text(tree.last_leaf(child))));
            empties.push(Empty {
                gap: Gap { parent, at },
                shape: shape_of(tree, child),
                antecedent: None,
            });
        }
    }
    for (number, index) in indices.into_iter().enumerate() {
        empties[number].antecedent = match index {
            Some(index) => indexed.get(&index).copied(),
            None if empties[number].kind() == FRONTED => operator_above(phrases, &empties, number),
            None => None,
        };
    }
    empties
}

fn operator_above(phrases: &DraftTree, empties: &[Empty], trace: usize) -> Option<Antecedent> {
    const MAX_CLIMB: usize = 20;
    let is_wh = |name: &str| phrases.tag_set.without_wh(name).is_some();
    phrases.ancestors(empties[trace].gap.parent).take(MAX_CLIMB).find_map(|clause| {
        let spoken = phrases.units[clause]
            .children
            .iter()
            .take(3)
            .find(|&&child| is_wh(&phrases.units[child].name));
        let nearby = (0..trace).rev().take(MAX_CLIMB);
        let silent = || {
            nearby
                .into_iter()
                .find(|&at| empties[at].gap.parent == clause && is_wh(empties[at].label()))
        };
        spoken.map(|&unit| Antecedent::Phrase(unit)).or_else(|| silent().map(Antecedent::Empty))
    })
}
