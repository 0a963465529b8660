//! The `heads` scheme: head rules alone. A relation is the label of the dependent's edge, or else
//! that of its phrase.

use crate::heads::HeadRules;
use crate::sentence::{Tree, Word, WordNumber, label};

pub fn words(tree: &Tree, rules: &HeadRules) -> Vec<Word> {
    let heads = rules.head_words(tree);
    let word = |&leaf| {
        let own = tree.preterminal(leaf).and_then(|tag| tree.attributes(tag));
        Word {
            tag: tree.tag(leaf).unwrap_or("_").into(),
            lemma: own.and_then(|own| own.lemma.clone()).unwrap_or(Word::UNKNOWN),
            features: own.and_then(|own| own.features.clone()).unwrap_or(Word::UNKNOWN),
            ..Word::new(tree.text(leaf), WordNumber::ROOT, "root")
        }
    };
    let mut words: Vec<_> = tree.word_nodes().iter().map(word).collect();
    for node in tree.nodes() {
        let above = tree.parent(node).and_then(|parent| heads[parent]);
        if let Some((own, head)) = heads[node].zip(above).filter(|(own, head)| own != head) {
            let name = match tree.text(node) {
                _ if tree.is_leaf(node) => "",
                tag if tree.is_preterminal(node) => tag,
                phrase => label::category(phrase),
            };
            let name = tree.attributes(node).and_then(|own| own.edge.as_deref()).unwrap_or(name);
            words[own].head = head.number();
            words[own].relation = if name.is_empty() { "dep" } else { name }.into();
        }
    }
    words
}
