//! The labels of a treebank that is not Penn's English, as far as the treebank itself shows them.
//!
//! Where it has dependencies too, each tag is known by its usual universal tag, and head rules are
//! induced from the arcs. Without them only its punctuation is known, by its spelling.

mod heads;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::universal::relations;
use crate::Text;
use crate::draft::{Conventions, DraftArcs, DraftTree, Empty, Gap, TagSet, Traits};
use crate::heads::HeadRules;
use crate::lang::universal::validity;
use crate::learn::{Tally, Value};
use crate::sentence::Word;
use crate::sentence::{DependencyTree, Tree, label, scheme};
use crate::store::Section;

const PUNCTUATION: &str = "PUNCT";
const CONJUNCTION: &str = "CCONJ";
/// What a phrase with an unknown label is taken for.
const UNKNOWN_PHRASE: &str = "X";

#[derive(Serialize, Deserialize)]
pub struct LearnedTagSet {
    universal: BTreeMap<Text, Text>,
    head_table: String,
    /// Whether the arcs are UD's, whose guidelines for all languages are then kept.
    is_ud: bool,
    /// Whether words have function tags too, as French clitics do.
    has_word_functions: bool,
    #[serde(skip)]
    rules: OnceLock<HeadRules>,
}

impl Section for LearnedTagSet {
    const NAME: &'static str = "tag_set";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        HeadRules::from_text(&self.head_table).is_ok()
    }
}

fn tags(tree: &Tree) -> impl Iterator<Item = &str> {
    tree.word_nodes().iter().map(|&leaf| tree.tag(leaf).unwrap_or("_"))
}

/// Whether the word is a mark, and no symbol that stands for a word.
fn is_mark(word: &str) -> bool {
    !word.contains(|sign: char| sign.is_alphanumeric() || "$€£¥%&+=<>#°@".contains(sign))
}

impl LearnedTagSet {
    pub fn new(trees: &[&Tree], pairs: &[(&Tree, &DependencyTree)]) -> Self {
        let [mut spelled, mut given] = [(); 2].map(|()| BTreeMap::<Text, Tally>::new());
        for (tag, word) in trees.iter().flat_map(|tree| tags(tree).zip(tree.words())) {
            let kind = if is_mark(word) { PUNCTUATION } else { "_" };
            spelled.entry(label::category(tag).into()).or_default().add(kind);
        }
        for (tag, word) in pairs.iter().flat_map(|(tree, arcs)| tags(tree).zip(arcs.words())) {
            if word.upos != "_" {
                given.entry(label::category(tag).into()).or_default().add(&word.upos);
            }
        }
        spelled.append(&mut given);
        let usual = |(tag, tally): (Text, Tally)| Some((tag, Text::from(tally.commonest()?)));
        let mut universal: BTreeMap<_, _> = spelled.into_iter().filter_map(usual).collect();
        universal.retain(|tag, upos| tag != "_" && upos != "_");
        let marks = universal.iter().filter(|(_, upos)| *upos == PUNCTUATION);
        Self {
            head_table: heads::table(pairs, marks.map(|(tag, _)| tag.as_str())),
            universal,
            is_ud: pairs
                .first()
                .is_some_and(|(_, arcs)| arcs.scheme == scheme::UD && arcs.words()[0].upos != "_"),
            has_word_functions: trees
                .iter()
                .flat_map(|tree| tags(tree))
                .any(|tag| label::function_tags(tag).next().is_some()),
            rules: OnceLock::new(),
        }
    }

    fn upos(&self, tag: &str) -> &str {
        self.universal.get(tag).map_or("_", Text::as_str)
    }
}

impl TagSet for LearnedTagSet {
    fn word_class(&self, _: Value) -> Value {
        0
    }

    fn usual_tag<'a>(&self, tag: &'a str) -> &'a str {
        tag
    }

    fn is_punctuation(&self, tag: &str) -> bool {
        self.upos(tag) == PUNCTUATION
    }

    fn has_word_functions(&self) -> bool {
        self.has_word_functions
    }

    fn traits(&self, tag: &str, _: Value) -> Traits {
        let upos = self.upos(tag);
        Traits {
            is_closed: matches!(upos, "ADP" | "AUX" | "CCONJ" | "DET" | "PART" | "PRON" | "SCONJ"),
            is_verb: matches!(upos, "AUX" | "VERB") || (upos == "_" && super::is_verb_tag(tag)),
            is_noun: matches!(upos, "NOUN" | "PROPN"),
            is_conjunction: upos == CONJUNCTION,
            ..Traits::default()
        }
    }

    fn is_conjunction(&self, label: &str) -> bool {
        self.upos(label) == CONJUNCTION
    }

    fn universal_tag(&self, label: &str) -> Option<&'static str> {
        label::UNIVERSAL_TAGS.into_iter().find(|upos| *upos == label)
    }

    fn phrase_label(&self, label: &str, _: bool) -> Text {
        label.into()
    }

    fn guessed_label(&self, _: &str, _: &str) -> &'static str {
        UNKNOWN_PHRASE
    }

    fn syntactic_heads(&self) -> &HeadRules {
        self.rules.get_or_init(|| HeadRules::from_text(&self.head_table).unwrap_or_default())
    }

    fn content_heads(&self) -> &HeadRules {
        self.syntactic_heads()
    }

    fn head_tables(&self) -> Vec<&HeadRules> {
        vec![self.syntactic_heads()]
    }

    fn without_wh<'a>(&self, _: &'a str) -> Option<&'a str> {
        None
    }

    fn verb_frame(&self, _: Value) -> Value {
        0
    }

    fn stated_empties(&self, _: &DraftTree) -> Vec<(Empty, &'static str)> {
        Vec::new()
    }

    fn stated_gap(&self, _: &DraftTree, _: usize) -> Option<Gap> {
        None
    }

    fn is_extraposed(&self, _: &DraftTree, _: usize) -> bool {
        false
    }
}

impl Conventions for LearnedTagSet {
    fn tag_set(&self) -> &dyn TagSet {
        self
    }

    fn make_valid(&self, words: &mut [Word]) {
        if self.is_ud { validity::make_valid(words) } else { validity::uncross_punctuation(words) }
    }

    fn takes_punctuation(&self, relation: &str) -> bool {
        !self.is_ud || relations::takes_punctuation(relation)
    }

    fn fits(&self, arcs: &DraftArcs, token: usize, upos: &str) -> bool {
        let relation = arcs.base(token);
        !self.is_ud
            || arcs.heads[token].is_none()
            || ((relation == "punct") == (upos == PUNCTUATION)
                && (relation != "aux" || upos == "AUX"))
    }
}
