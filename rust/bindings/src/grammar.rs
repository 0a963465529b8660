//! Grammars.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::format;
use treebridge::grammar::Grammar;

use crate::errors::Raise;

#[pyclass(name = "Grammar", module = "treebridge._core", frozen)]
pub struct PyGrammar(pub Arc<Grammar>);

#[pymethods]
impl PyGrammar {
    /// The grammar, and notes on how the text was understood.
    #[staticmethod]
    fn read(text: &str, name: Option<&str>) -> PyResult<(Self, Vec<String>)> {
        let (grammar, notes) =
            format::grammar::read(text).map_err(|error| error.in_file(name)).raise()?;
        Ok((Self(Arc::new(grammar)), notes))
    }

    fn write(&self) -> String {
        format::grammar::write(&self.0)
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyGrammar>()
}
