//! The stage that gives a record the kinds of tree that are wanted of it.

use std::path::PathBuf;
use std::sync::Arc;

use super::by_heads;
use crate::format::describe;
use crate::heads::HeadRules;
use crate::pipeline::{Change, check_length};
use crate::record::Record;
use crate::tree::{DependencyTree, scheme};
use crate::{Error, Result};

/// The bundled schemes, each loaded when it is first needed.
pub struct Library {
    pub folder: PathBuf,
}

impl Library {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    pub fn scheme(&self, _: &str) -> Result<Scheme> {
        Ok(Scheme::Heads)
    }
}

#[derive(Clone)]
pub enum Scheme {
    Heads,
}

impl Scheme {
    pub fn from_bytes(_: &[u8]) -> Result<Self> {
        Err(Error::model("this model file holds no converter"))
    }

    pub fn name(&self) -> &str {
        scheme::HEADS
    }
}

pub struct Bridge {
    pub library: Arc<Library>,
    pub want_tree: bool,
    pub want_arcs: bool,
    /// Whether the tree may have discontinuous phrases.
    pub discontinuous: bool,
    /// The arcs' scheme. If absent, arcs keep theirs and new ones are `ud`.
    pub scheme: Option<Scheme>,
    /// The scheme of arcs that are given, if it is not a bundled one.
    pub source: Option<Scheme>,
    pub head_rules: Option<Arc<HeadRules>>,
    pub lossless: bool,
    pub function_tags: bool,
    pub max_words: usize,
}

impl Bridge {
    pub const MAX_WORDS: usize = 100_000;
}

impl Change for Bridge {
    fn change(&self, record: &mut Record) -> Result<()> {
        let Some(tree) = record.tree.clone() else { return Ok(()) };
        if self.want_arcs && record.dependencies.is_none() {
            check_length(tree.word_nodes().len(), self.max_words)?;
            let mut words =
                by_heads::words(&tree, self.head_rules.as_deref().unwrap_or(HeadRules::collins()));
            let comments = describe(record, &mut words);
            let mut arcs = DependencyTree::new(words, scheme::HEADS)?;
            arcs.comments = comments;
            record.dependencies = Some(Arc::new(arcs));
        }
        Ok(())
    }
}
