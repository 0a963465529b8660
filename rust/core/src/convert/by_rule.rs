//! Conversions of arcs that no learned converter is for: other languages' UD, and TIGER's.

use std::borrow::Cow;

use crate::error::quoted;
use crate::lang::universal::{self, relations};
use crate::lang::{de, schemes};
use crate::sentence::{DependencyTree, Tree, scheme};
use crate::{Error, Result};

fn listed(names: &[&str]) -> String {
    names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

/// The arcs in UD, or an error that names the relations which cannot be mapped.
pub fn as_ud(arcs: &DependencyTree) -> Result<Cow<'_, DependencyTree>> {
    let unknown = schemes::not_in_ud(arcs);
    match arcs.scheme.as_str() {
        scheme::TIGER => Ok(Cow::Owned(de::tiger::to_ud(arcs)?)),
        name if name == scheme::UD || unknown.is_empty() => Ok(Cow::Borrowed(arcs)),
        name => {
            let (whose, cure) = match name {
                scheme::OTHER => ("in no scheme that we know".into(), "`scheme=\"heads\"`"),
                _ => (format!("in the scheme {name}, which is for English"), "`language=\"en\"`"),
            };
            Err(Error::usage(format!(
                "these arcs are {whose}, and UD has no relation {}; give their converter file \
                 with `scheme`, or try {cure}",
                listed(&unknown)
            )))
        }
    }
}

/// How arcs become a tree.
#[derive(Clone, Copy)]
pub struct Manner {
    pub discontinuous: bool,
    pub function_tags: bool,
}

/// The universal projection of arcs in UD, and how many were lifted for it.
pub fn tree(
    arcs: &DependencyTree,
    manner: Manner,
    notes: &mut Vec<String>,
) -> Result<(Tree, usize)> {
    let unknown = schemes::not_in_ud(arcs);
    if !unknown.is_empty() {
        notes.push(format!("UD has no relation {}, so it is taken for dep", listed(&unknown)));
    }
    let (mut arcs, mut lifted) = (relations::normalised(arcs)?, 0);
    if !manner.discontinuous {
        let heads = universal::lifted_heads(&arcs)?;
        arcs = arcs.edited(|words| {
            for (word, head) in words.iter_mut().zip(heads) {
                lifted += usize::from(std::mem::replace(&mut word.head, head) != head);
            }
        })?;
    }
    let tree = universal::project(&arcs, manner.discontinuous)?;
    Ok((if manner.function_tags { universal::with_relations(&tree, &arcs)? } else { tree }, lifted))
}

/// The same, continuous and bare.
pub fn projection(arcs: &DependencyTree) -> Result<Tree> {
    Ok(tree(arcs, Manner { discontinuous: false, function_tags: false }, &mut Vec::new())?.0)
}

/// A projected tree with the relations that its bare brackets suggest, unless it has its own.
pub fn with_function_tags(tree: &Tree) -> Result<Option<Tree>> {
    if tree.has_function_tags() {
        return Ok(None);
    }
    let bare = tree.stripped(false, true)?;
    let arcs = DependencyTree::new(universal::read(tree)?, scheme::UD)?;
    universal::with_relations(&bare, &arcs).map(Some)
}
