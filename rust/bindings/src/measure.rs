//! The stage that measures each sentence, and its sums.

use pyo3::prelude::*;
use treebridge::measure::Measuring;

use crate::pipeline::PyStage;
use crate::query::PyPattern;
use crate::record::PyRecord;
use crate::schemes::PyHeadRules;

/// Each pattern comes with whether it searches the bare tree.
#[pyfunction]
fn measuring(patterns: Vec<(PyRef<PyPattern>, bool)>, heads: &PyHeadRules) -> PyStage {
    let patterns = patterns.iter().map(|(pattern, bare)| (pattern.0.clone(), *bare)).collect();
    PyStage::new(Measuring { patterns, heads: heads.0.clone() })
}

/// What that stage found, with whether the sentence opens a document, and its text.
#[pyfunction]
fn tallies(record: &PyRecord) -> (Vec<usize>, bool, String) {
    let (record, meta) = (&record.inner, &record.inner.meta);
    let text = meta.surface.as_ref().map(|surface| surface.text.clone());
    let tallies = record.found.as_ref().map(|found| found.tallies.clone());
    (
        tallies.unwrap_or_default(),
        meta.opens_document,
        text.unwrap_or_else(|| record.words().join(" ")),
    )
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(measuring, module)?)?;
    module.add_function(wrap_pyfunction!(tallies, module)?)
}
