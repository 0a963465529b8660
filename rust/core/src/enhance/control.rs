//! Control and raising: an open complement gets its subject from the predicate above it.

use super::graph::{Edge, Graph};
use super::judge::{Decision, Judge};
use super::syntax::{Syntax, distance};
use crate::lang::en::links::Links;
use crate::lang::en::words::controls_by_subject;
use crate::learn::{Features, Value, pair, value};
use crate::sentence::WordNumber;

pub fn add_subject(
    syntax: &Syntax,
    word: WordNumber,
    links: &Links,
    judge: &mut Judge,
    graph: &mut Graph,
) {
    let (head, is_open) = (graph.own(word).head, graph.own(word).base() == "xcomp");
    if head.is_root() || !is_open || graph.below(syntax, word).iter().any(Edge::is_subject) {
        return;
    }
    let mut arguments = graph.below(syntax, head);
    arguments.retain(|edge| match edge.base() {
        "obl" => edge.place < word && edge.place > head,
        base => matches!(base, "nsubj" | "csubj" | "obj" | "iobj") && edge.dependent != word,
    });
    let subject = |edge: &Edge| {
        let relation = if edge.base() == "csubj" { "csubj:xsubj" } else { "nsubj:xsubj" };
        Edge { head: word, relation: relation.into(), ..edge.clone() }
    };
    let promises = graph.is_word(head)
        && controls_by_subject(&syntax.word(head).lemma)
        && !syntax.is_passive(head);
    if let Some(edge) = arguments.iter().find(|edge| promises && edge.is_subject()) {
        return graph.add(subject(edge));
    }
    if let Some(controller) = links.subject_of(word) {
        let traced =
            arguments.iter().find(|edge| [edge.place, edge.dependent].contains(&controller));
        return graph.add(subject(traced.unwrap_or(&Edge::new(head, controller, "nsubj"))));
    }
    // An object controls, also one that a relative clause lacks: "the man I asked to leave".
    let is_moved = |edge: &&Edge| edge.base() == "obj" && edge.place != edge.dependent;
    if let Some(edge) = arguments.iter().find(is_moved).filter(|_| syntax.has(word, &["mark"])) {
        return graph.add(subject(edge));
    }
    let Some(governor) = Some(head).filter(|&head| graph.is_word(head)) else {
        // Under an elided predicate, the nearest argument controls.
        let nearest =
            arguments.iter().filter(|edge| edge.base() != "obl").max_by_key(|edge| edge.place);
        if let Some(edge) = nearest {
            graph.add(subject(edge));
        }
        return;
    };
    let mut shared = Features::default();
    syntax.describe(governor, &mut shared);
    syntax.describe_family(word, &mut shared);
    shared.bag(arguments.iter().map(|edge| value(&edge.relation)));
    let has_object = arguments.iter().any(|edge| matches!(edge.base(), "obj" | "iobj"));
    let rivals = arguments.iter().map(|edge| {
        let (mut features, base) = (shared.clone(), value(edge.base()));
        syntax.describe(edge.place, &mut features);
        let role = pair(base, Value::from(has_object));
        let lexical = pair(role, syntax.lemma(governor));
        features.add([value(&edge.relation), role, lexical, distance(word, edge.place)]);
        (subject(edge), features)
    });
    if let Some((edge, true)) = judge.best(Decision::Controller, rivals.collect()) {
        graph.add(edge);
    }
}
