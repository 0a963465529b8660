//! Scripts that edit trees, their stage, and what it leaves in a batch.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::edit::{Editing, Script};
use treebridge::format::Format;
use treebridge::sentence::Record;

use crate::errors::{Raise, exception};
use crate::pipeline::{Batch, PyStage};
use crate::schemes::PyHeadRules;

#[pyclass(name = "Script", module = "treebridge._core", frozen)]
struct PyScript(Arc<Script>);

#[pymethods]
impl PyScript {
    /// A script file's text, and what messages call it.
    #[new]
    fn new(text: &str, name: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(Script::read(text, name).raise()?)))
    }

    #[staticmethod]
    fn of_rule(pattern: &str, operations: Vec<String>) -> PyResult<Self> {
        Ok(Self(Arc::new(Script::of_rule(pattern, &operations).raise()?)))
    }

    #[getter]
    fn is_for_dependencies(&self) -> bool {
        self.0.is_for_dependencies()
    }

    /// With the format that records were read in as `source`, their own text is edited.
    #[pyo3(signature = (heads, finish, source=None))]
    fn stage(
        &self,
        heads: &PyHeadRules,
        finish: &PyStage,
        source: Option<&str>,
    ) -> PyResult<PyStage> {
        let source = source.map(Format::named).transpose().raise()?;
        Ok(PyStage::new(Editing::new(
            self.0.clone(),
            heads.0.clone(),
            finish.stage.clone(),
            source,
        )))
    }
}

/// A record's line, its text, and its new text if it has changed.
type Edited = (usize, String, Option<String>);

/// The texts of a batch's sound records. Raises if an edit is refused or would never stop.
#[pyfunction]
fn edited_texts(batch: &mut Batch) -> PyResult<Vec<Edited>> {
    check_stop(batch)?;
    let text = |record: Record| {
        let raw = record.raw.as_deref().filter(|_| !record.failed())?.trim().into();
        Some((record.meta.line?, raw, record.found.map(|found| found.lines)))
    };
    Ok(batch.0.drain(..).filter_map(text).collect())
}

fn check_stop(batch: &Batch) -> PyResult<()> {
    let stop = batch.0.iter().find_map(|record| record.found.as_ref()?.stop.clone());
    stop.map_or(Ok(()), |error| Err(exception(error)))
}

/// Drops an edited batch's records of which nothing is left. Raises if a rule would never stop.
#[pyfunction]
fn keep_edited(batch: &mut Batch) -> PyResult<()> {
    check_stop(batch)?;
    batch.0.retain(|it| it.tree.is_some() || it.dependencies.is_some() || it.failed());
    Ok(())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyScript>()?;
    module.add_function(wrap_pyfunction!(edited_texts, module)?)?;
    module.add_function(wrap_pyfunction!(keep_edited, module)?)
}
