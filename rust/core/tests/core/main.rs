//! The core crate's tests, in one binary so that they link once.
mod arcs;
mod chart;
mod grammar;
mod grammar_text;
mod ids;
mod models;
mod query;
mod records;
mod text;
mod trees;
mod viterbi;
