//! The two tree types.

mod dependency;
pub mod label;
mod phrase;
mod record;
mod results;
pub mod scheme;

pub(crate) use dependency::comment_value;
pub use dependency::{DependencyTree, Word};
pub use phrase::{Builder, Edit, NodeId, Step, Tree};
pub use record::{Meta, Record, Sentence, Status, Surface};
pub use results::{Evidence, Found, Match, Parse};
