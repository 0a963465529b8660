//! Constituency parsing, and conversion between phrase-structure and dependency trees.
//!
//! Two value types carry everything, [`tree::Tree`] and [`tree::DependencyTree`]. A
//! [`record::Record`] holds them with what is known about their sentence.

pub mod chart;
pub mod convert;
pub mod error;
pub mod format;
pub mod grammar;
pub mod heads;
pub mod interrupt;
pub mod learn;
pub mod model;
pub mod pipeline;
pub mod query;
pub mod record;
pub mod score;
pub mod simd;
pub mod text;
pub mod tree;

pub use error::{Error, Result};

/// A string that is stored inline when short, as nearly all words and labels are.
pub type Text = compact_str::CompactString;
