//! Head rules, and dependency schemes with their converters.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::convert::Scheme;
use treebridge::heads::HeadRules;

use crate::errors::Raise;

#[pyclass(name = "HeadRules", module = "treebridge._core", frozen)]
pub struct PyHeadRules(pub Arc<HeadRules>);

#[pymethods]
impl PyHeadRules {
    #[new]
    fn new(text: &str, name: &str) -> PyResult<Self> {
        HeadRules::from_text(text)
            .map(|rules| Self(Arc::new(rules)))
            .map_err(|e| e.in_file(Some(name)))
            .raise()
    }

    #[staticmethod]
    fn named(name: &str) -> Option<Self> {
        treebridge::lang::head_rules_named(name).map(|rules| Self(Arc::new(rules.clone())))
    }
}

#[pyclass(name = "Scheme", module = "treebridge._core", frozen)]
pub struct PyScheme(pub Scheme);

#[pymethods]
impl PyScheme {
    #[new]
    fn new(bytes: &[u8], name: &str) -> PyResult<Self> {
        Scheme::from_bytes(bytes, name).map(Self).map_err(|error| error.in_file(Some(name))).raise()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// The name or path of its model, and that file's checksum, unless it is a bundled one.
    #[getter]
    fn source(&self) -> Option<(String, u32)> {
        let converter = self.0.converter()?;
        Some((converter.model.clone()?, converter.checksum))
    }

    /// The table that a learned scheme starts from.
    fn head_rules(&self) -> PyResult<Option<PyHeadRules>> {
        let rules =
            self.0.converter().map(|converter| converter.head_rules()).transpose().raise()?;
        Ok(rules.map(|rules| PyHeadRules(Arc::new(rules.clone()))))
    }
}
