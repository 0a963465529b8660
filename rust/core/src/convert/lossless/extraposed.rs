//! Edited arcs that cross others. Brackets cannot cross, so such a phrase stays where it is spoken,
//! and an `*ICH*` trace marks its place under its head, as in the Penn Treebank.

use crate::Result;
use crate::draft::EXTRAPOSED;
use crate::lang::en::heads::collins;
use crate::lang::headed::own_label;
use crate::sentence::{DependencyTree, Editor, NodeId, Position, Span, Tree, label};

fn above(tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> {
    let all = std::iter::successors(tree.parent(node), |&own| tree.parent(own));
    all.take_while(|&own| own != NodeId::TOP && !label::is_frame(tree.text(own)))
}

/// The highest node that has this word, and only words below it.
fn phrase_of(tree: &Tree, arcs: &DependencyTree, word: Position) -> NodeId {
    let (leaf, words) = (tree.word_nodes()[word], arcs.words());
    let is_own = |span: Span| span.clone().all(|at| at == word || span.holds(words[at].head));
    let lacks_head = |&node: &NodeId| !tree.span(node).holds(words[word].head);
    let mut candidates: Vec<_> = above(tree, leaf).take_while(lacks_head).collect();
    while candidates.pop_if(|&mut node| !is_own(tree.span(node))).is_some() {}
    candidates.pop().unwrap_or(leaf)
}

/// The tree without the traces that tie these words' phrases to their old heads.
pub fn untie(tree: Tree, old: &DependencyTree, words: &[Position]) -> Result<Tree> {
    let is_trace = |&node: &NodeId| tree.is_trace(node) && tree.text(node).starts_with(EXTRAPOSED);
    let traces: Vec<_> = tree.nodes().filter(is_trace).collect();
    if traces.is_empty() {
        return Ok(tree);
    }
    let mut editor = Editor::new(&tree);
    for phrase in words.iter().map(|&word| phrase_of(&tree, old, word)) {
        let Some(index) = label::index(tree.text(phrase)) else { continue };
        let Some(&trace) = traces.iter().find(|&&own| label::index(tree.text(own)) == Some(index))
        else {
            continue;
        };
        let site = above(&tree, trace).take_while(|&node| tree.span(node).is_empty()).last();
        let Some((site, host)) = site.and_then(|site| Some((site, tree.parent(site)?))) else {
            continue;
        };
        editor.remove(site);
        editor.rename(phrase, tree.text(phrase).replace(&format!("-{index}"), ""));
        if let &[only] = editor.children(host)
            && editor.text(only) == label::category(tree.text(host))
        {
            editor.splice(only);
        }
    }
    editor.finish()
}

/// The tree with a trace for each of these words' phrases. `lifted` are the arcs that it agrees with.
pub fn tie(
    tree: Tree,
    (arcs, lifted): (&DependencyTree, &DependencyTree),
    words: &[Position],
) -> Result<Tree> {
    if words.is_empty() {
        return Ok(tree);
    }
    let (mut editor, heads) = (Editor::new(&tree), collins().head_words(&tree));
    let highest = tree.nodes().filter_map(|node| label::index(tree.text(node))).max().unwrap_or(0);
    // A phrase for the word, if it has none but its tag.
    let whole = |editor: &mut Editor, node: NodeId, word: Position| match editor.place(node) {
        Some((parent, at)) if tree.is_leaf(node) || tree.is_preterminal(node) => {
            editor.wrap(parent, at..at + 1, own_label(&arcs.words()[word]))
        }
        _ => node,
    };
    for (index, &word) in (u64::from(highest) + 1..).zip(words) {
        crate::interrupt::check()?;
        let Some(head) = arcs.words()[word].head.position() else { continue };
        let phrase = whole(&mut editor, phrase_of(&tree, lifted, word), word);
        let category = label::category(editor.text(phrase)).to_owned();
        let own = label::index(editor.text(phrase)).map_or(index, u64::from);
        editor.rename(phrase, format!("{category}-{own}"));
        let leaf = tree.word_nodes()[head];
        let is_host =
            |&node: &NodeId| heads[node] == Some(head) && !tree.span(node).contains(&word);
        let host = above(&tree, leaf).take_while(is_host).last().unwrap_or(leaf);
        let host = whole(&mut editor, host, head);
        // What modifies a noun is adjoined to that noun's phrase.
        let is_nominal = matches!(&*arcs.words()[head].upos, "NOUN" | "PROPN" | "PRON" | "NUM");
        if is_nominal && tree.preterminal(leaf).and_then(|tag| editor.parent(tag)) == Some(host) {
            let (count, name) = (editor.children(host).len(), editor.text(host).to_owned());
            editor.wrap(host, 0..count, label::category(&name));
        }
        let site = editor.insert(host, usize::MAX, category);
        let tag = editor.insert(site, 0, label::TRACE);
        editor.insert_leaf(tag, 0, format!("{EXTRAPOSED}-{own}"));
    }
    editor.finish()
}
