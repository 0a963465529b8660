//! Readers and writers.

pub mod grammar;
