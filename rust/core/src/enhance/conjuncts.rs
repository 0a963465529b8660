//! Coordination: a later conjunct gets the first one's governors, and the dependents that they share.

use super::graph::{Edge, Graph};
use super::judge::{Decision, Judge};
use super::labels::Labels;
use super::syntax::{Syntax, distance};
use crate::Text;
use crate::lang::en::links::Links;
use crate::learn::{Features, Value, pair, value};
use crate::sentence::WordNumber;

/// The dependents that treebanks share between conjuncts.
const SHARED: [&str; 9] = ["nsubj", "csubj", "obj", "iobj", "obl", "ccomp", "xcomp", "aux", "expl"];

pub fn share_dependents(
    syntax: &Syntax,
    word: WordNumber,
    links: &Links,
    judge: &mut Judge,
    graph: &mut Graph,
) {
    let first = syntax.head(word);
    if first.is_root() || graph.own(word).head != first {
        return;
    }
    let own = graph.below(syntax, word);
    let has_subject = own.iter().any(Edge::is_subject);
    let mut shared = None;
    for edge in graph.below(syntax, first) {
        let is_traced = links.shares(word, edge.dependent);
        let is_taken = match edge.base() {
            "nsubj" | "csubj" => has_subject,
            "obj" | "iobj" | "expl" if own.iter().any(|own| own.base() == edge.base()) => true,
            "expl" => false,
            // An object or a modifier between the conjuncts is the first one's alone.
            _ => (first..word).contains(&edge.place),
        };
        if !is_traced && (is_taken || !SHARED.contains(&edge.base())) {
            continue;
        }
        let mut features = shared.get_or_insert_with(|| pair_features(syntax, first, word)).clone();
        syntax.describe(edge.place, &mut features);
        let side = Value::from(edge.place > first) + Value::from(edge.place > word);
        let (base, has_like) =
            (value(edge.base()), own.iter().any(|own| own.base() == edge.base()));
        let tags = pair(syntax.tag(first), syntax.tag(word));
        let clues = [side, Value::from(has_like), Value::from(has_subject), tags, syntax.tag(word)];
        features.add(clues.map(|clue| pair(base, clue)));
        let is_moved = Value::from(edge.place != edge.dependent);
        features.add([value(&edge.relation), distance(word, edge.place), is_moved]);
        let relation = relation_under(syntax, &edge, word);
        let edge = Edge { head: word, relation, ..edge };
        if is_traced || judge.takes(Decision::SharedDependent, &edge, &features) {
            graph.add(edge);
        }
    }
}

fn pair_features(syntax: &Syntax, first: WordNumber, word: WordNumber) -> Features {
    let mut features = Features::default();
    syntax.describe_family(first, &mut features);
    syntax.describe_family(word, &mut features);
    let is_alike = Value::from(syntax.tag(first) == syntax.tag(word));
    features.add([
        distance(first, word),
        is_alike,
        syntax.tag(word.next()),
        syntax.tag(first.next()),
    ]);
    features
}

/// A shared subject has the voice of the conjunct: "she fell and was hurt".
fn relation_under(syntax: &Syntax, edge: &Edge, word: WordNumber) -> Text {
    if !edge.is_subject() || edge.relation.ends_with(":xsubj") {
        return edge.relation.clone();
    }
    let shares_voice =
        syntax.tag(word) == syntax.tag(edge.head) && !syntax.has(word, &["aux", "cop", "obj"]);
    let is_passive = syntax.is_passive(word) || shares_voice && edge.relation.ends_with(":pass");
    match is_passive {
        true => Text::from(edge.base()) + ":pass",
        false if shares_voice => edge.relation.clone(),
        false => edge.base().into(),
    }
}

pub fn share_governors(
    syntax: &Syntax,
    labels: &Labels,
    word: WordNumber,
    judge: &mut Judge,
    graph: &mut Graph,
) {
    let first = syntax.head(word);
    if first.is_root() || graph.own(word).head != first {
        return;
    }
    for edge in graph.above(first) {
        if edge.head.is_root()
            || edge.head == word
            || edge.base() == "ref"
            || !graph.is_word(edge.head)
        {
            continue;
        }
        let is_own = edge.head == syntax.head(first);
        let mut features = pair_features(syntax, first, word);
        syntax.describe(edge.head, &mut features);
        let side = Value::from(edge.head > first) + Value::from(edge.head > word);
        let kind = pair(Value::from(is_own), pair(Value::from(edge.place == first), side));
        features.add([
            value(&edge.relation),
            value(edge.base()),
            kind,
            pair(kind, value(edge.base())),
        ]);
        // Whatever gets the first conjunct as its subject gets the others too.
        let is_certain = !is_own && edge.is_subject() && edge.place == first;
        let basic = &syntax.word(first).relation;
        let marked = (is_own && basic != "conj").then(|| labels.marked(syntax, word, basic));
        let edge = Edge::new(edge.head, word, marked.flatten().unwrap_or(edge.relation));
        if is_certain || judge.takes(Decision::SharedGovernor, &edge, &features) {
            graph.add(edge);
        }
    }
}
