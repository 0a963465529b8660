//! What `validate` finds in a record that could be read: labels that its scheme or tag set lacks,
//! and references that lead nowhere.

use rustc_hash::FxHashSet;

use crate::Error;
use crate::draft::TagSet;
use crate::error::quoted;
use crate::lang::universal::relations::{self, RELATIONS};
use crate::lang::{en, schemes};
use crate::sentence::label::{self, UNIVERSAL_TAGS};
use crate::sentence::{
    DependencyTree, Deps, GraphId, Labels, Record, Tree, Word, WordNumber, scheme,
};

/// Each fault, with its place. `is_conllu` says whether the record's lines are CoNLL-U's.
pub fn faults(record: &Record, is_conllu: bool) -> Vec<Error> {
    let mut found = Vec::new();
    if let Some(tree) = &record.tree {
        let is_english = record.meta.language.labels == Some(Labels::English);
        let tags = is_english.then(|| unknown_tags(tree)).into_iter().flatten();
        found.extend(dangling(tree).into_iter().chain(tags).map(|cause| (0, cause)));
    }
    if let Some(arcs) = &record.dependencies {
        let is_universal = |word: &&Word| UNIVERSAL_TAGS.contains(&&*word.upos);
        let has_upos = 2 * arcs.words().iter().filter(is_universal).count() >= arcs.words().len();
        for (number, word) in WordNumber::enumerate(arcs.words()) {
            let above = || {
                let tokens = arcs.tokens.partition_point(|token| token.first <= number);
                let empty = arcs.empty_nodes.partition_point(|node| node.id.word < number);
                arcs.comments.len() + tokens + empty + number.get() - 1
            };
            let is_ud = arcs.scheme == scheme::UD;
            let causes = [
                unknown_upos(word)
                    .filter(|_| has_upos && arcs.scheme != scheme::SPACY || is_ud && is_conllu),
                unknown_relation(word, &arcs.scheme, has_upos),
                malformed(word, arcs).filter(|_| is_ud && is_conllu),
            ];
            for cause in causes.into_iter().flatten() {
                let cause = format!("word {number} ({}) {cause}", quoted(&word.form));
                found.push((if is_conllu { above() } else { 0 }, cause));
            }
        }
        if is_conllu && record.meta.surface.as_ref().is_some_and(|own| own.words.is_empty()) {
            found
                .push((0, "the words do not spell the comment # text; correct one of them".into()));
        }
    }
    let placed = |(below, cause): (usize, String)| {
        let line = record.meta.line.map(|line| line + below);
        Error { line, ..record.locate(Error::format(cause)) }
    };
    found.into_iter().map(placed).collect()
}

/// The one of the names that this is most likely a slip for.
fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |own: &&str| strsim::osa_distance(&name.to_lowercase(), &own.to_lowercase());
    known.min_by_key(distance).filter(|own| distance(own) < 2)
}

fn cure(nearest: Option<&str>) -> String {
    nearest.map_or("correct it".into(), |name| format!("perhaps it should be {name}"))
}

fn unknown_upos(word: &Word) -> Option<String> {
    (word.upos != "_" && !UNIVERSAL_TAGS.contains(&&*word.upos)).then(|| {
        let cure = cure(nearest(&word.upos, UNIVERSAL_TAGS.into_iter()));
        format!("has the UPOS {}, which is no universal tag; {cure}", quoted(&word.upos))
    })
}

fn unknown_relation(word: &Word, name: &str, has_upos: bool) -> Option<String> {
    let (base, relation) = (word.base_relation(), || quoted(&word.relation));
    // A few words are too little to tell a scheme by, if one of them has a slip.
    let is_slip = || {
        has_upos
            && base.len() > 3
            && nearest(base, RELATIONS.split(' ')).is_some_and(|own| own != base)
    };
    let name = if name == scheme::OTHER && is_slip() { scheme::UD } else { name };
    let known = schemes::inventory(name).filter(|_| base != "_")?;
    if !known.split(' ').any(|own| own.eq_ignore_ascii_case(base)) {
        let renamed = relations::renamed(base).filter(|_| name == scheme::UD);
        let cure = cure(renamed.or_else(|| nearest(base, known.split(' '))));
        return Some(format!("has the relation {}, which {name} lacks; {cure}", relation()));
    }
    (name == scheme::UD && word.head.is_root() != (base == "root")).then(|| {
        let head = word.head;
        format!("has head {head} and the relation {}; root goes with head 0", relation())
    })
}

fn malformed(word: &Word, arcs: &DependencyTree) -> Option<String> {
    let is_pair =
        |item: &str| item.split_once('=').is_some_and(|(a, b)| !a.is_empty() && !b.is_empty());
    let is_lost = |head: GraphId| head != GraphId::ROOT && arcs.node(head).is_none();
    if word.features != "_" && !word.features.split('|').all(is_pair) {
        Some(format!("has FEATS {}; write each as Name=Value", quoted(&word.features)))
    } else if let Deps::Other(deps) = &word.enhanced {
        Some(format!("has DEPS {}; write each as head:relation", quoted(deps)))
    } else {
        let lost = word.enhanced.arcs().iter().find(|arc| is_lost(arc.head))?;
        Some(format!("has the head {} in DEPS, which is no word's id; correct it", lost.head))
    }
}

/// The traces whose indices no phrase has.
fn dangling(tree: &Tree) -> Vec<String> {
    let traces = tree.nodes().filter(|&node| tree.is_trace(node)).map(|leaf| tree.text(leaf));
    let traces: Vec<_> = traces.filter_map(|trace| Some((trace, label::index(trace)?))).collect();
    let labels = tree.nodes().filter(|&node| !traces.is_empty() && !tree.is_leaf(node));
    let numbers = labels.flat_map(|node| tree.text(node).split(['-', '=']).skip(1));
    let indices: FxHashSet<u32> = numbers.filter_map(|number| number.parse().ok()).collect();
    let cause = |(trace, index): (&str, u32)| {
        let trace = quoted(trace);
        format!("the trace {trace} has no antecedent; add -{index} to that phrase's label")
    };
    traces.into_iter().filter(|(_, index)| !indices.contains(index)).map(cause).collect()
}

/// The tags that Penn's set lacks, in a tree where nearly all are Penn's.
fn unknown_tags(tree: &Tree) -> Vec<String> {
    /// MASC's tag for a straight quote.
    const QUOTE: &str = "\"";
    let is_known = |tag: &str| {
        let tag = en::Penn.usual_tag(label::category(tag));
        let is_own = |part: &str| en::is_penn_tag(part.trim_start_matches('^'));
        tag.split('|').all(is_own) || tag == QUOTE || en::is_classroom_label(tag)
    };
    let tagged = tree.word_nodes().iter().filter_map(|&leaf| Some((tree.tag(leaf)?, leaf)));
    let unknown: Vec<_> = tagged.filter(|(tag, _)| !is_known(tag)).collect();
    let cause = |(tag, leaf)| {
        let (word, tag) = (quoted(tree.text(leaf)), quoted(tag));
        format!("the word {word} has the tag {tag}, which is not Penn's; correct it")
    };
    let is_penn = !unknown.is_empty() && en::is_penn_tree(tree);
    unknown.into_iter().filter(|_| is_penn).map(cause).collect()
}
