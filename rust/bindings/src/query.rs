//! Tree patterns, the search stage, and what it leaves in a batch.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::query::{Match, Output, Pattern, Searching, Wanted};
use treebridge::{Error, Result};

use crate::errors::{Raise, exception};
use crate::pipeline::{Batch, PyStage, interruptible};
use crate::record::PyRecord;
use crate::schemes::PyHeadRules;
use treebridge::sentence::{NodeId, Position};

/// Up to this many words, a search is too short to be worth a thread that can be interrupted.
const SHORT: usize = 1000;

type Named<'a> = Vec<(&'a str, usize)>;

#[pyclass(name = "Pattern", module = "treebridge._core", frozen)]
pub struct PyPattern(pub Arc<Pattern>);

#[pymethods]
impl PyPattern {
    #[new]
    #[pyo3(signature = (text, enhanced=false))]
    fn new(text: &str, enhanced: bool) -> PyResult<Self> {
        let pattern = if enhanced { Pattern::enhanced(text) } else { Pattern::new(text) };
        pattern.map(|pattern| Self(Arc::new(pattern))).raise()
    }

    #[getter]
    fn is_for_dependencies(&self) -> bool {
        self.0.is_for_dependencies()
    }

    #[getter]
    fn names(&self) -> Vec<&str> {
        self.0.names().iter().map(|name| name.as_str()).collect()
    }

    #[getter]
    fn variables(&self) -> Vec<&str> {
        self.0.variables().iter().map(|name| name.as_str()).collect()
    }

    /// The matches from the node `top` down, each with its named nodes. A word of a tree is given
    /// as the node above it. With no `top`, the record's arcs are searched, and words count from 1.
    fn find(
        &self,
        py: Python,
        record: &PyRecord,
        top: Option<usize>,
        heads: &PyHeadRules,
    ) -> PyResult<Vec<(usize, Named<'_>)>> {
        let record = &record.inner;
        let tree = record.tree.as_deref().zip(top.map(NodeId::new));
        let work = || -> Result<Vec<Match>> {
            match (tree, &record.dependencies) {
                (Some((tree, top)), _) => self.0.find(tree, top, &heads.0, Wanted::Nodes),
                (None, Some(arcs)) => self.0.find_words(arcs, Wanted::Nodes),
                _ => Err(Error::usage("this record has no tree")),
            }
        };
        let matches = if record.size() <= SHORT {
            py.detach(work).raise()
        } else {
            interruptible(py, 1, work)
        }?;
        let public = |node: usize| match tree {
            Some((tree, _)) => {
                let node = NodeId::new(node);
                tree.parent(node).filter(|_| tree.is_leaf(node)).unwrap_or(node).index()
            }
            None => Position::new(node).number().get(),
        };
        let mut found = BTreeMap::new();
        for Match { node, named, .. } in matches {
            let named =
                named.into_iter().map(|(name, node)| (self.0.names()[name].as_str(), public(node)));
            found.entry(public(node)).or_insert_with(|| named.collect());
        }
        Ok(found.into_iter().collect())
    }

    /// `output` is `count`, `lines`, `json`, `table`, `sentences` or `phrases`. The last three use `finish`.
    fn stage(
        &self,
        heads: &PyHeadRules,
        prepare: &PyStage,
        output: &str,
        finish: Option<&PyStage>,
        all_bindings: bool,
    ) -> PyStage {
        let output = match (output, finish.map(|finish| finish.stage.clone())) {
            ("phrases", Some(finish)) => Output::Phrases(finish),
            ("table", Some(finish)) => Output::Table(finish),
            (_, Some(finish)) => Output::Sentences(finish),
            ("lines", None) => Output::Lines,
            ("json", None) => Output::Json,
            _ => Output::Count,
        };
        let wanted = if all_bindings { Wanted::Bindings } else { Wanted::Nodes };
        let (heads, prepare) = (heads.0.clone(), prepare.stage.clone());
        PyStage::new(Searching::new(self.0.clone(), heads, prepare, output, wanted))
    }
}

/// Drops a searched batch's records that have no match. Gives the count of matches, and their lines.
#[pyfunction]
fn keep_matches(batch: &mut Batch) -> PyResult<(usize, Vec<u8>)> {
    batch.0.retain(|record| record.found.is_some());
    let (mut count, mut lines) = (0, Vec::new());
    for found in batch.0.iter().filter_map(|record| record.found.as_ref()) {
        if let Some(error) = &found.stop {
            return Err(exception(error.clone()));
        }
        count += found.matches.len();
        lines.extend_from_slice(found.lines.as_bytes());
    }
    Ok((count, lines))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyPattern>()?;
    module.add_function(wrap_pyfunction!(keep_matches, module)?)
}
