//! A sentence's arcs in the words of its tree, where that joins several words into one.

use super::Link;
use crate::Result;
use crate::sentence::{ByHead, DependencyTree, Tree, Word, WordNumber};
use crate::spelling::folded;

/// A joined word has the arc of its highest part, and the dependents of all its parts. There is no
/// result if the tree splits a word, as nothing says how its parts depend on each other.
pub fn arcs_of_leaves(
    tree: &Tree,
    arcs: &DependencyTree,
    links: &[Link],
) -> Option<Result<DependencyTree>> {
    if links.iter().any(|link| link.leaves.len() > 1) {
        return None;
    }
    let (depths, mut new_heads) = (arcs.depths(), ByHead::new(0, WordNumber::ROOT));
    for link in links {
        link.words.clone().for_each(|_| _ = new_heads.push(WordNumber::new(link.leaves.end)));
    }
    let merged = links.iter().zip(tree.words()).filter_map(|(link, form)| {
        let highest = &arcs.words()[link.words.clone().min_by_key(|&word| depths[word])?];
        let is_expression = link.words.len() > 1 && form.contains(['_', ' ']);
        Some(Word {
            lemma: if is_expression { folded(form) } else { highest.lemma.clone() },
            upos: highest.upos.clone(),
            tag: highest.tag.clone(),
            features: highest.features.clone(),
            ..Word::new(form, new_heads[highest.head], highest.relation.clone())
        })
    });
    Some(DependencyTree::new(merged.collect(), arcs.scheme.clone()))
}
