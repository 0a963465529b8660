//! The enhancer, its stage and its training.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::enhance::{Enhancer, Enhancing};
use treebridge::store::ModelFile;

use crate::errors::Raise;
use crate::pipeline::{Batch, PyStage, interruptible};

#[pyclass(name = "Enhancer", module = "treebridge._core", frozen)]
struct PyEnhancer(Arc<Enhancer>);

#[pymethods]
impl PyEnhancer {
    #[new]
    fn new(bytes: &[u8], name: &str) -> PyResult<Self> {
        let enhancer = Enhancer::from_bytes(bytes).map_err(|error| error.in_file(Some(name)));
        enhancer.map(|enhancer| Self(Arc::new(enhancer))).raise()
    }

    /// The bytes of a model file.
    #[staticmethod]
    fn train(py: Python, treebanks: Vec<PyRef<Batch>>) -> PyResult<Vec<u8>> {
        let records = treebanks.iter().map(|treebank| treebank.0.iter());
        let arcs = records.map(|all| all.filter_map(|r| r.dependencies.as_deref()).collect());
        let arcs: Vec<_> = arcs.collect();
        let mut file = ModelFile::default();
        file.put(&interruptible(py, 1, || Enhancer::train(arcs))?);
        Ok(file.to_bytes())
    }

    #[pyo3(signature = (keep, strict, quiet=false))]
    fn stage(&self, keep: bool, strict: bool, quiet: bool) -> PyStage {
        PyStage::new(Enhancing { enhancer: self.0.clone(), keep, strict, quiet })
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyEnhancer>()
}
