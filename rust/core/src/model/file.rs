//! A model file as a whole: what kind it is, and what it says of itself.

use crate::convert::{Converter, Restorer};
use crate::enhance::Enhancer;
use crate::store::{Manifest, ModelFile};
use crate::{Result, parse};

/// The model's kind and its manifest. What an older file does not state is filled in where its
/// sections show it.
pub fn describe(file: &ModelFile) -> Result<(&'static str, Manifest)> {
    let mut manifest = file.manifest()?;
    if let Some(scheme) = Converter::scheme_of(file)? {
        manifest.scheme.get_or_insert(scheme.into());
        return Ok((parse::kind_of(file).unwrap_or("converter"), manifest));
    }
    if file.has::<Restorer>() {
        return Ok(("restorer", manifest));
    }
    if file.has::<Enhancer>() {
        return Ok(("enhancer", manifest));
    }
    Ok((parse::kind_of(file)?, manifest))
}
