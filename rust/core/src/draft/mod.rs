//! A sentence while it is being converted, and the conventions that have a say in that.
//!
//! The converters in [`crate::convert`] work on these drafts and name no label and no word. What
//! they must know of a treebank's labels they ask a [`TagSet`], and what a dependency scheme demands
//! they ask its [`Conventions`]. [`crate::lang`] implements both.

mod arcs;
mod conventions;
mod empty;
mod projective;
mod rearrange;
mod token;
mod tree;

pub use arcs::DraftArcs;
pub use conventions::{Conventions, Forbidden, TagSet};
pub use empty::{Antecedent, EXPLETIVE, EXTRAPOSED, Empty, FRONTED, Gap, SHARED};
pub use projective::{Extent, ProjectiveTree};
pub use token::{Hints, Token, Traits, bucket};
pub use tree::{Constituent, DraftTree, Everything, Few, Inventory, Role};
