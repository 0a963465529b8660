//! Phrases by rule, for arcs that no model knows: other languages, and the `heads` scheme.

use crate::sentence::{DependencyTree, Tree, Word, label, scheme};
use crate::{Result, Text};

/// How far from its head a dependent is bracketed, from the inside out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Own,
    /// A conjunct that shares its subject or adposition.
    Partner,
    Adposition,
    Predicate,
    Clause,
    Subordinate,
    Coordination,
    /// A conjunction or comma before a conjunct, which is a sister of that conjunct.
    Outside,
}

fn own_label(word: &Word) -> &'static str {
    match (&*word.upos, word.tag.get(..2).unwrap_or_default()) {
        ("VERB" | "AUX", _) | ("_", "VB" | "MD" | "TO") => "VP",
        ("ADJ", _) | ("_", "JJ") => "ADJP",
        ("ADV" | "PART", _) | ("_", "RB") => "ADVP",
        ("ADP", _) | ("_", "IN") => "PP",
        ("INTJ", _) | ("_", "UH") => "INTJ",
        ("PUNCT" | "X" | "CCONJ" | "SCONJ", _) => "X",
        _ => "NP",
    }
}

/// A word's layers from the inside out, each with its label and its dependents.
type Layers = Vec<(Text, Vec<usize>)>;

fn universal_layers(words: &[Word], at: usize, below: &[Vec<usize>]) -> (Layers, Vec<usize>) {
    let (own, dependents) = (&words[at], &below[at + 1]);
    fn base(word: &Word) -> &str {
        scheme::base_of(crate::lang::en::schemes::current_name(&word.relation))
    }
    let has = |names: &[&str]| dependents.iter().any(|&other| names.contains(&base(&words[other])));
    let is_verb = own_label(own) == "VP";
    let is_clause = has(&["nsubj", "csubj", "cop"])
        || (is_verb
            && !matches!(
                base(own),
                "aux" | "cop" | "amod" | "compound" | "conj" | "fixed" | "flat"
            ));
    let first_word = dependents
        .iter()
        .copied()
        .find(|&other| !matches!(base(&words[other]), "punct" | "cc"))
        .map_or(at, |other| other.min(at));
    let last_word = dependents
        .iter()
        .copied()
        .rfind(|&other| base(&words[other]) != "punct")
        .map_or(at, |other| other.max(at));
    let is_whole = |other: usize| {
        below[other + 1]
            .iter()
            .any(|&part| matches!(base(&words[part]), "nsubj" | "csubj" | "case" | "mark" | "cop"))
    };
    let has_whole =
        dependents.iter().any(|&other| base(&words[other]) == "conj" && is_whole(other));
    let is_conjunct = base(own) == "conj";
    let layer = |other: usize| match base(&words[other]) {
        "cc" | "punct" if is_conjunct && other < first_word => Layer::Outside,
        "conj" if is_whole(other) => Layer::Coordination,
        "conj" => Layer::Partner,
        "punct" | "cc" if other > last_word && has_whole => Layer::Coordination,
        "mark" => Layer::Subordinate,
        "case" => Layer::Adposition,
        "nsubj" | "csubj" | "expl" | "punct" | "cc" | "vocative" | "dislocated" | "discourse"
        | "parataxis"
            if is_clause =>
        {
            Layer::Clause
        }
        "cop" | "aux" | "obl" | "advcl" if is_clause && !is_verb => Layer::Predicate,
        _ => Layer::Own,
    };
    let of = |wanted: Layer| {
        dependents.iter().copied().filter(|&other| layer(other) == wanted).collect::<Vec<_>>()
    };
    let is_bare = matches!(
        base(own),
        "det"
            | "case"
            | "mark"
            | "cc"
            | "punct"
            | "aux"
            | "cop"
            | "fixed"
            | "flat"
            | "amod"
            | "nummod"
            | "compound"
            | "clf"
            | "goeswith"
    );
    let mut layers = Layers::new();
    let kinds = [
        (Layer::Own, own_label(own), !is_bare),
        (Layer::Partner, own_label(own), false),
        (Layer::Adposition, "PP", false),
        (Layer::Predicate, "VP", false),
        (Layer::Clause, "S", is_clause),
        (Layer::Subordinate, "SBAR", false),
    ];
    for (kind, name, always) in kinds {
        if always || !of(kind).is_empty() {
            layers.push((name.into(), of(kind)));
        }
    }
    if !of(Layer::Coordination).is_empty() {
        let name = layers.last().map_or(own_label(own).into(), |(name, _)| name.clone());
        layers.push((name, of(Layer::Coordination)));
    }
    (layers, of(Layer::Outside))
}

/// In the `heads` scheme a word's relation is the label of its highest phrase, or its tag.
fn labelled_layers(words: &[Word], at: usize, dependents: &[usize]) -> Layers {
    let own = &words[at];
    let is_verb = own_label(own) == "VP";
    let top = match own.head {
        0 if is_verb => "S",
        0 => own_label(own),
        _ => &own.relation,
    };
    if dependents.is_empty() && (top == own.tag || top == "dep") {
        return Layers::new();
    }
    // The layer under the top one takes a verb's complements, or a noun's premodifiers.
    let is_phrase = |&other: &usize| words[other].relation != words[other].tag;
    let (inner, outer): (Vec<_>, Vec<_>) = match top {
        "S" | "FRAG" | "RRC" if is_verb => {
            let last = dependents
                .iter()
                .copied()
                .rfind(|&other| !label::is_punctuation(&words[other].tag));
            dependents.iter().partition(|&&other| other > at && Some(other) <= last)
        }
        "NP" if dependents.iter().any(|other| *other > at && is_phrase(other)) => {
            dependents.iter().partition(|&&other| other < at)
        }
        _ => return vec![(top.into(), dependents.into())],
    };
    vec![(own_label(own).into(), inner), (top.into(), outer)]
}

/// `heads` replace the arcs' own. A VP is a verb with its dependents other than the subject, so
/// where the subject stands between them it is discontinuous, or else cut down to the verb's side.
pub fn project(arcs: &DependencyTree, heads: &[usize], discontinuous: bool) -> Result<Tree> {
    let words = arcs.words();
    let mut below = vec![Vec::new(); words.len() + 1];
    heads.iter().enumerate().for_each(|(at, &head)| below[head].push(at));
    let mut nodes: Vec<(Text, Option<usize>, Option<usize>)> =
        vec![(label::ROOT.into(), None, None)];
    let mut pending = vec![(below[0][0], 0)];
    while let Some((at, mut parent)) = pending.pop() {
        let (layers, outside) = match &*arcs.scheme {
            scheme::HEADS => (labelled_layers(words, at, &below[at + 1]), Vec::new()),
            _ => universal_layers(words, at, &below),
        };
        pending.extend(outside.into_iter().map(|other| (other, parent)));
        for (name, dependents) in layers.into_iter().rev() {
            nodes.push((name, Some(parent), None));
            parent = nodes.len() - 1;
            pending.extend(dependents.into_iter().map(|other| (other, parent)));
        }
        let word = &words[at];
        let tags = if arcs.scheme == scheme::HEADS {
            [&word.tag, &word.upos]
        } else {
            [&word.upos, &word.tag]
        };
        nodes.push((
            tags.into_iter().find(|tag| *tag != "_").map_or("X".into(), Text::clone),
            Some(parent),
            None,
        ));
        nodes.push((word.form.clone(), Some(nodes.len() - 1), Some(at)));
    }
    let tree = Tree::from_parents(&nodes)?;
    if discontinuous || tree.is_continuous() {
        Ok(tree)
    } else {
        Ok(crate::lang::en::heads::content().continuous(&tree)?.0)
    }
}
