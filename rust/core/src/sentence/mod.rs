//! A sentence with all its layers.
//!
//! There are two analyses: a [`Tree`] of phrases, and a [`DependencyTree`] of arcs, which also holds
//! multiword tokens and the enhanced graph. A [`Record`] carries either or both through the
//! pipeline, with the sentence's [`Surface`] in its document.

mod constraints;
mod dependency;
mod graph;
mod ids;
pub mod label;
mod language;
mod layers;
mod phrase;
mod record;
mod results;
pub mod scheme;
mod source_map;
mod surface;

pub use constraints::{Bracket, Constraints, GivenArc};
pub(crate) use dependency::comment_value;
pub use dependency::{DependencyTree, Word};
pub use ids::{ByHead, Ids, NodeId, Position, Span, WordNumber};
pub use language::{Labels, Language, Remark};
pub use layers::{
    Annotations, Deps, EmptyNode, EnhancedArc, GraphId, JOINED, MultiwordToken, WrittenToken,
};
pub use phrase::{Attributes, Builder, Edit, Editor, SecondaryEdge, Step, Tree};
pub use record::{Meta, Record, Sentence, Status};
pub use results::{Arcs, Found, Match, Parse};
pub use source_map::SourceMap;
pub use surface::{Boundary, Passage, Surface};
