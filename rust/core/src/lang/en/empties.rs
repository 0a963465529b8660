//! The empty elements that Penn's guidelines state, and that fill newspapers but are too rare in
//! openly licensed treebanks to be learned.

use super::frames::{ASKS, SAYS, frame};
use super::syntax::{child_named, is_clause, is_finite, is_stranded, own_verb, parts, verb_chain};
use crate::draft::{Antecedent, DraftTree, Empty, Gap};
use crate::learn::value;

const UNIT: &str = "(-NONE- *U*)";
const SHARED_OBJECT: &str = "(NP (-NONE- *RNR*))";
const DIRECT_SPEECH: &str = "(S (-NONE- *T*))";
const INDIRECT_SPEECH: &str = "(SBAR (-NONE- 0) (S (-NONE- *T*)))";

/// Each comes with a function tag for its antecedent.
pub fn stated(phrases: &DraftTree) -> Vec<(Empty, &'static str)> {
    let mut found = Vec::new();
    for unit in (1..phrases.units.len()).filter(|&unit| !phrases.units[unit].is_word()) {
        let units = units_of_money(phrases, unit).map(|gap| Empty {
            gap,
            shape: UNIT.into(),
            antecedent: None,
        });
        found.extend(units.map(|empty| (empty, "")));
        found.extend(shared_object(phrases, unit).into_iter().map(|trace| (trace, "")));
        found.extend(fronted_quotation(phrases, unit).map(|trace| (trace, "-TPC")));
        found.extend(interrupted_quotation(phrases, unit).map(|trace| (trace, "")));
    }
    found
}

/// The unit is understood after the number in *$ 40*, and after the whole of *about $ 4 million*.
fn units_of_money<'a>(phrases: &'a DraftTree, parent: usize) -> impl Iterator<Item = Gap> + 'a {
    let children = &phrases.units[parent].children;
    let name = |at: usize| children.get(at).map_or("", |&child| &*phrases.units[child].name);
    let is_sign = |name: &str| matches!(name, "$" | "#");
    let ends_sum = move |&at: &usize| match name(at) {
        _ if phrases.units[parent].name == "QP" => false,
        "QP" if phrases.names(children[at]).any(|name| name == "$") => true,
        "CD" | "QP" if name(at + 1) != "CD" => {
            let sign = (0..at).rev().take(3).find(|&before| name(before) != "CD");
            sign.is_some_and(|sign| {
                is_sign(name(sign)) && phrases.first_token(children[sign]).folded != "#"
            })
        }
        _ => false,
    };
    (0..children.len()).filter(ends_sum).map(move |at| Gap { parent, at: at + 1 })
}

/// *Bought and paid for the shares*: an object after coordinated verb phrases belongs in each.
fn shared_object(phrases: &DraftTree, parent: usize) -> Vec<Empty> {
    let name = |unit: usize| &*phrases.units[unit].name;
    let children: Vec<_> = parts(phrases, parent).filter(|_| name(parent) == "VP").collect();
    let count =
        children.iter().take_while(|&&child| matches!(name(child), "VP" | "CC" | "CONJP")).count();
    let Some(&object) = children.get(count).filter(|&&next| count > 2 && name(next) == "NP") else {
        return Vec::new();
    };
    let gap_in = |&conjunct: &usize| {
        let last = verb_chain(phrases, conjunct).last()?;
        let parent = parts(phrases, last)
            .next_back()
            .filter(|&part| is_stranded(phrases, part))
            .unwrap_or(last);
        let lacks_object = parent != last || child_named(phrases, last, "NP").is_none();
        lacks_object.then(|| Gap { parent, at: phrases.units[parent].children.len() })
    };
    let gaps: Option<Vec<_>> =
        children[..count].iter().filter(|&&child| name(child) == "VP").map(gap_in).collect();
    let is_time = phrases.rule_word(object).class == value("time");
    let trace = |gap| Empty {
        gap,
        shape: SHARED_OBJECT.into(),
        antecedent: Some(Antecedent::Phrase(object)),
    };
    gaps.filter(|_| !is_time).unwrap_or_default().into_iter().map(trace).collect()
}

/// The object of the first preposition that has none, if a wh-phrase could be that object.
pub fn stranded_gap(phrases: &DraftTree, unit: usize) -> Option<Gap> {
    const MAX_SCOPE: usize = 80;
    let own = &phrases.units[unit];
    if own.name != "WHNP" && phrases.first_token(unit).folded != "where" {
        return None;
    }
    let later = (phrases.subtree(unit).end..phrases.subtree(own.parent).end).take(MAX_SCOPE);
    // It must be in the same clause, with a subject of its own, and past no other wh-phrase or conjunct.
    let mut reached = later.take_while(|&other| {
        !phrases.units[other].name.starts_with("WH") && !phrases.units[other].is_conjunction
    });
    let parent = reached.find(|&other| is_stranded(phrases, other))?;
    let mut way = phrases.ancestors(parent).take_while(|&above| above != own.parent);
    let is_free = way
        .clone()
        .all(|above| matches!(&*phrases.units[above].name, "VP" | "ADJP" | "S" | "SQ" | "PP"));
    let clause = way.by_ref().filter(|&above| is_clause(&phrases.units[above].name)).last()?;
    (is_free && child_named(phrases, clause, "NP").is_some()).then_some(Gap { parent, at: 1 })
}

/// Where the quotation belongs in a reporting clause, if its verb still lacks one.
fn reporting_gap(phrases: &DraftTree, clause: usize) -> Option<Gap> {
    child_named(phrases, clause, "NP")?;
    let parent =
        verb_chain(phrases, clause).skip(1).last().filter(|_| is_finite(phrases, clause))?;
    own_verb(phrases, parent).filter(|verb| verb.class != value("be"))?;
    let mut names = phrases.names(parent).enumerate();
    let verb = names.find(|(_, name)| name.starts_with("VB"))?.0;
    let hearers =
        phrases.names(parent).skip(verb + 1).take_while(|name| matches!(*name, "NP" | "PRT"));
    let at = verb + 1 + hearers.count();
    let has_complement =
        phrases.names(parent).nth(at).is_some_and(|next| matches!(next, "S" | "SBAR"));
    (!has_complement).then_some(Gap { parent, at })
}

fn trace(gap: Gap, quotation: usize, is_direct: bool) -> Empty {
    let shape = if is_direct { DIRECT_SPEECH } else { INDIRECT_SPEECH }.into();
    Empty { gap, shape, antecedent: Some(Antecedent::Phrase(quotation)) }
}

/// Whether a closing quote mark stands at the end of these words, among the punctuation there.
fn ends_in_quote(phrases: &DraftTree, end: usize) -> bool {
    let before =
        phrases.tokens[..end].iter().rev().take(3).take_while(|token| token.is_punctuation);
    let after = phrases.tokens[end..].iter().take(3).take_while(|token| token.is_punctuation);
    before.chain(after).any(|token| token.tag_name == "''" || token.folded == "\"")
}

/// *It is late, she said*, or *said she*.
fn fronted_quotation(phrases: &DraftTree, clause: usize) -> Option<Empty> {
    if !matches!(&*phrases.units[clause].name, "S" | "SINV") {
        return None;
    }
    let name = |unit: usize| &*phrases.units[unit].name;
    let is_quotation =
        |&unit: &usize| is_clause(name(unit)) || matches!(name(unit), "FRAG" | "INTJ");
    let mut before = parts(phrases, clause).take_while(|&unit| !matches!(name(unit), "NP" | "VP"));
    let quotation = before.find(is_quotation)?;
    let gap = reporting_gap(phrases, clause)?;
    let is_direct = ends_in_quote(phrases, phrases.units[quotation].tokens.end);
    let is_reporting = [SAYS, ASKS].contains(&frame(own_verb(phrases, gap.parent)?.word));
    let mut conjuncts = parts(phrases, quotation).filter(|&unit| name(unit) == "S");
    let is_statement =
        is_finite(phrases, quotation) || conjuncts.any(|unit| is_finite(phrases, unit));
    let is_joined =
        parts(phrases, clause).any(|unit| unit > quotation && phrases.units[unit].is_conjunction);
    let has_object = phrases.names(gap.parent).any(|name| name == "NP");
    let fits = if is_direct {
        is_reporting || !has_object
    } else {
        is_statement && (is_reporting || !has_object)
    };
    (fits && !is_joined).then(|| trace(gap, quotation, is_direct))
}

/// *The plan, she said, would fail*: the trace's antecedent is the clause around it.
fn interrupted_quotation(phrases: &DraftTree, aside: usize) -> Option<Empty> {
    let own = &phrases.units[aside];
    let clause = parts(phrases, aside).next().filter(|_| own.name == "PRN")?;
    let gap = reporting_gap(phrases, clause)
        .filter(|_| matches!(&*phrases.units[clause].name, "S" | "SINV"))?;
    own_verb(phrases, gap.parent).filter(|verb| frame(verb.word) == SAYS)?;
    let around = phrases.ancestors(aside).find(|&above| is_clause(&phrases.units[above].name))?;
    Some(trace(gap, around, ends_in_quote(phrases, own.tokens.start)))
}

/// *A man arrived who sells maps*: a restrictive relative clause in the phrase of a verb that takes
/// no question.
pub fn is_extraposed_relative(phrases: &DraftTree, unit: usize) -> bool {
    let own = &phrases.units[unit];
    if own.name != "SBAR" || own.rank == 0 {
        return false;
    }
    let (opener, above) = (&phrases.units[own.children[0]], &*phrases.units[own.parent].name);
    let mut words = phrases.tokens[opener.tokens.clone()].iter().take(2);
    let is_pronoun = |word: &str| matches!(word, "who" | "whom" | "whose" | "which" | "that");
    let verb_phrase =
        if above == "S" { child_named(phrases, own.parent, "VP") } else { Some(own.parent) };
    let verb = verb_phrase.filter(|&phrase| phrases.units[phrase].name == "VP" && phrase < unit);
    let verb = verb.and_then(|phrase| own_verb(phrases, verb_chain(phrases, phrase).last()?));
    let is_copula_alone = verb.is_some_and(|verb| verb.class == value("be")) && own.rank < 2;
    let is_cleft = || {
        let clause =
            phrases.ancestors(unit).take(5).find(|&above| is_clause(&phrases.units[above].name));
        let subject = clause.and_then(|clause| child_named(phrases, clause, "NP"));
        subject.is_some_and(|subject| phrases.rule_word(subject).folded == "it")
    };
    matches!(&*opener.name, "WHNP" | "WHPP")
        && words.any(|word| is_pronoun(&word.folded))
        && !phrases.tokens[own.tokens.start - 1].is_punctuation
        && verb.is_some_and(|verb| ![ASKS, SAYS].contains(&frame(verb.word)))
        && !is_copula_alone
        && child_named(phrases, unit, "S").is_some_and(|clause| is_finite(phrases, clause))
        && !is_cleft()
}
