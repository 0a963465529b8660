//! Scripts that edit trees, their stage, and what it leaves in a batch.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::edit::{Editing, Script};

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

    fn stage(&self, heads: &PyHeadRules, finish: &PyStage) -> PyStage {
        PyStage::new(Editing::new(self.0.clone(), heads.0.clone(), finish.stage.clone()))
    }
}

/// Drops an edited batch's records of which nothing is left. Raises if a rule would never stop.
#[pyfunction]
fn keep_edited(batch: &mut Batch) -> PyResult<()> {
    if let Some(error) = batch.0.iter().find_map(|record| record.found.as_ref()?.stop.clone()) {
        return Err(exception(error));
    }
    batch.0.retain(|record| record.tree.is_some() || record.failed());
    Ok(())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyScript>()?;
    module.add_function(wrap_pyfunction!(keep_edited, module)?)
}
