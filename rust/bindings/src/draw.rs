//! What a picture needs to know of a tree and of text.

use pyo3::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::record::PyRecord;
use treebridge::sentence::NodeId;

/// A node's label or word and its parent; for a leaf, its place and whether it is a trace.
type Node<'a> = (&'a str, Option<usize>, Option<usize>, bool);

/// Every node of the record's tree, in pre-order.
#[pyfunction]
fn outline(record: &PyRecord) -> Vec<Node<'_>> {
    let Some(tree) = &record.inner.tree else { return Vec::new() };
    let place = |node| tree.is_leaf(node).then(|| tree.leaf_rank(node));
    let parent = |node| tree.parent(node).map(NodeId::index);
    tree.nodes().map(|n| (tree.text(n), parent(n), place(n), tree.is_trace(n))).collect()
}

/// How many cells of a terminal the text takes.
#[pyfunction]
fn cell_width(text: &str) -> usize {
    text.width()
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(outline, module)?)?;
    module.add_function(wrap_pyfunction!(cell_width, module)?)
}
