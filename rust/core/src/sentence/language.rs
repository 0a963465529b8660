//! What is known of a sentence's language, and the remarks that this calls for.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Text;

/// Whose labels a tree has, which decides how it is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Labels {
    /// Penn's or a classroom's, on English words.
    English,
    /// Those that the universal projection writes.
    Universal,
    Other,
}

impl Labels {
    pub fn name(self) -> &'static str {
        ["english", "universal", "other"][self as usize]
    }
}

/// It is settled once for a file or a model. Only a sentence that comes alone is judged alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Language {
    /// A code such as `en`, or `und` for a language that is not English but otherwise unknown.
    /// It stays absent for trees that show nothing either way.
    pub code: Option<Text>,
    /// Absent until it is settled, and while there is no tree.
    pub labels: Option<Labels>,
}

/// Something that is true of a whole input, so the user is told it once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    Note(Arc<str>),
    Warning(Arc<str>),
}
