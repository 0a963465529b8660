//! A model file as a whole: what kind it is, and what it says of itself.

pub mod text;

use std::sync::Arc;

use crate::convert::{Converter, Restorer};
use crate::enhance::Enhancer;
use crate::store::{Manifest, ModelFile};
use crate::{Result, parse, segment};

/// What a parser's file may hold besides the parser.
#[derive(Clone, Default)]
pub struct Equipment {
    /// The language in its manifest.
    pub language: Option<String>,
    pub segmenter: Option<Arc<segment::Learned>>,
    pub converter: Option<Arc<Converter>>,
}

impl Equipment {
    /// `name` is the model's name or path.
    pub fn of(file: &ModelFile, name: &str) -> Result<Self> {
        let mut converter = Converter::in_file(file)?;
        converter.iter_mut().for_each(|converter| converter.model = Some(name.into()));
        Ok(Self {
            language: file.manifest()?.language,
            segmenter: file
                .has::<segment::Learned>()
                .then(|| file.get().map(Arc::new))
                .transpose()?,
            converter: converter.map(Arc::new),
        })
    }
}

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
