//! What a model file says of itself. A manifest crosses to Python as JSON.

use pyo3::prelude::*;
use treebridge::Error;
use treebridge::model;
use treebridge::store::{self, Manifest, ModelFile};

use crate::errors::Raise;

/// The model's kind, and its manifest.
#[pyfunction]
fn describe_model(bytes: &[u8], name: &str) -> PyResult<(&'static str, String)> {
    let described = ModelFile::from_bytes(bytes).and_then(|file| model::describe(&file));
    let (kind, manifest) = described.map_err(|error| error.in_file(Some(name))).raise()?;
    Ok((kind, serde_json::to_string(&manifest).expect("plain data is serialisable")))
}

/// The model file with this manifest in place of any that it had.
#[pyfunction]
fn with_manifest(bytes: &[u8], manifest: &str) -> PyResult<Vec<u8>> {
    let manifest: Manifest = serde_json::from_str(manifest)
        .map_err(|error| Error::model(format!("this is not a manifest: {error}")))
        .raise()?;
    let mut file = ModelFile::from_bytes(bytes).raise()?;
    file.put(&manifest);
    Ok(file.to_bytes())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MODEL_MAGIC", store::MAGIC)?;
    module.add_function(wrap_pyfunction!(describe_model, module)?)?;
    module.add_function(wrap_pyfunction!(with_manifest, module)?)
}
