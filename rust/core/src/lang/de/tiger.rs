//! TIGER's arcs as Universal Dependencies.
//!
//! TIGER makes heads of prepositions, auxiliaries and copulas, and chains conjuncts through their
//! conjunctions. So the arcs are turned first, and then each label is mapped, with the help of the
//! word's tag. `docs/reference/universal.md` has the table.

use crate::Result;
use crate::lang::universal;
use crate::sentence::label::UNIVERSAL_TAGS;
use crate::sentence::{ByHead, DependencyTree, Word, WordNumber, scheme};

pub const LABELS: &str = "ac adc ag ams app avc cc cd cj cm cp cvc da dep dh dm ep ju mnr mo ng nk \
    nmc oa oa2 oc og op par pd pg ph pm pnc punct rc re root rs sb sbp sp svp uc vo --";

/// The start of each STTS tag, with its universal tag. The first that fits counts.
const TAGS: [(&str, &str); 27] = [
    ("$", "PUNCT"),
    ("ADJ", "ADJ"),
    ("ADV", "ADV"),
    ("AP", "ADP"),
    ("ART", "DET"),
    ("CARD", "NUM"),
    ("ITJ", "INTJ"),
    ("KOU", "SCONJ"),
    ("KON", "CCONJ"),
    ("KOKOM", "ADP"),
    ("NE", "PROPN"),
    ("NN", "NOUN"),
    ("TRUNC", "NOUN"),
    ("PAV", "ADV"),
    ("PROAV", "ADV"),
    ("PWAV", "ADV"),
    ("PTKVZ", "ADP"),
    ("PTK", "PART"),
    ("PDAT", "DET"),
    ("PIAT", "DET"),
    ("PIDAT", "DET"),
    ("PPOSAT", "DET"),
    ("PWAT", "DET"),
    ("P", "PRON"),
    ("VV", "VERB"),
    ("V", "AUX"),
    ("", "X"),
];

fn universal_tag(word: &Word) -> &'static str {
    let own = UNIVERSAL_TAGS.into_iter().find(|tag| word.upos == *tag);
    let listed = || TAGS.iter().find(|(start, _)| word.tag.starts_with(start)).map(|tag| tag.1);
    own.or_else(listed).unwrap_or("X")
}

struct Sentence<'a> {
    words: &'a [Word],
    below: ByHead<Vec<WordNumber>>,
}

impl Sentence<'_> {
    fn word(&self, at: WordNumber) -> &Word {
        &self.words[at]
    }

    fn labelled(
        &self,
        at: WordNumber,
        label: &'static str,
    ) -> impl DoubleEndedIterator<Item = WordNumber> {
        self.below[at].iter().copied().filter(move |&other| self.word(other).relation == label)
    }

    fn has(&self, at: WordNumber, label: &'static str) -> bool {
        self.labelled(at, label).next().is_some()
    }

    fn is_verb(&self, at: WordNumber) -> bool {
        matches!(&*self.word(at).upos, "VERB" | "AUX")
    }

    fn is_nominal(&self, at: WordNumber) -> bool {
        matches!(&*self.word(at).upos, "NOUN" | "PROPN" | "PRON" | "NUM" | "X" | "SYM")
    }

    /// The dependent that takes the word's place in UD, and the word's relation to it.
    fn heir(&self, at: WordNumber) -> Option<(WordNumber, &'static str)> {
        let word = self.word(at);
        let is_lemma = |lemma: &str| word.lemma == lemma;
        match &*word.upos {
            _ if word.relation == "cd" => Some((self.labelled(at, "cj").next()?, "cc")),
            "ADP" => {
                let noun = self.labelled(at, "nk").find(|&other| self.word(other).upos == "NOUN");
                Some((noun.or_else(|| self.labelled(at, "nk").next_back())?, "case"))
            }
            _ if word.upos == "AUX" || word.tag.starts_with("VM") || word.tag.starts_with("VA") => {
                let is_bare = |&verb: &WordNumber| {
                    self.is_verb(verb) && !self.has(verb, "sb") && !self.has(verb, "cp")
                };
                let Some(verb) = self.labelled(at, "oc").find(is_bare) else {
                    let is_copula = is_lemma("sein") || is_lemma("_");
                    return Some((self.labelled(at, "pd").next().filter(|_| is_copula)?, "cop"));
                };
                let is_passive = is_lemma("werden") && self.word(verb).tag.ends_with("PP");
                Some((verb, if is_passive { "aux:pass" } else { "aux" }))
            }
            // A name's first part heads it.
            _ => Some((self.labelled(at, "pnc").next().filter(|&first| first < at)?, "flat")),
        }
    }

    /// The relation of a phrase with this label. `top` is its head in TIGER, and `own` in UD.
    fn relation(&self, top: WordNumber, own: WordNumber, head: WordNumber) -> &'static str {
        let (word, label) = (self.word(own), self.word(top).relation.as_str());
        let is_clause = self.is_verb(top);
        let is_predicate = self.is_verb(self.word(top).head);
        let is_under_noun = self.is_nominal(head) && !is_predicate;
        let nominal = if is_under_noun { "nmod" } else { "obl" };
        let is_phrase = self.is_nominal(own) || self.word(top).upos == "ADP" && top != own;
        match label {
            "punct" | "--" => "punct",
            "sb" | "sp" => {
                if is_clause {
                    "csubj"
                } else {
                    "nsubj"
                }
            }
            "oa" | "oa2" => "obj",
            "da" | "og" | "op" | "cvc" if is_phrase && !is_under_noun => "obl:arg",
            "sbp" => "obl:agent",
            "oc" | "re" | "rs" | "dh" if is_clause && is_under_noun => "acl",
            "oc" if self.has(top, "sb") || self.has(top, "cp") => "ccomp",
            "rs" | "dh" => "ccomp",
            "oc" | "pd" => "xcomp",
            "rc" => "acl:relcl",
            "ep" | "ph" => "expl",
            "cp" | "pm" => "mark",
            "cm" if self.is_verb(head) => "mark",
            "cm" | "ac" => "case",
            "cd" if top != own => "conj",
            "cd" | "ju" => "cc",
            "cj" => "conj",
            "svp" => "compound:prt",
            "pnc" | "adc" | "uc" | "nmc" => "flat",
            "avc" => "fixed",
            "app" | "re" => "appos",
            "par" => {
                if is_clause {
                    "parataxis"
                } else {
                    "appos"
                }
            }
            "vo" => "vocative",
            "dm" => "discourse",
            "nk" => match &*word.upos {
                "DET" => "det",
                "PRON" if own < head => "det",
                "NUM" if own < head => "nummod",
                "ADJ" | "VERB" => "amod",
                "ADV" => "advmod",
                _ if own > head => "appos",
                _ => "nmod",
            },
            "dep" => "dep",
            _ if is_clause => {
                if is_under_noun {
                    "acl"
                } else {
                    "advcl"
                }
            }
            _ if is_phrase => nominal,
            _ => "advmod",
        }
    }
}

/// The sentence in UD. It keeps its comments and tokens, and loses any enhanced graph.
pub fn to_ud(arcs: &DependencyTree) -> Result<DependencyTree> {
    let plain = arcs.edited(|words| {
        for word in words {
            word.upos = universal_tag(word).into();
            word.relation = word.relation.to_ascii_lowercase();
            if word.tag == "PTKNEG" && word.features == "_" {
                word.features = "Polarity=Neg".into();
            }
        }
    })?;
    let sentence = Sentence { words: plain.words(), below: plain.dependents() };
    let (depths, size) = (plain.depths(), plain.words().len());
    let mut order: Vec<_> = WordNumber::all(size).collect();
    order.sort_by_key(|at| at.position().map(|at| depths[at]));
    // For each word, the one that heads its phrase in UD.
    let (mut content, mut links) = (ByHead::from_fn(size, |word| word), ByHead::new(size, None));
    for &at in order.iter().rev() {
        if let Some((heir, relation)) = sentence.heir(at) {
            content[at] = content[heir];
            links[at] = Some((content[at], relation));
        }
    }
    for &top in &order {
        let (own, mut head) = (content[top], content[sentence.word(top).head]);
        if own == head {
            continue;
        }
        let relation = if head.is_root() { "root" } else { sentence.relation(top, own, head) };
        if let Some((first, "conj")) = links[head].filter(|_| relation == "conj") {
            head = first;
        }
        links[own] = Some((head, relation));
    }
    let links = links.without_root();
    let is_passive = |link: &Option<(WordNumber, &str)>| {
        link.filter(|link| link.1 == "aux:pass").map(|link| link.0)
    };
    let passives: rustc_hash::FxHashSet<_> = links.iter().filter_map(is_passive).collect();
    let mut turned = plain.edited(|words| {
        for (word, link) in words.iter_mut().zip(&links) {
            let (head, relation) = link.unwrap_or((word.head, "dep"));
            let is_patient = relation == "nsubj" && passives.contains(&head);
            (word.head, word.relation) =
                (head, if is_patient { "nsubj:pass" } else { relation }.into());
            word.enhanced = Default::default();
        }
    })?;
    turned.empty_nodes.clear();
    turned.scheme = scheme::UD.into();
    // TIGER leaves punctuation out of its phrases, so each mark gets the head that UD would give it.
    let usual = universal::read(&universal::project(&turned, true)?)?;
    let with_marks = turned.edited(|words| {
        let is_mark = |word: &Word| word.relation == "punct";
        for (word, usual) in words.iter_mut().zip(usual).filter(|(a, b)| is_mark(a) && is_mark(b)) {
            word.head = usual.head;
        }
    });
    // A mark that has dependents might come to hang from one of them.
    Ok(with_marks.unwrap_or(turned))
}
