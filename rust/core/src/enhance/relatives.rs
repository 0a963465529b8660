//! Relative clauses: the noun takes the role of its pronoun, or of the gap where there is none.

use super::graph::{Edge, Graph};
use super::judge::{Decision, Judge};
use super::labels::Labels;
use super::syntax::{MOST, Syntax, distance};
use super::valency::Valency;
use crate::lang::en::links::Links;
use crate::lang::en::words::is_relative_word;
use crate::learn::{Features, Value, pair, value};
use crate::sentence::WordNumber;
use crate::spelling::folded;

const GAP_RELATIONS: [&str; 5] = ["obj", "obl", "nsubj", "xcomp", "nmod"];

pub fn resolve(
    syntax: &Syntax,
    labels: &Labels,
    valency: &Valency,
    links: &Links,
    judge: &mut Judge,
    graph: &mut Graph,
) {
    for &clause in &syntax.top_down {
        let noun = syntax.head(clause);
        if noun.is_root() || !syntax.word(clause).relation.ends_with(":relcl") {
            continue;
        }
        if !replace_pronoun(syntax, labels, (noun, clause), judge, graph) {
            fill_gap(syntax, valency, (noun, clause), links, judge, graph);
        }
        for conjunct in syntax.with(clause, &["conj"]) {
            replace_pronoun(syntax, labels, (noun, conjunct), judge, graph);
        }
    }
}

/// Whether the clause has a relative pronoun.
fn replace_pronoun(
    syntax: &Syntax,
    labels: &Labels,
    (noun, clause): (WordNumber, WordNumber),
    judge: &mut Judge,
    graph: &mut Graph,
) -> bool {
    let is_own = |&word: &WordNumber| {
        let mut path = std::iter::once(word).chain(syntax.ancestors(word));
        let ends = |&at: &WordNumber| at == clause || syntax.word(at).relation.ends_with(":relcl");
        is_relative_word(&folded(&syntax.word(word).form))
            && syntax.base(word) != "mark"
            && path.find(ends) == Some(clause)
    };
    let start = syntax.extents[clause].0;
    let candidates =
        start.through(clause).take(MOST).filter(is_own).enumerate().map(|(rank, word)| {
            let mut features = Features::default();
            syntax.describe_family(word, &mut features);
            syntax.describe(noun, &mut features);
            let before =
                start.until(word).filter(|&at| !matches!(syntax.base(at), "punct" | "case" | "cc"));
            features.add([
                rank as Value,
                before.count().min(3) as Value,
                value(&syntax.word(clause).relation),
                pair(syntax.form(word), value(syntax.base(word))),
                Value::from(syntax.head(word) == clause),
                syntax.tag(word.previous()),
            ]);
            (Edge::new(noun, word, "ref"), features)
        });
    let Some((reference, true)) = judge.best(Decision::RelativePronoun, candidates.collect())
    else {
        return false;
    };
    let pronoun = reference.dependent;
    let own = graph.own(pronoun).clone();
    if pronoun == clause {
        // "the man that he is": the noun becomes the predicate.
        for subject in syntax.with(clause, &["nsubj", "csubj"]) {
            graph.add(Edge::new(noun, subject, &*syntax.word(subject).relation));
        }
        graph.add(reference);
        return true;
    }
    let relation = match own.base() {
        "advmod" => labels.of(syntax, pronoun, "obl"),
        // In "he left, which is sad", the subject is a clause.
        "nsubj" if syntax.base(clause) == "advcl" => {
            own.relation.replacen("nsubj", "csubj", 1).into()
        }
        "det" => "nmod".into(),
        _ => own.relation,
    };
    graph.add(Edge { head: own.head, dependent: noun, relation, place: pronoun });
    graph.set(reference);
    true
}

fn fill_gap(
    syntax: &Syntax,
    valency: &Valency,
    (noun, clause): (WordNumber, WordNumber),
    links: &Links,
    judge: &mut Judge,
    graph: &mut Graph,
) {
    if syntax.base(clause) != "acl" {
        return;
    }
    let place = syntax.extents[clause].0;
    let edge = |head, relation: &str| {
        let relation = match relation {
            "nsubj" if syntax.is_passive(head) => "nsubj:pass",
            other => other,
        };
        Edge { place, ..Edge::new(head, noun, relation) }
    };
    if let Some((head, relation)) = links.gap_in(clause) {
        return graph.add(edge(head, relation));
    }
    // In "the book I want to read", the gap is not under a verb that seldom has both an object and
    // a complement. The treebanks mostly put it there, so this cannot be learned from them.
    let passes_down = |&site: &WordNumber| {
        let is_open =
            |&word: &WordNumber| syntax.word(word).upos == "VERB" && !syntax.has(word, &["obj"]);
        let takes_object = matches!(valency.of(syntax, site), 2..5) && !syntax.is_passive(site);
        let keeps =
            takes_object && !syntax.has(site, &["obj", "iobj"]) || is_stranding(syntax, site);
        syntax.with(site, &["xcomp"]).find(is_open).filter(|_| !keeps)
    };
    let top = std::iter::successors(Some(clause), passes_down).take(MOST).last().unwrap_or(clause);
    let is_open = syntax.has(top, &["xcomp"]) && !syntax.has(top, &["obj", "iobj"]);
    if is_open && matches!(valency.of(syntax, top), 3..5) && !syntax.is_passive(top) {
        return graph.add(edge(top, "obj"));
    }
    let mut sites = vec![top];
    for at in 0..MOST {
        let Some(&site) = sites.get(at) else { break };
        let is_site = |&word: &WordNumber| {
            matches!(syntax.base(word), "xcomp" | "ccomp") || is_stranding(syntax, word)
        };
        sites.extend(syntax.with(site, &["xcomp", "ccomp", "obj", "advcl"]).filter(is_site));
    }
    let mut rivals = Vec::new();
    for &site in sites.iter().take(MOST) {
        let mut shared = Features::default();
        syntax.describe(noun, &mut shared);
        syntax.describe_family(site, &mut shared);
        let (last, is_stranding) =
            (syntax.extents[site].1, Value::from(is_stranding(syntax, site)));
        shared.add([distance(noun, site), syntax.tag(site.next()), syntax.tag(last), is_stranding]);
        for relation in GAP_RELATIONS {
            let is_taken = match relation {
                "obj" => syntax.has(site, &["obj", "ccomp"]),
                "nsubj" => syntax.has(site, &["nsubj"]),
                _ => false,
            };
            if !is_taken {
                let (mut features, name) = (shared.clone(), value(relation));
                let goes_on = Value::from(syntax.has(site, &["xcomp", "ccomp"]));
                let clues = [0, is_stranding, goes_on, syntax.lemma(noun), syntax.lemma(site)];
                features.add(clues.map(|clue| pair(name, clue)));
                features.add([pair(name, value(syntax.base(site))), pair(name, syntax.tag(site))]);
                features.add([pair(name, valency.of(syntax, site))]);
                rivals.push((edge(site, relation), features));
            }
        }
    }
    if let Some(edge) = judge.one_of(Decision::Gap, rivals) {
        let is_adjunct = edge.head == top && edge.base() == "obl" && !is_stranding(syntax, top);
        graph.add(Edge { head: if is_adjunct { clause } else { edge.head }, ..edge });
    }
}

/// Whether a preposition after the word lacks its object.
fn is_stranding(syntax: &Syntax, word: WordNumber) -> bool {
    syntax.with(word, &["obl", "nmod", "case"]).any(|at| at > word && syntax.word(at).upos == "ADP")
}
