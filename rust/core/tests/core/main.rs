//! The core crate's tests, in one binary so that they link once.
mod grammar_text;
