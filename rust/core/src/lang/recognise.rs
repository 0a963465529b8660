//! Tells English from other languages, and whose labels some trees have.
//!
//! All of it is meant for a whole file or model. It never names another language: English rules
//! need only know whether they apply. `whatlang` judges the words that do not plainly show English.

use whatlang::{Detector, Lang, Script};

use super::{ENGLISH, UNDETERMINED, en, is_english, universal};
use crate::Text;
use crate::draft::TagSet;
use crate::sentence::{Labels, Language, NodeId, Tree, Word, label};
use crate::spelling::folded;

/// So many words show a language well enough.
const ENOUGH_WORDS: usize = 400;

/// A Greek letter alone is a symbol.
fn is_word(text: &str) -> bool {
    text.contains(char::is_alphabetic) && !(text.len() == 2 && ("Α".."Ϣ").contains(&text))
}

/// Those of some sentences' first words that have letters, each with whether it opens its sentence.
struct Sample<'a>(Vec<(&'a str, bool)>);

impl<'a> Sample<'a> {
    fn of(sentences: impl IntoIterator<Item = impl IntoIterator<Item = &'a str>>) -> Self {
        let words = sentences.into_iter().flat_map(|sentence| {
            let words = sentence.into_iter().filter(|word| is_word(word));
            words.enumerate().map(|(at, word)| (word, at == 0))
        });
        Self(words.take(ENOUGH_WORDS).collect())
    }

    /// Whether one word in twenty is a function word that only English has.
    fn shows_english(&self) -> bool {
        let is_english = |(word, _): &&(&str, bool)| en::is_only_english(&folded(word));
        self.0.iter().filter(is_english).nth(self.0.len() / 20).is_some()
    }

    /// Whether most letters are not Latin, and there are at least so many.
    fn is_other_script(&self, least: usize) -> bool {
        if self.0.iter().all(|(word, _)| word.is_ascii()) {
            return false;
        }
        let text: String = self.0.iter().map(|own| own.0).collect();
        whatlang::detect_script(&text).is_some_and(|script| script != Script::Latin)
            && text.chars().count() >= least
    }

    /// Whether there is enough to overrule a model or a tag set that says English.
    fn is_clearly_foreign(&self) -> bool {
        const FEWEST_WORDS: usize = 5;
        if self.is_other_script(4) {
            return true;
        } else if self.0.len() < FEWEST_WORDS || self.shows_english() {
            return false;
        }
        // Names come from any language.
        let common = self.0.iter().filter(|(word, is_first)| {
            !word.chars().skip(usize::from(*is_first)).any(|c| c.is_uppercase() || c.is_numeric())
        });
        let mut words: Vec<_> = common.map(|(word, _)| *word).collect();
        let text = words.join(" ");
        words.sort_unstable();
        words.dedup();
        // It need not be sure which language this is, only that it fits better than English.
        let beats_english = |best| {
            let duel = Detector::with_allowlist(vec![best, Lang::Eng]).detect(&text);
            duel.is_some_and(|found| found.lang() != Lang::Eng && found.confidence() >= 1.0)
        };
        words.len() >= FEWEST_WORDS
            && whatlang::detect_lang(&text)
                .filter(|&best| best != Lang::Eng)
                .is_some_and(beats_english)
    }

    /// The language that they lean to, if any.
    fn leaning(&self) -> Option<&'static str> {
        match self.is_other_script(1) || self.is_clearly_foreign() {
            true => Some(UNDETERMINED),
            false => self.shows_english().then_some(ENGLISH),
        }
    }
}

/// Whether these sentences are clearly not English. Short or odd English hardly ever is.
pub fn is_foreign<'a>(
    sentences: impl IntoIterator<Item = impl IntoIterator<Item = &'a str>>,
) -> bool {
    Sample::of(sentences).is_clearly_foreign()
}

/// The language of some sentences that have arcs: `en` or `und`.
pub fn language_of_arcs<'a>(sentences: impl Iterator<Item = &'a [Word]> + Clone) -> &'static str {
    let sample = Sample::of(sentences.clone().map(|words| words.iter().map(|word| &*word.form)));
    let is_foreign = sample.is_other_script(1) || sample.is_clearly_foreign();
    if !is_foreign && en::is_english(sentences.flatten()) { ENGLISH } else { UNDETERMINED }
}

/// How many tags there are, and how many of them are of each set.
#[derive(Default)]
struct Tags {
    all: usize,
    penn: usize,
    /// Those that an English converter can take, Penn's among them.
    usable: usize,
    universal: usize,
}

impl Tags {
    /// A word that has no tag counts as one with a usable tag.
    fn of<'a>(tags: impl Iterator<Item = Option<&'a str>>) -> Self {
        let mut counts = Self::default();
        for tag in tags.map(|tag| tag.map(label::category)) {
            let is_penn = tag.is_some_and(|tag| en::is_penn_tag(en::Penn.usual_tag(tag)));
            counts.all += 1;
            counts.penn += usize::from(is_penn);
            counts.usable += usize::from(is_penn || tag.is_none_or(en::is_classroom_label));
            counts.universal +=
                usize::from(tag.is_some_and(|tag| label::UNIVERSAL_TAGS.contains(&tag)));
        }
        counts
    }

    fn are_penn(&self) -> bool {
        2 * self.penn > self.all
    }

    /// With `is_english` the words are known to be English, and fewer tags will do.
    fn are_usable(&self, is_english: bool) -> bool {
        self.are_penn() || 4 * self.usable >= if is_english { 2 } else { 3 } * self.all
    }
}

fn phrases(tree: &Tree) -> impl Iterator<Item = &str> {
    let nodes = tree.nodes().filter(|&node| !tree.is_leaf(node) && !tree.is_preterminal(node));
    nodes.map(|node| tree.text(node))
}

/// Whether all but a few labels, which may have been edited, are the universal projection's.
fn look_projected(trees: &[&Tree], tags: &Tags) -> bool {
    let labels = || trees.iter().flat_map(|tree| phrases(tree));
    let is_ours = |own: &&str| label::is_wrapper(own) || universal::is_phrase(label::category(own));
    let is_most = |count: usize, all: usize| 20 * count >= 19 * all;
    is_most(tags.universal, tags.all) && is_most(labels().filter(is_ours).count(), labels().count())
}

fn has_relations(tree: &Tree) -> bool {
    let mut first_tags = phrases(tree).filter_map(|own| label::function_tags(own).next());
    first_tags.any(|tag| universal::relations::current(tag).is_some())
}

/// The language and labels of some trees. A language that is `given` is taken as it is.
pub fn language_of_trees(trees: &[&Tree], given: Option<&str>) -> Language {
    let tags = Tags::of(
        trees.iter().flat_map(|tree| tree.word_nodes().iter().map(|&leaf| tree.tag(leaf))),
    );
    // Words that are tagged as foreign say nothing of the language around them.
    let sample = Sample::of(trees.iter().map(|&tree| {
        let is_own = move |&&leaf: &&NodeId| !matches!(tree.tag(leaf), Some("X" | "FW"));
        tree.word_nodes().iter().filter(is_own).map(|&leaf| tree.text(leaf))
    }));
    let code = given.or_else(|| match tags.are_penn() && tags.universal < tags.all {
        true => Some(if sample.is_clearly_foreign() { UNDETERMINED } else { ENGLISH }),
        false => sample.leaning(),
    });
    let says_english = code.map(is_english);
    let has_edges = |tree: &&Tree| {
        tree.nodes().any(|node| tree.attributes(node).is_some_and(|own| own.edge.is_some()))
    };
    // A syntax class uses universal tags for English too, but not the wrapper or the relations.
    let is_ours = look_projected(trees, &tags)
        && match says_english {
            _ if trees.iter().any(|tree| has_relations(tree)) => true,
            Some(is_english) => !is_english,
            None => trees.iter().all(|tree| label::category(tree.text(NodeId::TOP)) == label::ROOT),
        };
    let labels = match says_english {
        _ if is_ours => Labels::Universal,
        Some(false) => Labels::Other,
        None if trees.iter().any(has_edges) => Labels::Other,
        _ if tags.are_usable(says_english.is_some()) => Labels::English,
        _ => Labels::Other,
    };
    let code = code.or(is_ours.then_some(UNDETERMINED));
    Language { code: code.map(Text::from), labels: Some(labels) }
}

/// The same for the trees of a trained parser that has these tags.
pub fn language_of_tag_set(tags: &[Text], given: Option<&str>) -> Language {
    let tags = Tags::of(tags.iter().map(|tag| Some(tag.as_str())));
    let says_english = given.map(is_english);
    // Other treebanks borrow many of Penn's tags, so more than half must be Penn's here.
    let is_penn = 4 * tags.penn >= 3 * tags.all;
    let (code, labels) = match says_english {
        _ if tags.universal == tags.all && says_english != Some(true) => {
            (Some(UNDETERMINED), Labels::Universal)
        }
        Some(false) => (None, Labels::Other),
        Some(true) if tags.are_usable(true) => (None, Labels::English),
        None if is_penn => (Some(ENGLISH), Labels::English),
        None if 10 * tags.usable >= 9 * tags.all => (None, Labels::English),
        _ => (Some(UNDETERMINED), Labels::Other),
    };
    Language { code: given.or(code).map(Text::from), labels: Some(labels) }
}

/// The same for the trees of a user's grammar that has these words.
pub fn language_of_grammar(words: &[Text], given: Option<&str>) -> Language {
    // A grammar's first words are its commonest, if it was induced.
    let is_foreign = || is_foreign([words.iter().map(Text::as_str)]);
    let code = given.or_else(|| is_foreign().then_some(UNDETERMINED));
    let labels = if code.is_none_or(is_english) { Labels::English } else { Labels::Other };
    Language { code: code.map(Text::from), labels: Some(labels) }
}
