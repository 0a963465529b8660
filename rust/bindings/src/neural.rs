//! What the training of a neural parser shares with the parser.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use treebridge::Error;
use treebridge::parse::{self, neural};
use treebridge::sentence::Sentence;
use treebridge::store::ModelFile;

use crate::errors::Raise;
use crate::training::Treebank;
use crate::weights;

#[pyclass(module = "treebridge._core", frozen)]
struct Pieces(neural::Pieces);

#[pymethods]
impl Pieces {
    #[new]
    fn new(tokenizer: &str, unknown: u32) -> PyResult<Self> {
        neural::Pieces::new(tokenizer, unknown).map(Self).raise()
    }

    /// Each word's pieces, and each word's shape.
    fn of(&self, words: Vec<String>) -> (Vec<Vec<u32>>, Vec<u32>) {
        words.iter().map(|word| self.0.of(word)).map(|own| (own.pieces.to_vec(), own.shape)).unzip()
    }
}

/// The bytes of a model file, from `neural::Heads` as JSON, the encoder as an ONNX graph or as
/// weights, and the trees whose rules it decodes with. It is tried out first.
#[pyfunction]
fn neural_model(heads: &str, encoder: Bound<PyAny>, treebank: &Treebank) -> PyResult<Vec<u8>> {
    let heads: neural::Heads = serde_json::from_str(heads)
        .map_err(|error| {
            Error::model(format!("training diverged ({error}); lower --learning-rate"))
        })
        .raise()?;
    let mut file = ModelFile::default();
    file.put(&heads);
    match encoder.cast::<PyBytes>() {
        Ok(graph) => file.put(&neural::Graph(graph.as_bytes().to_vec())),
        Err(_) => file.put(&weights::layers(&encoder)?),
    }
    file.put(&neural::Rules::of(&treebank.0));
    parse::load(&file).and_then(|parser| parser.parse(&Sentence::of(["a", "b", "c"]))).raise()?;
    Ok(file.to_bytes())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Pieces>()?;
    module.add_function(wrap_pyfunction!(weights::product, module)?)?;
    module.add_function(wrap_pyfunction!(neural_model, module)?)
}
