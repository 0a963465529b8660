//! Phrase structure for any language that is annotated in Universal Dependencies.
//!
//! [`project`] brackets a sentence by its relations and universal tags, and [`read`] takes such a
//! tree back. They know no word of any language. Both find a phrase's head with `phrases`, and the
//! projection adds a bracket wherever that rule would otherwise choose wrongly, so bare brackets
//! keep their heads. [`with_relations`] adds what brackets cannot say, as function tags.
//! `docs/reference/universal.md` describes the analysis.

mod function_tags;
mod layers;
mod marks;
mod phrases;
mod projection;
mod reading;
pub mod relations;
pub mod validity;

use std::sync::LazyLock;

pub use function_tags::with_relations;
pub use phrases::is_phrase;
pub use projection::{lifted_heads, project};
pub use reading::read;

use crate::heads::HeadRules;

/// The head table for treebanks that have none of their own.
pub fn general_heads() -> &'static HeadRules {
    static RULES: LazyLock<HeadRules> = LazyLock::new(|| {
        HeadRules::from_text(include_str!("general.rules")).expect("the tests read these")
    });
    &RULES
}
