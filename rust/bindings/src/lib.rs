//! The `treebridge._core` module: it converts values, releases the GIL and maps errors.

mod best;
mod bridge;
mod chart;
mod draw;
mod edit;
mod enhance;
mod errors;
mod extract;
mod grammar;
mod io;
mod languages;
mod mapping;
mod measure;
mod models;
mod neural;
mod outside;
mod parser;
mod pipeline;
mod query;
mod record;
mod schemes;
mod score;
mod segmenter;
mod training;
mod weights;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    errors::register(module)?;
    record::register(module)?;
    io::register(module)?;
    pipeline::register(module)?;
    grammar::register(module)?;
    chart::register(module)?;
    parser::register(module)?;
    models::register(module)?;
    neural::register(module)?;
    best::register(module)?;
    bridge::register(module)?;
    enhance::register(module)?;
    extract::register(module)?;
    training::register(module)?;
    languages::register(module)?;
    query::register(module)?;
    edit::register(module)?;
    mapping::register(module)?;
    measure::register(module)?;
    score::register(module)?;
    draw::register(module)?;
    outside::register(module)?;
    Ok(())
}
