//! Follows traces: a moved wh-phrase, or an extraposed one, depends on the word that it left.
//!
//! The phrase is put back where its trace is and that tree is converted too. Only the arcs that
//! the move is about are taken from it.

use rustc_hash::FxHashMap;

use crate::Text;
use crate::sentence::{Builder, NodeId, Step, Tree, label};

pub struct Move {
    /// The moved phrase, and the empty one that holds its trace.
    pub phrase: NodeId,
    pub site: NodeId,
}

pub fn moves(tree: &Tree) -> Vec<Move> {
    let is_link = |leaf: &NodeId| {
        tree.is_trace(*leaf)
            && ["*T*-", "*ICH*-"].iter().any(|kind| tree.text(*leaf).starts_with(kind))
    };
    let links: Vec<_> = tree.nodes().filter(is_link).collect();
    if links.is_empty() {
        return Vec::new();
    }
    let spoken = tree.nodes().filter(|&node| !tree.is_leaf(node) && !tree.span(node).is_empty());
    let mut indexed: FxHashMap<_, _> =
        spoken.filter_map(|node| Some((label::index(tree.text(node))?, node))).collect();
    let found = links.into_iter().filter_map(|leaf| {
        let site = tree.parent(tree.parent(leaf)?).filter(|&site| tree.span(site).is_empty())?;
        let phrase = indexed.remove(&label::index(tree.text(leaf))?)?;
        let is_wh = tree.text(phrase).starts_with("WH");
        let is_extraposed = tree.text(leaf).starts_with("*ICH*");
        // A subject that moved just out of its clause is already next to its verb.
        let stays = label::function_tags(tree.text(site)).any(|tag| tag == "SBJ")
            && tree.parent(tree.parent(site)?) == tree.parent(phrase);
        ((is_wh || is_extraposed) && !stays && !tree.descendants(phrase).contains(&site))
            .then_some(Move { phrase, site })
    });
    let mut found: Vec<_> = found.take(16).collect();
    // A move out of or into a moved phrase would have to be made in the right order.
    let ranges: Vec<_> = found.iter().map(|each| tree.descendants(each.phrase)).collect();
    found.retain(|each| {
        !ranges.iter().any(|range| {
            range.start != each.phrase
                && (range.contains(&each.site) || range.contains(&each.phrase))
        })
    });
    found
}

/// The tree with each phrase at its site and under the site's label. Leaves keep their positions.
pub fn restored(tree: &Tree, moves: &[Move]) -> crate::Result<Tree> {
    let mut builder = Builder::with_capacity(tree.nodes().len());
    let copy = |builder: &mut Builder, step, name: &dyn Fn(NodeId) -> Text| match step {
        Step::Open(node) => builder.open(name(node)),
        Step::Leaf(leaf) => builder.leaf_at(tree.text(leaf), tree.position(leaf)),
        Step::Close(_) => builder.close(),
    };
    let mut skipped = 0..0;
    for step in tree.walk(0) {
        let (Step::Open(node) | Step::Leaf(node) | Step::Close(node)) = step;
        if skipped.contains(&node) {
            continue;
        }
        let Some(each) = moves.iter().find(|each| node == each.phrase || node == each.site) else {
            copy(&mut builder, step, &|node| tree.text(node).into());
            continue;
        };
        skipped = tree.descendants(node);
        let name = |node: NodeId| match tree.text(node) {
            _ if node == each.phrase && !tree.is_preterminal(node) => tree.text(each.site).into(),
            own => own.strip_prefix("WH").unwrap_or(own).into(),
        };
        tree.walk(each.phrase)
            .filter(|_| node == each.site)
            .for_each(|step| copy(&mut builder, step, &name));
    }
    builder.finish()
}
