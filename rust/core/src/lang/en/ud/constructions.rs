//! Constructions that the UD guidelines settle and that corpora have too few of: comparatives,
//! correlatives, extents, inverted copulas and the names of companies.

use super::super::frames::{CHANGES, INTRANSITIVE, SPENDS, frame};
use super::super::syntax::{is_stranded, own_verb, parts, verb_chain};
use crate::draft::{Constituent, DraftArcs, DraftTree, Role, Token};
use crate::learn::value;

/// How many words back the word that a comparison goes with may stand.
const REACH: usize = 16;

/// *Here is a tip*: the fronted phrase is the predicate, so it heads the clause.
pub fn mark_inverted_copulas(phrases: &mut DraftTree) {
    for clause in (1..phrases.units.len()).rev() {
        if !const { [value("SINV"), value("S")] }.contains(&phrases.units[clause].label) {
            continue;
        }
        let name = |unit: usize| &*phrases.units[unit].name;
        let mut rest =
            parts(phrases, clause).skip_while(|&unit| matches!(name(unit), "CC" | "INTJ"));
        let (Some(front), Some(verb)) = (rest.next(), rest.next()) else { continue };
        let is_locative = matches!(&*phrases.first_token(front).folded, "here")
            && phrases.units[front].tokens.len() == 1;
        if !(is_locative || name(clause) == "SINV" && matches!(name(front), "ADVP" | "ADJP" | "PP"))
        {
            continue;
        }
        let last = verb_chain(phrases, verb).last().unwrap_or(verb);
        let word = if phrases.units[verb].is_word() {
            Some(phrases.first_token(verb))
        } else {
            own_verb(phrases, last)
        };
        let inside: Vec<_> = parts(phrases, last).skip(1).map(name).collect();
        let after: Vec<_> = rest.map(name).collect();
        let is_inverted = match inside[..] {
            [] => {
                after.first() == Some(&"NP")
                    && !after.iter().any(|name| matches!(*name, "VP" | "ADJP"))
            }
            ["NP" | "SBAR", ..] => is_locative && !after.contains(&"NP"),
            _ => false,
        };
        if is_inverted
            && word.is_some_and(|word| word.class == value("be"))
            && !matches!(
                &*phrases.first_token(front).folded,
                "so" | "nor" | "neither" | "not" | "never"
            )
        {
            phrases.units[front].role = Role::Predicate;
        }
    }
}

/// Whether the second is *Inc.* or its like, and the first a part of the name that it ends. The
/// English treebanks make that name a compound with the legal form as its head.
pub fn ends_company_name(phrases: &DraftTree, first: &Constituent, second: &Constituent) -> bool {
    is_legal_form(&phrases.tokens[second.tokens.start])
        && second.tokens.len() == 1
        && phrases.tokens[first.head].tag_name.starts_with("NNP")
        && phrases.tokens[first.tokens.end - 1].tag_name != "POS"
}

fn is_legal_form(token: &Token) -> bool {
    token.class == value("company") && !matches!(&*token.folded, "co." | "jr." | "sr.")
}

/// Moves the arcs that lead into a phrase and not to its head.
pub fn reattach(arcs: &mut DraftArcs) {
    for token in 0..arcs.heads.len() {
        let word = &arcs.phrases.tokens[token];
        if !word.traits.is_closed && word.class != value("company") {
            continue;
        }
        let moves = match &*word.folded {
            "than" | "as" => comparison(arcs, token).into_iter().collect(),
            "not" => not_only(arcs, token),
            _ if is_legal_form(word) => company_name(arcs, token),
            _ => passive_object(arcs, token).into_iter().collect(),
        };
        for (token, head) in moves {
            if arcs.heads[token] == Some(head) || arcs.reattach(token, head) {
                arcs.settled.push(token);
            }
        }
    }
    // The subject of *Here is a tip* may have been taken for the copula's object.
    for unit in 1..arcs.phrases.units.len() {
        let own = &arcs.phrases.units[unit];
        if own.role != Role::Predicate || arcs.phrases.tokens[own.head].class == value("be") {
            continue;
        }
        let (predicate, Some(verb)) = (own.head, arcs.phrases.sibling(own, 1)) else { continue };
        let chain: Vec<_> = verb
            .tokens
            .clone()
            .take(4)
            .take_while(|&at| arcs.phrases.tokens[at].traits.is_verb)
            .chain([verb.head])
            .collect();
        for token in chain
            .clone()
            .into_iter()
            .flat_map(|at| arcs.dependents[at].clone())
            .chain(chain)
            .collect::<Vec<_>>()
        {
            let is_verb_or_its_own = arcs.phrases.tokens[token].traits.is_verb
                || arcs.heads[token]
                    .is_some_and(|head| arcs.phrases.tokens[head].class == value("be"));
            if is_verb_or_its_own
                && arcs.heads[token] != Some(predicate)
                && arcs.reattach(token, predicate)
            {
                arcs.settled.push(token);
            }
        }
    }
    if !arcs.settled.is_empty() {
        arcs.reorder();
    }
}

/// The standard of a comparison, and the word of degree that it depends on: *more* in *more milk than
/// it keeps*, but *difficult* in *more difficult than it looks*.
fn comparison(arcs: &DraftArcs, marker: usize) -> Option<(usize, usize)> {
    let (phrases, tokens) = (&arcs.phrases, &arcs.phrases.tokens);
    let own = &phrases.units[phrases.token_units[marker]];
    let phrase = Some(&phrases.units[own.parent])
        .filter(|phrase| own.rank == 0 && matches!(&*phrase.name, "PP" | "SBAR"))?;
    let mut earlier = (marker.saturating_sub(REACH)..marker).rev().take_while(|&at| {
        tokens[at].folded != tokens[marker].folded || tokens[at].tag_name == "RB"
    });
    let degree = if tokens[marker].folded == "than" {
        let is_other = marker > 0 && matches!(&*tokens[marker - 1].folded, "rather" | "other");
        earlier.find(|&at| matches!(&*tokens[at].tag_name, "JJR" | "RBR")).filter(|_| !is_other)?
    } else {
        let is_first_as = |&at: &usize| {
            tokens[at].folded == "as" && matches!(&*tokens[at + 1].tag_name, "JJ" | "RB")
        };
        earlier
            .find(is_first_as)
            .filter(|&at| at + 2 < marker || tokens[at + 1].folded != "well")?
            + 1
    };
    let is_gradable = |&head: &usize| {
        head == degree + 1 && matches!(&*tokens[head].tag_name, "JJ" | "RB" | "VBN" | "VBG")
    };
    let head = arcs.heads[degree]
        .filter(|_| matches!(&*tokens[degree].folded, "more" | "less"))
        .filter(is_gradable);
    // A fronted or quantifying *as ... as*, such as *as soon as*, is one unit with what follows.
    (phrase.head != marker && !arcs.is_below(degree, phrase.head))
        .then_some((phrase.head, head.unwrap_or(degree)))
}

/// *The rule was complied with*: a preposition that a passive strands marks its subject.
fn passive_object(arcs: &DraftArcs, preposition: usize) -> Option<(usize, usize)> {
    let phrases = &arcs.phrases;
    let phrase = Some(arcs.tops[preposition]).filter(|&unit| is_stranded(phrases, unit))?;
    let verb = arcs.heads[preposition].filter(|&verb| phrases.tokens[verb].tag_name == "VBN")?;
    let mut earlier = arcs.some_dependents(verb).filter(|&other| other < verb);
    let is_auxiliary =
        |other: usize| [value("be"), value("get")].contains(&phrases.tokens[other].class);
    let subject = earlier.clone().find(|&other| arcs.top(other).name == "NP")?;
    (earlier.any(is_auxiliary) && phrases.units[phrases.units[phrase].parent].name == "VP")
        .then_some((preposition, subject))
}

/// In *not only*, both words modify what follows them.
fn not_only(arcs: &DraftArcs, not: usize) -> Vec<(usize, usize)> {
    let only = not + 1;
    if !arcs.phrases.tokens.get(only).is_some_and(|next| matches!(&*next.folded, "only" | "merely"))
    {
        return Vec::new();
    }
    let outer = [only, not]
        .into_iter()
        .find_map(|word| arcs.heads[word].filter(|head| ![not, only].contains(head)));
    outer.map_or(Vec::new(), |head| vec![(not, head), (only, head)])
}

/// The words of a flat name that should hang from the legal form at its end.
fn company_name(arcs: &DraftArcs, suffix: usize) -> Vec<(usize, usize)> {
    let phrases = &arcs.phrases;
    let parent = |token: usize| phrases.units[phrases.token_units[token]].parent;
    let is_name = |&at: &usize| {
        phrases.tokens[at].tag_name.starts_with("NNP") && parent(at) == parent(suffix)
    };
    let earlier = (0..suffix).rev().take(REACH).skip_while(|&at| phrases.tokens[at].folded == ",");
    let name: Vec<_> = earlier.take_while(is_name).collect();
    let is_listed = name
        .last()
        .is_some_and(|&first| first > 0 && phrases.tokens[first - 1].traits.is_conjunction);
    name.into_iter().filter(|_| !is_listed).map(|word| (word, suffix)).collect()
}

/// The relation that one of these constructions settles.
pub fn relation(arcs: &DraftArcs, token: usize, head: usize) -> Option<&'static str> {
    let (phrases, unit) = (&arcs.phrases, arcs.top(token));
    let (word, above) = (&phrases.tokens[token], &phrases.tokens[head]);
    if ends_company_name(phrases, unit, &phrases.units[phrases.token_units[head]])
        && token < head
        && phrases.units[unit.parent].name == "NP"
    {
        return Some("compound");
    }
    if arcs.settled.contains(&token) {
        return match &*unit.name {
            _ if matches!(&*word.folded, "not" | "only" | "merely") => Some("advmod"),
            "PP" if unit.tokens.len() == 1 && head < token => Some("case"),
            "SBAR" if matches!(&*phrases.tokens[unit.tokens.start].folded, "than" | "as") => {
                Some("advcl")
            }
            "PP" if matches!(&*phrases.tokens[unit.tokens.start].folded, "than" | "as")
                && !word.traits.is_verb
                && arcs
                    .some_dependents(token)
                    .filter(|&other| arcs.relations[other] == "case")
                    .count()
                    < 2
                && !arcs.some_dependents(token).any(|other| arcs.relations[other] == "mark") =>
            {
                Some("obl")
            }
            _ => None,
        };
    }
    (unit.name == "NP" && head < token && above.traits.is_verb && is_extent(arcs, token, above))
        .then_some("obl:unmarked")
}

/// *Rose 0.8 percent*, *waited two hours*: an amount after a verb that does not take it as its object.
fn is_extent(arcs: &DraftArcs, token: usize, verb: &Token) -> bool {
    let (phrases, unit) = (&arcs.phrases, arcs.top(token));
    let (word, mut words) =
        (&phrases.tokens[token], phrases.tokens[unit.tokens.clone()].iter().take(6));
    let is_counted = words.any(|word| {
        word.tag_name == "CD" || matches!(&*word.folded, "several" | "few" | "many" | "all")
    });
    let (is_time, is_measure) =
        (word.class == value("time"), word.class == value("measure") || word.tag_name == "$");
    let is_bare =
        unit.function == 0 && unit.role == Role::Plain && phrases.units[unit.parent].name == "VP";
    is_bare
        && is_counted
        && match frame(verb.word) {
            CHANGES => is_time || is_measure || word.tag_name == "CD",
            INTRANSITIVE => is_time || is_measure,
            SPENDS => false,
            _ => is_time && !verb.traits.is_closed,
        }
}
