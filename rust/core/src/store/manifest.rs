//! What a model says of itself.

use serde::{Deserialize, Serialize};

use super::Section;

/// A field is absent where the model's maker did not give it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    pub description: Option<String>,
    /// A code such as `en`.
    pub language: Option<String>,
    /// The name of the set of tags and phrase labels, such as `penn`.
    pub tag_set: Option<String>,
    /// The dependency scheme that it predicts or converts to.
    pub scheme: Option<String>,
    /// An SPDX identifier.
    pub licence: Option<String>,
    /// The corpora and pretrained models that it learned from.
    pub data: Vec<String>,
    /// The command that makes it.
    pub recipe: Option<String>,
    /// The commit at which that command was run.
    pub commit: Option<String>,
}

impl Section for Manifest {
    const NAME: &'static str = "manifest";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.language.as_ref().is_none_or(|code| !code.is_empty())
    }
}
