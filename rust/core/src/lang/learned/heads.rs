//! Induces a table of head rules from sentences that have both trees.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::sentence::{DependencyTree, NodeId, Tree, label};

/// What was seen of the phrases with one label.
#[derive(Default)]
struct Contests<'a> {
    /// For each label of a child: in how many phrases it was the head, and in how many it stood.
    children: BTreeMap<&'a str, (usize, usize)>,
    /// How much more often the head was the first of the children with its label than the last.
    leftness: isize,
}

/// A label that the table's syntax would take for something else is left to the default rule.
fn is_plain(label: &str) -> bool {
    !label.is_empty()
        && label != "if"
        && !label.starts_with(['#', '%', '@'])
        && !label.contains(char::is_whitespace)
}

fn count<'a>(tree: &'a Tree, arcs: &DependencyTree, all: &mut BTreeMap<&'a str, Contests<'a>>) {
    let depths = arcs.depths();
    let name = |node: NodeId| label::category(tree.text(node));
    for phrase in tree.nodes().filter(|&node| !tree.is_leaf(node) && is_plain(name(node))) {
        let is_spoken = |&child: &NodeId| !tree.span(child).is_empty() && !tree.is_leaf(child);
        let children: Vec<_> = tree.children(phrase).filter(is_spoken).collect();
        let highest = children.iter().min_by_key(|&&child| depths[tree.span(child)].iter().min());
        let Some(&head) = highest.filter(|_| children.len() > 1) else { continue };
        let contests = all.entry(name(phrase)).or_default();
        let mut names: Vec<_> = children.iter().map(|&child| name(child)).collect();
        names.sort_unstable();
        names.dedup();
        for own in names.into_iter().filter(|own| is_plain(own)) {
            let (won, stood) = contests.children.entry(own).or_default();
            (*won, *stood) = (*won + usize::from(own == name(head)), *stood + 1);
        }
        let mut alike = children.iter().filter(|&&child| name(child) == name(head));
        contests.leftness += isize::from(alike.clone().next() == Some(&head));
        contests.leftness -= isize::from(alike.next_back() == Some(&head));
    }
}

/// Each phrase prefers the labels that head it in the largest share of the cases where they could.
/// Without any pair, the table is the one that the scheme `heads` has by default.
pub fn table<'a>(
    pairs: &[(&Tree, &DependencyTree)],
    punctuation: impl Iterator<Item = &'a str>,
) -> String {
    let mut all = BTreeMap::new();
    pairs.iter().for_each(|(tree, arcs)| count(tree, arcs, &mut all));
    let marks: Vec<_> = punctuation.filter(|tag| is_plain(tag)).collect();
    let mut table = format!("@punctuation {}\n", marks.join(" "));
    if all.is_empty() {
        table.push_str(crate::lang::universal::general_heads().text());
    }
    for (phrase, Contests { children, leftness }) in all {
        let mut ranked: Vec<_> = children.into_iter().filter(|(_, (won, _))| *won > 0).collect();
        // One more case that it did not win keeps a rare label from coming first by luck.
        ranked.sort_by(|(_, a), (_, b)| (b.0 * (a.1 + 1)).cmp(&(a.0 * (b.1 + 1))));
        let labels: Vec<_> = ranked.into_iter().map(|(label, _)| label).collect();
        let direction = if leftness < 0 { "right" } else { "left" };
        _ = writeln!(table, "{phrase} {direction} {}", labels.join(" "));
    }
    table
}
