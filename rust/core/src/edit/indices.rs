//! The indices that tie traces to their phrases: making a new one, and mending what an edit broke.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::sentence::{Edit, Editor, NodeId, Tree, label};

/// The numbers among a label's suffixes, each with whether it is a gap index, as in `NP=2`.
fn numbers(text: &str) -> impl Iterator<Item = (u64, bool)> {
    let suffixes = &text[label::category(text).len()..];
    suffixes.match_indices(['-', '=']).filter_map(|(at, mark)| {
        let number: u32 = suffixes[at + 1..].split(['-', '=']).next()?.parse().ok()?;
        Some((number.into(), mark == "="))
    })
}

/// One more than the highest number that ends a label or word after a hyphen, as in Tsurgeon, or
/// the next after it that no label has anywhere.
pub fn unused(editor: &Editor) -> u64 {
    let texts = || editor.descendants(editor.top()).into_iter().map(|node| editor.text(node));
    let last = |text: &str| text.rsplit_once('-').filter(|it| !it.0.is_empty())?.1.parse().ok();
    let highest: u32 = texts().filter_map(last).max().unwrap_or(0);
    let used: BTreeSet<_> = texts().flat_map(numbers).map(|(number, _)| number).collect();
    (u64::from(highest) + 1..).find(|number| !used.contains(number)).unwrap_or_default()
}

#[derive(Default)]
struct Uses {
    traces: usize,
    phrases: usize,
}

fn uses(tree: &Tree) -> BTreeMap<u64, Uses> {
    let mut uses = BTreeMap::<_, Uses>::new();
    for node in tree.nodes().filter(|&node| !tree.is_leaf(node) || tree.is_trace(node)) {
        for (number, _) in numbers(tree.text(node)).filter(|&(_, is_gap)| !is_gap) {
            let own = uses.entry(number).or_default();
            *(if tree.is_leaf(node) { &mut own.traces } else { &mut own.phrases }) += 1;
        }
    }
    uses
}

/// The edited tree, in which a trace whose phrase was removed has no index. What else the edit did to
/// the indices, only the user can mend. `origins` has the old node of each new one.
pub fn mended(
    before: &Tree,
    after: Tree,
    origins: &[Option<NodeId>],
    notes: &mut Vec<String>,
) -> Result<Tree> {
    let (old, mut lost) = (uses(before), BTreeSet::new());
    for (index, now) in uses(&after).into_iter().filter(|(_, now)| now.traces > 0) {
        let was = old.get(&index).filter(|was| was.traces > 0).map_or(1, |was| was.phrases);
        let bears = |&node: &NodeId| {
            !before.is_leaf(node) && label::index(before.text(node)).map(u64::from) == Some(index)
        };
        if now.phrases == was || now.phrases == 1 {
            continue;
        } else if now.phrases == 0
            && old.contains_key(&index)
            && !origins.iter().flatten().any(bears)
        {
            lost.insert(index);
            notes.push(format!(
                "after the edit, no phrase has the index {index}, so its trace loses it"
            ));
        } else {
            let phrases = if now.phrases == 0 { "no phrase" } else { "several phrases" };
            notes.push(format!(
                "after the edit, the trace with the index {index} points to {phrases}"
            ));
        }
    }
    let doubled = |tree: &Tree| {
        let has_two = |&node: &NodeId| numbers(tree.text(node)).filter(|it| !it.1).count() > 1;
        tree.nodes()
            .filter(|&node| !tree.is_leaf(node) || tree.is_trace(node))
            .filter(has_two)
            .count()
    };
    if doubled(&after) > doubled(before) {
        notes.push(
            "after the edit, a node has two indices; coindex only nodes that have none".into(),
        );
    }
    let unindexed = |node| {
        let (name, index) = after.text(node).rsplit_once('-').filter(|_| after.is_trace(node))?;
        lost.contains(&index.parse().ok()?).then(|| Edit::Rename(name.into()))
    };
    if lost.is_empty() {
        Ok(after)
    } else {
        after.edit(NodeId::TOP, |node| unindexed(node).unwrap_or(Edit::Keep))
    }
}
