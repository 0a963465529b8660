//! What is said when a model's encoder or tokenizer does not work.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Error, Result};

pub fn unusable(cause: impl std::fmt::Display) -> Error {
    Error::model(format!("this model's encoder cannot be run ({cause}); train or copy it again"))
}

/// The inference and tokenizer libraries may panic on a damaged model.
pub fn guarded<T, E: std::fmt::Display>(work: impl FnOnce() -> Result<T, E>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| unusable("it is damaged"))?.map_err(unusable)
}
