//! Gapping: where the basic tree has `orphan`, an empty node stands for the elided predicate.
//!
//! Each remnant takes the relation of the most similar argument in the full clause, as in Schuster,
//! Nivre and Manning (2018), "Sentences with Gapping".

use compact_str::format_compact;

use super::graph::{Edge, Graph};
use super::labels::Labels;
use super::syntax::Syntax;
use crate::Text;
use crate::sentence::{Word, WordNumber};

const ARGUMENTS: [&str; 10] =
    ["nsubj", "csubj", "obj", "iobj", "obl", "xcomp", "ccomp", "advmod", "advcl", "nmod"];
/// What depends on the promoted remnant only because it heads the clause.
const CLAUSAL: [&str; 6] = ["cc", "mark", "aux", "cop", "nsubj", "discourse"];

pub fn restore_predicates(syntax: &Syntax, labels: &Labels, graph: &mut Graph) {
    for &promoted in &syntax.top_down {
        let is_orphan = |word: &WordNumber| syntax.base(*word) == "orphan";
        if syntax.dependents(promoted).iter().any(is_orphan) {
            let orphans = syntax.dependents(promoted).iter().copied().filter(is_orphan);
            restore(syntax, labels, promoted, orphans.chain([promoted]).collect(), graph);
        }
    }
}

fn restore(
    syntax: &Syntax,
    labels: &Labels,
    promoted: WordNumber,
    mut remnants: Vec<WordNumber>,
    graph: &mut Graph,
) {
    remnants.sort_unstable();
    let source = syntax.ancestors(promoted).find(|&word| syntax.is_predicate(word));
    let mut parallel: Vec<_> =
        source.iter().flat_map(|&word| syntax.with(word, &ARGUMENTS)).collect();
    let mut roles: Vec<(WordNumber, Text)> = Vec::new();
    for (rank, &remnant) in remnants.iter().enumerate() {
        let is_last = rank + 1 == remnants.len();
        let fit = |&at: &usize| {
            let likeness = likeness(syntax, remnant, parallel[at])?;
            // The last remnant is seldom the subject, and the others keep the full clause's order.
            let is_subject = syntax.base(parallel[at]).ends_with("subj");
            Some((likeness - 2 * i32::from(is_last && is_subject), std::cmp::Reverse(at)))
        };
        let best = (0..parallel.len()).filter(|at| fit(at).is_some()).max_by_key(fit);
        let relation = match best.map(|at| parallel.remove(at)) {
            Some(word) if !syntax.word(word).relation.ends_with(":relcl") => {
                &syntax.word(word).relation
            }
            _ => plain_role(syntax, remnant, rank == 0),
        };
        roles.push((remnant, labels.of(syntax, remnant, relation)));
    }
    let has_subject = roles.iter().any(|(_, label)| label.contains("subj"))
        || syntax.has(promoted, &["nsubj", "csubj"]);
    // The predicate follows its subject, or else opens the clause.
    let outside = syntax.with(remnants[0], &["cc", "mark", "punct"]).filter(|&at| at < remnants[0]);
    let opening = outside.last().unwrap_or(syntax.extents[remnants[0]].0.previous());
    let second = remnants[1];
    let after = match has_subject {
        true if second == promoted => second.previous(),
        true => syntax.extents[second].0.previous(),
        false => opening,
    };
    let node = graph.add_empty(after, copy_of(syntax, source));
    let own = graph.own(promoted).clone();
    let head = source.filter(|_| own.base() == "conj").unwrap_or(own.head);
    graph.add(Edge::new(head, node, own.relation));
    for word in syntax.with(promoted, &CLAUSAL) {
        roles.push((word, syntax.word(word).relation.clone()));
    }
    for (word, relation) in roles {
        // One arc is the word's own, and the other lets the node find it.
        graph.set(Edge::new(node, word, &*relation));
        graph.add(Edge::new(node, word, relation));
    }
    if !has_subject
        && let Some(subject) = source.and_then(|word| syntax.with(word, &["nsubj"]).next())
    {
        graph.add(Edge::new(node, subject, &*syntax.word(subject).relation));
    }
}

fn copy_of(syntax: &Syntax, source: Option<WordNumber>) -> Word {
    let blank = Word::new("_", WordNumber::ROOT, "_");
    let Some(source) = source else { return blank };
    let Word { form, lemma, upos, tag, features, .. } = syntax.word(source).clone();
    Word { form, lemma, upos, tag, features, misc: format_compact!("CopyOf={source}"), ..blank }
}

fn is_nominal(word: &Word) -> bool {
    matches!(&*word.upos, "NOUN" | "PROPN" | "PRON" | "NUM" | "SYM" | "DET")
}

/// How alike two phrases are, if one could stand where the other does.
fn likeness(syntax: &Syntax, one: WordNumber, other: WordNumber) -> Option<i32> {
    let case = |word| syntax.with(word, &["case"]).next().map(|at| syntax.form(at));
    let (a, b) = (syntax.word(one), syntax.word(other));
    let is_alike = a.upos == b.upos || is_nominal(a) && is_nominal(b);
    let fits = is_alike && case(one).is_some() == case(other).is_some();
    let is_other_agent = b.relation == "obl:agent" && case(one) != case(other);
    (fits && !is_other_agent).then(|| 2 * i32::from(case(one) == case(other)))
}

/// The role of a remnant that has no parallel.
fn plain_role(syntax: &Syntax, word: WordNumber, is_first: bool) -> &'static str {
    match &*syntax.word(word).upos {
        _ if syntax.has(word, &["case"]) => "obl",
        "ADV" | "PART" => "advmod",
        "ADJ" | "VERB" => "xcomp",
        _ if is_first => "nsubj",
        _ => "obj",
    }
}
