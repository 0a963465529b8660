//! The Penn Treebank's tags and labels, with the classes of English words.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{classroom, empties, frames, heads};
use crate::Text;
use crate::draft::{DraftTree, Empty, Gap, TagSet, Traits};
use crate::heads::HeadRules;
use crate::learn::{Value, value};
use crate::sentence::{NodeId, Tree, label};

/// Whether the tag is in the Penn set, old or new.
#[rustfmt::skip]
pub fn is_penn_tag(tag: &str) -> bool {
    matches!(
        tag,
        "CC" | "CD" | "DT" | "EX" | "FW" | "IN" | "JJ" | "JJR" | "JJS" | "LS" | "MD" | "NN" | "NNS"
        | "NNP" | "NNPS" | "PDT" | "POS" | "PRP" | "PRP$" | "RB" | "RBR" | "RBS" | "RP" | "SYM"
        | "TO" | "UH" | "VB" | "VBD" | "VBG" | "VBN" | "VBP" | "VBZ" | "WDT" | "WP" | "WP$" | "WRB"
        | "." | "," | ":" | "``" | "''" | "$" | "#" | "-LRB-" | "-RRB-" | "HYPH" | "NFP" | "ADD"
        | "AFX" | "GW" | "XX" | "SU"
    )
}

/// The Penn tags that UD's English treebanks have for a universal tag, with spaces between them.
pub fn penn_tags_of(upos: &str) -> &'static str {
    match upos {
        "ADJ" => "JJ JJR JJS",
        "ADP" => "IN RP",
        "ADV" => "RB RBR RBS WRB",
        "AUX" => "MD VB VBD VBG VBN VBP VBZ",
        "CCONJ" => "CC",
        "DET" => "DT PDT WDT",
        "INTJ" => "UH",
        "NOUN" => "NN NNS",
        "NUM" => "CD LS",
        "PART" => "TO POS RB",
        "PRON" => "PRP PRP$ WP WP$ WDT EX DT NN",
        "PROPN" => "NNP NNPS ADD",
        "PUNCT" => ". , : `` '' -LRB- -RRB- HYPH NFP",
        "SCONJ" => "IN",
        "SYM" => "SYM $ NFP",
        "VERB" => "VB VBD VBG VBN VBP VBZ",
        "X" => "FW XX GW LS AFX ADD",
        _ => "",
    }
}

/// Each word with its class, from lines such as `name: word word`.
pub(super) fn listed_classes(text: &str) -> impl Iterator<Item = (&str, Value)> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let classes = lines.filter_map(|line| line.split_once(": "));
    classes.flat_map(|(name, words)| words.split(' ').map(|word| (word, value(name))))
}

static CLASSES: LazyLock<FxHashMap<Value, Value>> = LazyLock::new(|| {
    listed_classes(include_str!("word_classes.txt"))
        .map(|(word, class)| (value(word), class))
        .collect()
});

const CLOSED_CLASSES: [Value; 5] =
    [value("be"), value("have"), value("do"), value("get"), value("not")];

pub struct Penn;

impl TagSet for Penn {
    fn word_class(&self, word: Value) -> Value {
        CLASSES.get(&word).copied().unwrap_or(0)
    }

    fn usual_tag<'a>(&self, tag: &'a str) -> &'a str {
        match tag {
            "(" | "-LSB-" | "-LCB-" => "-LRB-",
            ")" | "-RSB-" | "-RCB-" => "-RRB-",
            "BES" | "HVS" => "VBZ",
            _ => tag,
        }
    }

    /// Switchboard's tags tell the *'s* of *is* from that of *has*.
    fn usual_word<'a>(&self, word: &'a str, tag: &str) -> &'a str {
        match tag {
            "BES" => "is",
            "HVS" => "has",
            _ => word,
        }
    }

    fn traits(&self, tag: &str, word_class: Value) -> Traits {
        let first = tag.bytes().next().unwrap_or(0);
        let is_closed =
            matches!(tag, "IN" | "TO" | "CC" | "DT" | "MD" | "POS" | "RP" | "EX" | "PDT" | "SYM");
        Traits {
            is_closed: is_closed || first == b'W' || CLOSED_CLASSES.contains(&word_class),
            is_verb: matches!(first, b'V' | b'M'),
            is_noun: first == b'N',
            is_conjunction: tag == "CC",
            inverts: tag == "EX" || first == b'W',
            is_separator: matches!(tag, "," | "." | ":" | "``" | "''"),
        }
    }

    fn is_conjunction(&self, label: &str) -> bool {
        matches!(label, "CC" | "CONJP")
    }

    fn universal_tag(&self, label: &str) -> Option<&'static str> {
        classroom::universal_tag(label)
    }

    fn phrase_label(&self, label: &str, is_known: bool) -> Text {
        if is_known && label != "NX" { label.into() } else { classroom::phrase_label(label) }
    }

    fn guessed_label(&self, head: &str, first: &str) -> &'static str {
        classroom::guessed_label(head, first)
    }

    fn syntactic_heads(&self) -> &'static HeadRules {
        heads::collins()
    }

    fn content_heads(&self) -> &'static HeadRules {
        heads::content()
    }

    fn without_wh<'a>(&self, label: &'a str) -> Option<&'a str> {
        label.strip_prefix("WH").filter(|rest| !rest.is_empty())
    }

    fn verb_frame(&self, word: Value) -> Value {
        frames::frame(word)
    }

    fn stated_empties(&self, phrases: &DraftTree) -> Vec<(Empty, &'static str)> {
        empties::stated(phrases)
    }

    fn stated_gap(&self, phrases: &DraftTree, unit: usize) -> Option<Gap> {
        empties::stranded_gap(phrases, unit)
    }

    fn is_extraposed(&self, phrases: &DraftTree, unit: usize) -> bool {
        empties::is_extraposed_relative(phrases, unit)
    }

    fn head_tables(&self) -> Vec<&'static HeadRules> {
        heads::TABLES.iter().filter_map(|(name, _)| heads::named(name)).collect()
    }
}

/// Whether most of the tree's words have Penn tags.
pub fn is_penn_tree(tree: &Tree) -> bool {
    let is_tagged =
        |&&leaf: &&NodeId| tree.tag(leaf).is_some_and(|tag| is_penn_tag(label::category(tag)));
    2 * tree.word_nodes().iter().filter(is_tagged).count() >= tree.word_nodes().len()
}
