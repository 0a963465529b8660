//! A model: the whole pipeline for a language, resolved once when its file is loaded.
//!
//! A [`Model`] knows how its text is split, which parser gives its trees, how that parser's arcs
//! are decoded, and which converter serves its trees afterwards. [`Parsing`] runs it as a stage.
//! Nothing of the model travels with a record: a later stage that needs its converter is given it.

mod arcs;
mod file;
mod joint;
mod stage;
mod steered;
mod terms;
pub mod text;

use std::sync::Arc;

pub use self::file::describe;
pub use self::joint::Joint;
pub use self::stage::{Parsing, with_parse};
use self::steered::Steered;
pub use self::terms::Terms;
use crate::Result;
use crate::convert::{Converter, Library, Scheme};
use crate::lang::{self, Origin};
use crate::parse::neural::{Classifiers, Neural};
use crate::parse::{self, Parser};
use crate::segment::{self, Segmenter};
use crate::sentence::{Labels, Sentence, scheme};
use crate::store::ModelFile;

#[derive(Clone)]
pub struct Model {
    pub segmenter: Arc<dyn Segmenter>,
    /// It gives trees alone, unless its arcs have a say in them.
    pub parser: Arc<dyn Parser>,
    /// If the network has learned arcs, the same parser with its arcs decoded too.
    pub joint: Option<Arc<Joint>>,
    /// The converter in the model's own file. English trees have the bundled ones.
    pub converter: Option<Scheme>,
    pub origin: Origin,
    /// The language in its manifest.
    stated_language: Option<String>,
    /// The parser for sentences with constraints that `parser` does not take itself.
    steered: Arc<Steered>,
}

impl Model {
    /// `name` is the model's name or path.
    pub fn load(file: &ModelFile, name: &str, library: &Arc<Library>) -> Result<Self> {
        let converter = Converter::in_file(file)?.map(|mut converter| {
            converter.model = Some(name.into());
            Scheme::Own(Arc::new(converter))
        });
        let network = file.has::<Classifiers>().then(|| Neural::load(file)).transpose()?;
        let network = network.map(Arc::new);
        let parser = network.clone().map_or_else(|| parse::load(file), |own| Ok(own as _))?;
        let mut model = Self::new(parser, file.manifest()?.language, converter, library);
        let judge = network.clone().filter(|network| network.knows_breaks()).map(|own| own as _);
        model.segmenter = match (file.has::<segment::Learned>(), judge) {
            (false, judge) => lang::english_segmenter(judge),
            (true, None) => Arc::new(file.get::<segment::Learned>()?),
            (true, Some(judge)) => {
                let first = Arc::new(file.get::<segment::Learned>()?);
                Arc::new(segment::Judged { first, judge, finds_headings: true })
            }
        };
        if let Some(network) = network.filter(|own| !own.classifiers.relations.is_empty()) {
            let reranks = network.classifiers.rerank > 1;
            let joint = Arc::new(Joint::new(network, model.steered.to_ud.clone()));
            if reranks {
                model.parser = joint.clone();
            }
            model.joint = Some(joint);
        }
        Ok(model)
    }

    /// A model that is only this parser.
    pub fn of(parser: Arc<dyn Parser>, library: &Arc<Library>) -> Self {
        Self::new(parser, None, None, library)
    }

    fn new(
        parser: Arc<dyn Parser>,
        stated_language: Option<String>,
        converter: Option<Scheme>,
        library: &Arc<Library>,
    ) -> Self {
        let origin = Origin::new(stated_language.as_deref(), None, |code| parser.language(code));
        let own = converter.clone().filter(|own| own.trained().is_some());
        let is_bundled = own.is_none() && origin.language.labels != Some(Labels::Other);
        let own = own.filter(|own| own.name() == scheme::UD);
        let to_ud = (is_bundled || own.is_some()).then(|| joint::ToUd {
            library: library.clone(),
            own,
            language: origin.language.clone(),
        });
        let steered = Arc::new(Steered::new(parser.clone(), to_ud));
        let segmenter = lang::english_segmenter(None);
        Self { segmenter, parser, joint: None, converter, origin, stated_language, steered }
    }

    /// The same model, for text that is said to be in this language.
    pub fn for_language(&self, code: &str) -> Self {
        let judge = |code: Option<&str>| self.parser.language(code);
        Self {
            origin: Origin::new(self.stated_language.as_deref(), Some(code), judge),
            ..self.clone()
        }
    }

    /// The parser that meets the sentence's constraints, and gives its own arcs if those are wanted.
    pub fn parser_for(&self, sentence: &Sentence, wants_arcs: bool) -> &dyn Parser {
        let has_arcs = !sentence.constraints.arcs.is_empty();
        match &self.joint {
            Some(joint) if wants_arcs || has_arcs => &**joint,
            _ if sentence.constraints.is_empty() => &*self.parser,
            _ if self.parser.takes_brackets() && !has_arcs => &*self.parser,
            _ => &*self.steered,
        }
    }
}
