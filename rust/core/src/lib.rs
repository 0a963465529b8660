//! Constituency parsing, and conversion between phrase-structure and dependency trees.
//!
//! Two value types carry everything, [`sentence::Tree`] and [`sentence::DependencyTree`]. A
//! [`sentence::Record`] holds them with what is known about their sentence.

pub mod chart;
pub mod convert;
pub mod draft;
pub mod edit;
pub mod enhance;
pub mod error;
pub mod extract;
pub mod format;
pub mod grammar;
pub mod heads;
pub mod interrupt;
pub mod lang;
pub mod learn;
pub mod mapping;
pub mod measure;
pub mod memory;
pub mod model;
pub mod parse;
pub mod pipeline;
pub mod query;
pub mod score;
pub mod segment;
pub mod sentence;
pub mod spelling;
pub mod store;

pub use error::{Error, Result};
pub use treebridge_kernels::simd;

/// A string that is stored inline when short, as nearly all words and labels are.
pub type Text = compact_str::CompactString;
