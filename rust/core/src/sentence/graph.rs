//! A dependency tree's enhanced graph.

use super::{DependencyTree, GraphId, Word, WordNumber};

impl DependencyTree {
    /// Whether DEPS is filled.
    pub fn has_graph(&self) -> bool {
        self.words().iter().any(|word| !word.enhanced.arcs().is_empty())
    }

    /// The words and empty nodes in the sentence's order.
    pub fn nodes(&self) -> Vec<(GraphId, &Word)> {
        let words = WordNumber::enumerate(self.words()).map(|(at, word)| (GraphId::word(at), word));
        let mut nodes: Vec<_> =
            words.chain(self.empty_nodes.iter().map(|node| (node.id, &node.word))).collect();
        if !self.empty_nodes.is_empty() {
            nodes.sort_by_key(|node| node.0);
        }
        nodes
    }

    /// The word or empty node with this id.
    pub fn node(&self, id: GraphId) -> Option<&Word> {
        match id.empty {
            0 => id.word.among(self.words()),
            _ => {
                let at = self.empty_nodes.binary_search_by_key(&id, |node| node.id).ok()?;
                Some(&self.empty_nodes[at].word)
            }
        }
    }

    /// The word that a node is, or that an empty node is a copy of.
    pub fn spoken(&self, id: GraphId) -> Option<WordNumber> {
        let node = self.node(id)?;
        if id.empty == 0 {
            return Some(id.word);
        }
        let named = node.misc_value("CopyOf").and_then(|number| number.parse().ok());
        let named = named.map(WordNumber::new).filter(|word| word.among(self.words()).is_some());
        named.or_else(|| {
            WordNumber::all(self.words().len()).find(|&at| self.words()[at].form == node.form)
        })
    }

    /// The enhanced arcs as head, dependent and relation, in the order of their dependents.
    pub fn graph(&self) -> Vec<(GraphId, GraphId, &str)> {
        let arcs = self.nodes().into_iter().flat_map(|(id, word)| {
            word.enhanced.arcs().iter().map(move |arc| (arc.head, id, arc.relation.as_str()))
        });
        arcs.collect()
    }
}
