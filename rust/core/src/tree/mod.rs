//! The two tree types.

mod dependency;
pub mod label;
mod phrase;
pub mod scheme;

pub(crate) use dependency::comment_value;
pub use dependency::{DependencyTree, Word};
pub use phrase::{Builder, Edit, NodeId, Step, Tree};
