//! Says why a conversion came out as it did, phrase by phrase.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::heads::{HeadRules, Reason};
use crate::sentence::{DependencyTree, NodeId, Position, Tree, label};

/// Deeper phrases are indented no further.
const MAX_INDENT: usize = 40;

/// For each node that has words, the one nearest the root of the dependency tree.
fn projecting_words(tree: &Tree, arcs: &DependencyTree) -> Vec<Option<Position>> {
    let depths = arcs.depths();
    let mut words = vec![None; tree.nodes().len()];
    for node in tree.nodes().rev() {
        let below = tree.children(node).filter_map(|child| words[child]);
        words[node] =
            below.min_by_key(|&word: &Position| depths[word]).or_else(|| tree.span(node).next());
    }
    words
}

/// A line for each empty element, with its place and its antecedent.
fn traces(tree: &Tree) -> Vec<String> {
    let phrases = tree.nodes().filter(|&node| !tree.is_leaf(node));
    let indexed: FxHashMap<_, _> =
        phrases.filter_map(|node| Some((label::index(tree.text(node))?, node))).collect();
    let line = |leaf: NodeId| {
        let mut line = format!("empty {} at {}", tree.text(leaf), tree.span(leaf).start);
        if let Some(&node) = label::index(tree.text(leaf)).and_then(|index| indexed.get(&index)) {
            let span = tree.span(node);
            let _ = write!(line, ": stands for {} [{}:{}]", tree.text(node), span.start, span.end);
        }
        line
    };
    tree.nodes().filter(|&node| tree.is_trace(node)).map(line).collect()
}

/// A line for each phrase. With `rules` the tree was converted to the arcs, and each line gives
/// the head child and the rule. Without, it was built from them, and each gives the projecting word.
/// Then come the `exceptions`, which are the words whose arcs leave the tree, and its empty elements.
pub fn explain(
    tree: &Tree,
    arcs: &DependencyTree,
    rules: Option<&HeadRules>,
    exceptions: &[(Position, &str)],
) -> String {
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
                word.number(),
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
    for &(at, reason) in exceptions {
        let word = &arcs.words()[at];
        let head = word.head.position().map_or("ROOT", |head| &arcs.words()[head].form);
        let arc = shown(&format!("{}({head}, {})", word.relation, word.form));
        let _ = writeln!(text, "word {}, {arc}: {reason}", at.number());
    }
    for line in traces(tree) {
        let _ = writeln!(text, "{}", shown(&line));
    }
    text + "\n"
}
