//! Predicates and phrases, as the dicts that `extract --json` writes.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treebridge::extract::{self, Argument, Phrase};

use crate::record::PyRecord;

pub fn phrase_fields<'py>(py: Python<'py>, phrase: &Phrase) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("text", &phrase.text)?;
    fields.set_item("head", &*phrase.head)?;
    fields.set_item("start_char", phrase.characters.map(|characters| characters.0))?;
    fields.set_item("end_char", phrase.characters.map(|characters| characters.1))?;
    Ok(fields)
}

#[pyfunction]
fn predicates<'py>(py: Python<'py>, record: &PyRecord) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let record = &record.inner;
    let argument = |argument: &Argument| {
        let fields = phrase_fields(py, &argument.phrase)?;
        fields.set_item("relation", &*argument.relation).map(|()| fields)
    };
    let row = |predicate: extract::Predicate| {
        let fields = PyDict::new(py);
        let document = record.meta.document.as_ref().or(record.meta.file.as_ref());
        fields.set_item("document", document.map(|name| &**name))?;
        fields.set_item("id", &*record.id())?;
        fields.set_item("predicate", phrase_fields(py, &predicate.phrase)?)?;
        fields.set_item("lemma", &*predicate.lemma)?;
        fields.set_item("particle", predicate.particle.as_deref())?;
        fields.set_item("negated", predicate.negated)?;
        fields.set_item("passive", predicate.passive)?;
        for (name, arguments) in [
            ("subjects", &predicate.subjects),
            ("objects", &predicate.objects),
            ("obliques", &predicate.obliques),
            ("complements", &predicate.complements),
        ] {
            fields.set_item(name, arguments.iter().map(argument).collect::<PyResult<Vec<_>>>()?)?;
        }
        Ok(fields)
    };
    py.detach(|| extract::predicates(record)).into_iter().map(row).collect()
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(predicates, module)?)
}
