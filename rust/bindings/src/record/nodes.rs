//! A record's phrase-structure tree. Python holds a node as its number.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::Error;
use treebridge::convert::Scheme;
use treebridge::format::brackets::{self, Style};
use treebridge::sentence::{Builder, NodeId, Tree};
use treebridge::sentence::{Record, Surface};

use super::PyRecord;
use crate::errors::{Raise, exception};
use crate::schemes::PyHeadRules;
use crate::schemes::PyScheme;

#[pyclass(module = "treebridge._core", frozen)]
pub struct Nodes {
    #[pyo3(get)]
    record: Py<PyRecord>,
    tree: Arc<Tree>,
}

#[derive(FromPyObject)]
enum Part {
    Word(String),
    Phrase(Py<Nodes>, #[pyo3(from_py_with = id)] NodeId),
}

#[derive(IntoPyObject)]
enum Child<'a> {
    Word(&'a str),
    Phrase(usize),
}

/// The node that Python gives as a number.
fn id(node: &Bound<PyAny>) -> PyResult<NodeId> {
    node.extract().map(NodeId::new)
}

impl Nodes {
    fn value(&self, node: NodeId) -> PyResult<Cow<'_, Tree>> {
        Ok(if node == NodeId::TOP {
            Cow::Borrowed(&self.tree)
        } else {
            Cow::Owned(self.tree.subtree(node).raise()?)
        })
    }

    /// The record with another tree over the same words. What described the old tree goes.
    fn with(&self, tree: treebridge::Result<Tree>) -> PyResult<PyRecord> {
        let (tree, mut meta) = (tree.raise()?, self.record.get().inner.meta.clone());
        (meta.logprob, meta.arc_confidences) = (None, None);
        meta.surface.take_if(|surface| surface.words.len() != tree.word_nodes().len());
        Ok(Record { meta, ..tree.into() }.into())
    }

    fn sorted_leaves(&self, node: NodeId, traces: bool) -> Vec<NodeId> {
        let wanted = |&at: &NodeId| self.tree.is_leaf(at) && (traces || !self.tree.is_trace(at));
        let mut leaves: Vec<_> = self.tree.descendants(node).filter(wanted).collect();
        leaves.sort_by_key(|&leaf| self.tree.leaf_rank(leaf));
        leaves
    }
}

#[pymethods]
impl Nodes {
    #[new]
    fn new(record: Py<PyRecord>) -> PyResult<Self> {
        let tree = record
            .get()
            .inner
            .tree
            .clone()
            .ok_or_else(|| exception(Error::usage("this record has no tree")))?;
        Ok(Self { record, tree })
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<PyRecord> {
        Ok(Record::from(brackets::tree_from_str(text).raise()?).into())
    }

    #[staticmethod]
    fn build(label: &str, children: Vec<Part>) -> PyResult<PyRecord> {
        let mut builder = Builder::default();
        builder.open(label);
        for child in children {
            match child {
                Part::Word(word) if word.is_empty() => {
                    return Err(exception(Error::format("a word cannot be empty")));
                }
                Part::Word(word) => builder.leaf(word),
                Part::Phrase(nodes, node) => builder.graft(&*nodes.get().value(node)?),
            }
        }
        builder.close();
        Ok(Record::from(builder.finish().raise()?).into())
    }

    fn label(&self, #[pyo3(from_py_with = id)] node: NodeId) -> &str {
        self.tree.text(node)
    }

    fn parent(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Option<usize> {
        self.tree.parent(node).map(NodeId::index)
    }

    fn children(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Vec<Child<'_>> {
        let child = |at| {
            if self.tree.is_leaf(at) {
                Child::Word(self.tree.text(at))
            } else {
                Child::Phrase(at.index())
            }
        };
        self.tree.children(node).map(child).collect()
    }

    fn phrases(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Vec<usize> {
        self.tree
            .descendants(node)
            .filter(|&at| !self.tree.is_leaf(at))
            .map(NodeId::index)
            .collect()
    }

    fn leaves(&self, #[pyo3(from_py_with = id)] node: NodeId, traces: bool) -> Vec<&str> {
        self.sorted_leaves(node, traces).into_iter().map(|leaf| self.tree.text(leaf)).collect()
    }

    fn tags(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Vec<&str> {
        self.sorted_leaves(node, false)
            .into_iter()
            .map(|leaf| self.tree.tag(leaf).unwrap_or("_"))
            .collect()
    }

    fn positions(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Vec<usize> {
        self.sorted_leaves(node, false)
            .into_iter()
            .map(|leaf| self.tree.span(leaf).start.index())
            .collect()
    }

    fn span(&self, #[pyo3(from_py_with = id)] node: NodeId) -> (usize, usize) {
        let span = self.tree.span(node).fenceposts();
        (span.start, span.end)
    }

    /// The head word by the rules of the tree's parser, or else of its language, with its place.
    fn head(
        &self,
        #[pyo3(from_py_with = id)] node: NodeId,
        own: Option<&PyScheme>,
    ) -> PyResult<Option<(usize, &str)>> {
        let find = || {
            let record = self.record.get().settled().inner;
            let scheme = own.map_or(&Scheme::Heads, |own| &own.0);
            Ok(scheme.head_rules(None, &record.meta.language)?.head_words(&self.tree))
        };
        let heads = self.record.get().heads.get_or_init(find).as_ref().map_err(Clone::clone);
        let word = heads.raise()?[node];
        Ok(word.map(|word| (word.index(), self.tree.text(self.tree.word_nodes()[word]))))
    }

    /// The same by the English rules that prefer content words.
    fn content_head(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Option<(usize, &str)> {
        let find = || treebridge::lang::en::heads::content().head_words(&self.tree);
        let word = self.record.get().content_heads.get_or_init(find)[node]?;
        Some((word.index(), self.tree.text(self.tree.word_nodes()[word])))
    }

    fn confidence(&self, #[pyo3(from_py_with = id)] node: NodeId) -> Option<f32> {
        self.tree.confidence(node)
    }

    fn brackets(&self, #[pyo3(from_py_with = id)] node: NodeId, indented: bool) -> String {
        let mut text = String::new();
        brackets::write(
            &self.record.get().inner.spelled(&self.tree),
            node,
            if indented { Style::Indented } else { Style::Line },
            &mut text,
        );
        text
    }

    fn equals(
        &self,
        #[pyo3(from_py_with = id)] node: NodeId,
        other: &Self,
        #[pyo3(from_py_with = id)] other_node: NodeId,
    ) -> PyResult<bool> {
        let same_size =
            self.tree.descendants(node).len() == other.tree.descendants(other_node).len();
        Ok(same_size && self.value(node)? == other.value(other_node)?)
    }

    fn hash(&self, #[pyo3(from_py_with = id)] node: NodeId) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.tree.descendants(node).take(1000).for_each(|at| self.tree.text(at).hash(&mut hasher));
        hasher.finish()
    }

    /// The node as a record of its own, with its part of the text.
    fn detached(&self, #[pyo3(from_py_with = id)] node: NodeId) -> PyResult<PyRecord> {
        let (record, span) = (self.record.get(), self.tree.span(node).fenceposts());
        let tree = self.tree.subtree(node).raise()?;
        let surface = record.text(span.start, span.end).map(|text| {
            let mut surface = Surface::aligned(text, tree.words());
            surface.start = record.characters(span.start, span.end).map(|(start, _)| start);
            surface.locate(span.filter_map(|word| record.characters(word, word + 1)).collect());
            surface
        });
        let mut part = self.with(Ok(tree))?;
        (part.inner.meta.surface, part.inner.meta.annotations) = (surface, None);
        Ok(part)
    }

    fn stripped(&self, traces: bool, function_tags: bool) -> PyResult<PyRecord> {
        self.with(self.tree.stripped(traces, function_tags))
    }

    fn bare(&self) -> PyResult<PyRecord> {
        self.with(self.tree.bare())
    }

    fn lexicalized(&self, rules: &PyHeadRules) -> PyResult<PyRecord> {
        self.with(rules.0.lexicalize(&self.tree))
    }

    fn relabeled(
        &self,
        #[pyo3(from_py_with = id)] node: NodeId,
        label: &str,
    ) -> PyResult<PyRecord> {
        self.with(self.tree.relabeled(node, label))
    }

    fn reattached(
        &self,
        #[pyo3(from_py_with = id)] node: NodeId,
        #[pyo3(from_py_with = id)] parent: NodeId,
    ) -> PyResult<PyRecord> {
        self.with(self.tree.reattached(node, parent))
    }
}
