//! Tells English from other languages, and whose labels some trees have.
//!
//! All of it is meant for a whole file or model. It never names another language: English rules
//! need only know whether they apply.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ENGLISH, UNDETERMINED, en, is_english, universal};
use crate::Text;
use crate::draft::TagSet;
use crate::sentence::{Labels, Language, NodeId, Tree, Word, label};
use crate::spelling::folded;

/// Each word of `foreign.txt`, with whether English borrows it.
static FOREIGN: LazyLock<FxHashMap<&str, bool>> = LazyLock::new(|| {
    let lines = include_str!("foreign.txt").lines().filter(|line| !line.starts_with('#'));
    let lists = lines.filter_map(|line| line.split_once(": "));
    lists
        .flat_map(|(name, all)| all.split(' ').map(move |word| (word, name == "borrowed")))
        .collect()
});

/// With the phonetic, full-width and mathematical forms.
fn is_latin(letter: char) -> bool {
    matches!(u32::from(letter), ..0x370 | 0x1D00..0x1F00 | 0x2070..0x2190 | 0xFB00..0xFB07 | 0xFF21..0xFF5B | 0x1D400..0x1D800)
}

/// What some words show of their language.
#[derive(Default)]
struct Signs {
    /// Of those that have letters.
    words: usize,
    latin_letters: usize,
    other_letters: usize,
    /// How many are function words of English alone.
    english: usize,
    /// How many are function words of other languages or have accents, and the different ones.
    foreign: usize,
    different: FxHashSet<Text>,
    /// Whether one of those is a function word that English does not borrow.
    is_unborrowed: bool,
}

impl Signs {
    fn of<'a>(sentences: impl IntoIterator<Item = impl IntoIterator<Item = &'a str>>) -> Self {
        let mut signs = Self::default();
        for sentence in sentences {
            let words = sentence.into_iter().filter(|word| word.contains(char::is_alphabetic));
            words.enumerate().for_each(|(at, word)| signs.add(word, at == 0));
        }
        signs
    }

    fn add(&mut self, word: &str, is_first: bool) {
        let letters = word.chars().filter(|letter| letter.is_alphabetic());
        let (count, latin) =
            (letters.clone().count(), letters.clone().filter(|&c| is_latin(c)).count());
        // A Greek letter alone is a symbol.
        let is_symbol = count == 1 && letters.clone().all(|c| ('\u{370}'..'\u{400}').contains(&c));
        self.words += 1;
        self.latin_letters += latin;
        self.other_letters += if is_symbol { 0 } else { count - latin };
        let lower = folded(word);
        if en::is_only_english(&lower) {
            self.english += 1;
            return;
        }
        // Names come from any language.
        if word.chars().skip(usize::from(is_first)).any(char::is_uppercase) {
            return;
        }
        let elided = lower.find('\'').map_or(&*lower, |end| &lower[..=end]);
        let is_borrowed = FOREIGN.get(elided);
        if is_borrowed.is_some() || !word.is_ascii() && latin == count && !lower.contains('\'') {
            self.foreign += 1;
            self.is_unborrowed |= is_borrowed == Some(&false);
            self.different.insert(lower);
        }
    }

    fn is_other_script(&self) -> bool {
        self.other_letters > self.latin_letters
    }

    /// Whether there is enough to overrule a model or a tag set that says English.
    fn is_clearly_foreign(&self) -> bool {
        let has_words = self.is_unborrowed && self.different.len() >= 2 && self.words >= 4;
        self.is_other_script() && self.other_letters >= 4
            || has_words && self.foreign > 4 * self.english && 10 * self.foreign >= self.words
    }

    /// The language that they lean to, if any.
    fn leaning(&self) -> Option<&'static str> {
        /// English has a function word among so many.
        const MANY: usize = 200;
        if self.is_other_script() || self.is_unborrowed && self.foreign > self.english {
            Some(UNDETERMINED)
        } else if self.english > self.foreign {
            Some(ENGLISH)
        } else {
            (self.words > MANY && self.foreign > 0).then_some(UNDETERMINED)
        }
    }
}

/// Whether these sentences are clearly not English. Short or odd English never is.
pub fn is_foreign<'a>(
    sentences: impl IntoIterator<Item = impl IntoIterator<Item = &'a str>>,
) -> bool {
    Signs::of(sentences).is_clearly_foreign()
}

/// The language of some sentences that have arcs: `en` or `und`.
pub fn language_of_arcs<'a>(sentences: impl Iterator<Item = &'a [Word]> + Clone) -> &'static str {
    let signs = Signs::of(sentences.clone().map(|words| words.iter().map(|word| &*word.form)));
    let is_foreign = signs.is_other_script() || signs.is_clearly_foreign();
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
    let signs = Signs::of(trees.iter().map(|&tree| {
        let is_own = |&&leaf: &&NodeId| !matches!(tree.tag(leaf), Some("X" | "FW"));
        tree.word_nodes().iter().filter(is_own).map(|&leaf| tree.text(leaf)).collect::<Vec<_>>()
    }));
    let code = given.or_else(|| match tags.are_penn() && tags.universal < tags.all {
        true => Some(if signs.is_clearly_foreign() { UNDETERMINED } else { ENGLISH }),
        false => signs.leaning(),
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
    /// A grammar's first words are its commonest, if it was induced.
    const SAMPLE: usize = 2000;
    let is_foreign = || is_foreign([words.iter().take(SAMPLE).map(Text::as_str)]);
    let code = given.or_else(|| is_foreign().then_some(UNDETERMINED));
    let labels = if code.is_none_or(is_english) { Labels::English } else { Labels::Other };
    Language { code: code.map(Text::from), labels: Some(labels) }
}
