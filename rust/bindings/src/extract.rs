//! Predicates, clauses, triples and phrases, as the dicts that `extract --json` writes.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use treebridge::extract::{Argument, Clause, Predicate, Reading, Row, Triple};
use treebridge::sentence::Record;

use crate::record::{PyRecord, phrase_fields};

type Fields<'py> = Bound<'py, PyDict>;

fn set_arguments(fields: &Fields, roles: [(&str, &[Argument]); 4]) -> PyResult<()> {
    let argument = |argument: &Argument| {
        let own = phrase_fields(fields.py(), &argument.phrase)?;
        own.set_item("relation", &*argument.relation).map(|()| own)
    };
    roles.into_iter().try_for_each(|(name, all)| {
        fields.set_item(name, all.iter().map(argument).collect::<PyResult<Vec<_>>>()?)
    })
}

fn set_source<T>(fields: &Fields, row: &Row<T>) -> PyResult<()> {
    let source = row.source.as_ref().map(|source| phrase_fields(fields.py(), source));
    fields.set_item("source", source.transpose()?)
}

fn set_confidence<T>(fields: &Fields, row: &Row<T>) -> PyResult<()> {
    fields.set_item("confidence", (f64::from(row.confidence) * 1e3).round() / 1e3)
}

fn set_predicate(fields: &Fields, row: &Row<Predicate>) -> PyResult<()> {
    let own = &row.content;
    fields.set_item("predicate", phrase_fields(fields.py(), &own.phrase)?)?;
    fields.set_item("lemma", &*own.lemma)?;
    fields.set_item("particle", own.particle.as_deref())?;
    fields.set_item("negated", own.negated)?;
    fields.set_item("passive", own.passive)?;
    set_arguments(
        fields,
        [
            ("subjects", &own.subjects),
            ("objects", &own.objects),
            ("obliques", &own.obliques),
            ("complements", &own.complements),
        ],
    )?;
    fields.set_item("asserted", row.asserted)?;
    fields.set_item("modal", own.modal.as_deref())?;
    fields.set_item("parent", own.parent.as_deref())?;
    set_source(fields, row)?;
    set_confidence(fields, row)?;
    set_arguments(
        fields,
        [
            ("indirect_objects", &own.indirect_objects),
            ("times", &own.times),
            ("places", &own.places),
            ("manners", &own.manners),
        ],
    )
}

fn set_clause(fields: &Fields, row: &Row<Clause>) -> PyResult<()> {
    let spans = row.content.spans.iter().map(|&(start, end)| [start, end]);
    fields.set_item("text", &row.content.text)?;
    fields.set_item("spans", spans.collect::<Vec<_>>())?;
    fields.set_item("asserted", row.asserted)?;
    set_source(fields, row)
}

fn set_triple(fields: &Fields, row: &Row<Triple>) -> PyResult<()> {
    fields.set_item("subject", &row.content.subject)?;
    fields.set_item("relation", &row.content.relation)?;
    fields.set_item("arguments", &row.content.arguments)?;
    fields.set_item("asserted", row.asserted)?;
    set_confidence(fields, row)
}

/// A view's rows, each with the place of the row that it is embedded under.
fn dicts<'py, 'r, T: Send>(
    py: Python<'py>,
    record: &'r Record,
    view: fn(&Reading<'r>) -> Vec<Row<T>>,
    set: fn(&Fields, &Row<T>) -> PyResult<()>,
) -> PyResult<Vec<(Fields<'py>, Option<usize>)>> {
    let read = || {
        let reading = Reading::of(record)?;
        let rows = view(&reading);
        Some((reading.parents(&rows), rows))
    };
    let (parents, rows) = py.detach(read).unwrap_or_default();
    let dict = |(row, parent)| {
        let fields = PyDict::new(py);
        let document = record.meta.document.as_ref().or(record.meta.file.as_ref());
        fields.set_item("document", document.map(|name| &**name))?;
        fields.set_item("id", &*record.id())?;
        set(&fields, row).map(|()| (fields, parent))
    };
    rows.iter().zip(parents).map(dict).collect()
}

#[pyfunction]
fn extracted<'py>(py: Python<'py>, record: &PyRecord, view: &str) -> PyResult<Bound<'py, PyList>> {
    let rows = match view {
        "predicates" => dicts(py, &record.inner, Reading::predicates, set_predicate),
        "clauses" => dicts(py, &record.inner, Reading::clauses, set_clause),
        "triples" => dicts(py, &record.inner, Reading::triples, set_triple),
        _ => Err(PyValueError::new_err(format!("there is no view {view:?}"))),
    };
    PyList::new(py, rows?)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(extracted, module)?)
}
