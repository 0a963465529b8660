//! Says why a conversion came out as it did, phrase by phrase.

use std::fmt::Write;

use crate::heads::{HeadRules, Reason};
use crate::sentence::{DependencyTree, NodeId, Tree};

/// Deeper phrases are indented no further.
const MAX_INDENT: usize = 40;

/// For each node that has words, the one nearest the root of the dependency tree.
fn projecting_words(tree: &Tree, arcs: &DependencyTree) -> Vec<Option<usize>> {
    let dependents = arcs.dependents();
    let (mut depths, mut pending) = (vec![0; dependents.len()], vec![0]);
    while let Some(head) = pending.pop() {
        dependents[head].iter().for_each(|&word| depths[word] = depths[head] + 1);
        pending.extend(&dependents[head]);
    }
    let mut words = vec![None; tree.nodes().len()];
    for node in tree.nodes().rev() {
        let below = tree.children(node).filter_map(|child| words[child]);
        words[node] =
            below.min_by_key(|&word: &usize| depths[word + 1]).or_else(|| tree.span(node).next());
    }
    words
}

/// A line for each phrase. With `rules` the tree was converted to the arcs, and each line gives
/// the head child and the rule. Without, it was built from them, and each gives the projecting word.
pub fn explain(tree: &Tree, arcs: &DependencyTree, rules: Option<&HeadRules>) -> String {
    let (words, heads) =
        (projecting_words(tree, arcs), rules.map(|rules| rules.head_children(tree)));
    let shown =
        |text: &str| text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect::<String>();
    let child = |node: NodeId| {
        let word = words[node].map_or("", |word| &arcs.words()[word].form);
        shown(&if tree.is_leaf(node) {
            word.to_owned()
        } else {
            format!("{} ({word})", tree.text(node))
        })
    };
    let mut text = format!("# {}\n", shown(&tree.words().collect::<Vec<_>>().join(" ")));
    let mut depths = vec![0; words.len()];
    for node in tree.nodes().filter(|&node| !tree.is_leaf(node) && !tree.is_preterminal(node)) {
        depths[node] = tree.parent(node).map_or(0, |parent| depths[parent] + 1);
        let (Some(word), span) = (words[node], tree.span(node)) else { continue };
        let (indent, label) = (2 * MAX_INDENT.min(depths[node]), shown(tree.text(node)));
        let _ = write!(text, "{:indent$}{label} [{}:{}]  ", "", span.start, span.end);
        let own = &arcs.words()[word];
        let Some((ruled, reason)) = heads.as_ref().and_then(|heads| heads[node]) else {
            let _ = writeln!(
                text,
                "projected by word {}, {} ({})",
                word + 1,
                shown(&own.form),
                shown(&own.relation)
            );
            continue;
        };
        let reason = match reason {
            Reason::OnlyChild => "only child".into(),
            Reason::Rule(rule) => format!("rule: {}", shown(rule)),
            Reason::FirstConjunct => "rule: the first conjunct".into(),
            Reason::Projection => "no rule; its label is like the phrase's".into(),
            Reason::Default => "no rule matched; the default".into(),
        };
        let _ = match tree
            .children(node)
            .find(|&child| words[child] == Some(word))
            .filter(|&child| child != ruled)
        {
            Some(chosen) => writeln!(
                text,
                "head {}  * the model overruled {}, from {reason}",
                child(chosen),
                child(ruled)
            ),
            None => writeln!(text, "head {}  {reason}", child(ruled)),
        };
    }
    text + "\n"
}
