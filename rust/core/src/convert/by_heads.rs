//! The `heads` scheme: head rules alone. A relation is the dependent's phrase label.

use crate::heads::HeadRules;
use crate::sentence::{Tree, Word, label};

pub fn words(tree: &Tree, rules: &HeadRules) -> Vec<Word> {
    let heads = rules.head_words(tree);
    let word = |&leaf| Word {
        tag: tree.tag(leaf).map_or("_", label::category).into(),
        ..Word::new(tree.text(leaf), 0, "root")
    };
    let mut words: Vec<_> = tree.word_nodes().iter().map(word).collect();
    for node in tree.nodes() {
        let above = tree.parent(node).and_then(|parent| heads[parent]);
        if let Some((own, head)) = heads[node].zip(above).filter(|(own, head)| own != head) {
            let name = if tree.is_leaf(node) { "" } else { label::category(tree.text(node)) };
            words[own].head = head + 1;
            words[own].relation = if name.is_empty() { "dep" } else { name }.into();
        }
    }
    words
}
