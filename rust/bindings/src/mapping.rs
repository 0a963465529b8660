//! Mappings from a treebank to UD, and their stage.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;
use treebridge::mapping::{self, Mapper, Mapping, Survey, Wanted};

use crate::errors::Raise;
use crate::pipeline::{Batch, PyStage};
use crate::record::PyRecord;

#[pyclass(name = "Mapping", module = "treebridge._core", frozen)]
struct PyMapping(Arc<Mapping>);

#[pymethods]
impl PyMapping {
    /// Each file's name and text. Each extends the next.
    #[new]
    fn new(files: Vec<(String, String)>) -> PyResult<Self> {
        Ok(Self(Arc::new(Mapping::read(&files).raise()?)))
    }

    #[staticmethod]
    fn extended(text: &str) -> Option<(usize, &str)> {
        mapping::extended(text)
    }
}

#[pyclass(name = "Mapper", module = "treebridge._core", frozen)]
struct PyMapper(Arc<Mapper>);

#[pymethods]
impl PyMapper {
    #[new]
    fn new(
        mapping: Option<&PyMapping>,
        tree: bool,
        graph: bool,
        explanation: bool,
        max_words: usize,
    ) -> Self {
        let wanted = Wanted { tree, graph, explanation, max_words };
        Self(Arc::new(Mapper::new(mapping.map(|mapping| mapping.0.clone()), wanted)))
    }

    fn stage(&self) -> PyStage {
        PyStage { stage: self.0.clone(), slow: false }
    }

    /// The count of words, and each uncovered configuration between its count and an example.
    fn take_uncovered(&self) -> (usize, Vec<(usize, String, String)>) {
        let (words, found) = self.0.take_uncovered();
        (words, found.into_iter().map(|it| (it.count, it.configuration, it.example)).collect())
    }
}

#[pyclass(name = "Survey", module = "treebridge._core")]
#[derive(Default)]
struct PySurvey(Survey);

#[pymethods]
impl PySurvey {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add(&mut self, batch: &Batch) {
        batch.0.iter().filter_map(|record| record.tree.as_deref()).for_each(|it| self.0.add(it));
    }

    fn draft(&self) -> Option<String> {
        self.0.draft()
    }
}

/// The rules behind each arc, if a mapping made them and was asked to explain.
#[pyfunction]
fn mapping_table(record: &PyRecord) -> Option<String> {
    record.inner.found.as_ref().map(|found| found.lines.clone())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("BUNDLED_MAPPINGS", mapping::BUNDLED.into_py_dict(module.py())?)?;
    module.add_class::<PyMapping>()?;
    module.add_class::<PyMapper>()?;
    module.add_class::<PySurvey>()?;
    module.add_function(wrap_pyfunction!(mapping_table, module)?)
}
