//! Each predicate's subjects and auxiliaries, wherever in the sentence they stand, and its other
//! arguments.
//!
//! Arguments come from the enhanced graph where there is one. Rules over the basic tree add what a
//! graph lacks, so that they serve any language.

use rustc_hash::FxHashMap;

use super::circumstances::is_time;
use super::sentence::{REACH, SUBJECTS, Sentence};
use crate::lang::en::words::is_only_past;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::scheme::base_of;
use crate::sentence::{ByHead, GraphId, WordNumber};

/// The head of an argument, or of its first conjunct, with its relation.
pub type Link<'a> = (WordNumber, &'a str);

#[derive(Clone, Default)]
pub struct Frame<'a> {
    pub is_predicate: bool,
    /// The earlier conjunct whose subject it shares.
    pub leader: Option<WordNumber>,
    pub subjects: Vec<Link<'a>>,
    /// With the copula, and with those that it shares with its leader, in their order.
    pub auxiliaries: Vec<WordNumber>,
    /// Whether it is an item after a colon, as in "shall not: (a) sublet; (b) keep pets".
    pub is_item: bool,
}

pub struct Frames<'a> {
    pub sentence: Sentence<'a>,
    graph: FxHashMap<GraphId, Vec<(GraphId, &'a str)>>,
    all: ByHead<Frame<'a>>,
    /// The modal and the colon that introduce a list of verb phrases.
    pub lead_in: Option<(WordNumber, WordNumber)>,
    /// The predicates that "provided that" makes conditional.
    pub with_provisos: Vec<WordNumber>,
}

impl<'a> std::ops::Index<WordNumber> for Frames<'a> {
    type Output = Frame<'a>;

    fn index(&self, at: WordNumber) -> &Frame<'a> {
        &self.all[at]
    }
}

impl<'a> Frames<'a> {
    pub fn new(sentence: Sentence<'a>) -> Self {
        let (arcs, mut graph) = (sentence.arcs, FxHashMap::<_, Vec<_>>::default());
        let basic = WordNumber::enumerate(arcs.words())
            .map(|(at, word)| (GraphId::word(word.head), GraphId::word(at), &*word.relation));
        for (head, dependent, relation) in
            if arcs.has_graph() { arcs.graph() } else { basic.collect() }
        {
            graph.entry(head).or_default().push((dependent, relation));
        }
        let (all, lead_in) =
            (ByHead::new(sentence.size(), Frame::default()), Self::find_lead_in(&sentence));
        let mut frames = Self { all, graph, sentence, lead_in, with_provisos: Vec::new() };
        for step in 0..frames.sentence.size() {
            let at = frames.sentence.top_down[step];
            if frames.is_predicate(at) {
                frames.all[at] = frames.frame(at);
            } else if frames.sentence.is_proviso(at) {
                // As a conjunction it hangs from the condition, and not from the clause above that.
                let s = &frames.sentence;
                let mut above = s.ancestors(at).filter(|&word| frames[word].is_predicate);
                let clause = above.nth(usize::from(s.base(at) == "mark"));
                frames.with_provisos.extend(clause);
            }
        }
        frames
    }

    fn arcs(&self, node: GraphId) -> &[(GraphId, &'a str)] {
        self.graph.get(&node).map_or(&[], Vec::as_slice)
    }

    fn is_predicate(&self, at: WordNumber) -> bool {
        let (s, head) = (&self.sentence, self.sentence.head(at));
        let has = |bases: &[&str]| {
            self.arcs(GraphId::word(at)).iter().any(|arc| bases.contains(&base_of(arc.1)))
        };
        // The graph may give a subject to a noun that is only an antecedent, or a verb's conjunct.
        let is_said = match s.base(at) {
            "reparandum" => return false,
            _ if s.is_proviso(at) => return false,
            "acl" | "advcl"
                if s.is(at, Class::Preposition)
                    && s.verb_form(at) == Some(VerbForm::Gerund)
                    && !s.has(at, &["nsubj", "aux", "mark"]) =>
            {
                return false;
            }
            // "Including but not limited to" is one preposition.
            _ if s.form(at) == "limited"
                && WordNumber::FIRST
                    .until(at)
                    .rev()
                    .take(4)
                    .any(|word| s.form(word) == "including") =>
            {
                return false;
            }
            "conj" if s.has(at, &["orphan"]) => return s.is_verb(at),
            "conj" if !self[head].is_predicate => false,
            "conj" if s.is_verb(head) => s.upos(at) == "ADJ" && !self[head].auxiliaries.is_empty(),
            "conj" => true,
            _ => has(SUBJECTS) && !has(&["ref"]),
        };
        s.is_verb(at) || is_said || s.has(at, &["nsubj", "csubj", "cop"])
    }

    /// The modal of a clause that ends with a colon, and that colon.
    fn find_lead_in(s: &Sentence) -> Option<(WordNumber, WordNumber)> {
        WordNumber::all(s.size()).filter(|&at| s.form(at) == ":").find_map(|colon| {
            let mut before = WordNumber::FIRST.until(colon).rev().take(REACH);
            let modal = before.find(|&at| matches!(s.upos(at), "VERB" | "AUX"))?;
            (s.upos(modal) == "AUX" && s.is(modal, Class::Modal)).then_some((modal, colon))
        })
    }

    /// If the verb is an item under the lead-in: the modal, and the word that has the subject.
    fn list_host(&self, at: WordNumber) -> Option<(WordNumber, WordNumber)> {
        let (s, (modal, colon)) = (&self.sentence, self.lead_in?);
        let (head, host) = (s.head(at), if s.is_verb(modal) { modal } else { s.head(modal) });
        let first = s.with(at, &["aux", "cop"]).find(|&word| word > colon).unwrap_or(at);
        let is_listed =
            head == host || !self[head].is_predicate || self[head].is_item && s.base(at) != "xcomp";
        let is_bare = !s.has(at, &["nsubj", "csubj", "expl", "mark"]);
        (at > colon && self.may_be_base(first) && (at == host || is_bare && is_listed))
            .then_some((modal, host))
    }

    fn frame(&self, at: WordNumber) -> Frame<'a> {
        let (s, head) = (&self.sentence, self.sentence.head(at));
        let mut auxiliaries: Vec<_> = s.with(at, &["aux", "cop"]).collect();
        let is_bare = !s.has(at, SUBJECTS) && !s.has_expletive(at) && s.outer_copula(at).is_none();
        let listed = self.list_host(at);
        let leader = if let Some((modal, host)) = listed {
            auxiliaries.retain(|&word| word != modal);
            auxiliaries.insert(0, modal);
            Some(host).filter(|&host| host != at && self[host].is_predicate)
        } else if s.base(at) == "conj" && is_bare && self[head].is_predicate {
            let has_own = |&other: &WordNumber| {
                s.base(other) == "conj" && s.has(other, &["nsubj", "csubj", "aux", "cop"])
            };
            let sisters = s.dependents(head);
            let earlier = sisters[..sisters.partition_point(|&other| other < at)].iter().copied();
            let leader = earlier.rev().take(REACH).find(has_own).unwrap_or(head);
            auxiliaries.splice(..0, self.shared_auxiliaries(at, auxiliaries.first(), leader));
            Some(leader)
        } else {
            None
        };
        let subjects = match leader {
            Some(leader) => self[leader].subjects.clone(),
            None => Some(self.links(GraphId::word(at), SUBJECTS))
                .filter(|subjects| !subjects.is_empty())
                .unwrap_or_else(|| self.understood_subjects(at)),
        };
        Frame { is_predicate: true, leader, subjects, auxiliaries, is_item: listed.is_some() }
    }

    /// A tagger may take a base form for a present tense.
    fn may_be_base(&self, at: WordNumber) -> bool {
        let s = &self.sentence;
        match s.verb_form(at) {
            Some(VerbForm::Present) => {
                s.is_english && s.form(at) == s.word(at).lemma && !s.is(at, Class::Modal)
            }
            form => form == Some(VerbForm::Base),
        }
    }

    /// The leader's auxiliaries, up to the one that governs a form like the conjunct's first.
    fn shared_auxiliaries(
        &self,
        at: WordNumber,
        own: Option<&WordNumber>,
        leader: WordNumber,
    ) -> Vec<WordNumber> {
        let (s, first) = (&self.sentence, own.copied().unwrap_or(at));
        let mut chain = self[leader].auxiliaries.clone();
        if s.upos(leader) == "AUX" && s.is(leader, Class::Modal) {
            return vec![leader];
        }
        let is_perfect = matches!(chain[..], [.., last] if s.is(last, Class::Perfect));
        let form = match s.verb_form(first) {
            _ if self.may_be_base(first) => Some(VerbForm::Base),
            // Most participles are spelled like a past tense, and taggers prefer that.
            Some(VerbForm::Past)
                if is_perfect
                    && own.is_none()
                    && !is_only_past(s.form(at))
                    && !s.is_set_off(at) =>
            {
                Some(VerbForm::Participle)
            }
            form => form,
        };
        let is_active = own.is_none() && s.has(at, &["obj"]);
        let governs = |&step: &usize| {
            let next = chain.get(step + 1).copied().unwrap_or(leader);
            let is_be = matches!(&*s.word(chain[step]).relation, "aux:pass" | "cop");
            match form {
                None => true,
                Some(VerbForm::Participle) if is_be => !is_active,
                Some(VerbForm::Gerund) if s.base(chain[step]) == "cop" => true,
                Some(form) => !form.is_finite() && s.verb_form(next) == Some(form),
            }
        };
        let shared = (0..chain.len()).rfind(governs).map_or(0, |step| step + 1);
        chain.truncate(shared);
        chain
    }

    /// The subjects of a participle or an infinitive.
    fn understood_subjects(&self, at: WordNumber) -> Vec<Link<'a>> {
        let (s, head) = (&self.sentence, self.sentence.head(at));
        let relation = if self.is_passive(at) { "nsubj:pass" } else { "nsubj" };
        let is_finite =
            s.with(at, &["aux", "cop"]).chain([at]).next().and_then(|at| s.verb_form(at));
        let object = s.with(head, &["obj", "iobj"]).filter(|&object| object < at).last();
        let word = match s.base(at) {
            _ if s.has_expletive(at) => None,
            _ if s.outer_copula(at).is_some() => {
                let is_abstract = |noun| {
                    [Class::Content, Class::Fact, Class::LightNoun]
                        .iter()
                        .any(|&class| s.is(noun, class))
                };
                let mut outer = s.phrases.dependents(at).iter().copied();
                outer.find(|&word| s.base(word) == "nsubj" && !is_abstract(word) && s.is_verb(at))
            }
            // In "made a plan to buy Beta", the one who plans would buy.
            "acl"
                if s.base(head) == "obj"
                    && s.upos(head) == "NOUN"
                    && s.is_marked(at, Class::Infinitive)
                    && s.has(at, &["obj"]) =>
            {
                let verb = s.head(head);
                let subject = self[verb].subjects.first().map(|link| link.0);
                s.with(verb, &["iobj"]).next().or(subject)
            }
            // "Acme to buy Beta" is a headline.
            "acl" if s.has(at, &["mark", "case"]) => {
                Some(head).filter(|_| s.head(head).is_root() && !self[head].is_predicate)
            }
            "acl" if s.word(at).relation == "acl" => Some(head),
            _ if is_finite.is_some_and(VerbForm::is_finite) => None,
            "xcomp" if object.is_some() && s.is_english => object,
            // In "accused him of lying", the object is the one who lies.
            "advcl" if object.is_some() && s.is_english && self.is_complement_gerund(at) => object,
            "advcl" if s.is(at, Class::Dangling) && !s.has(at, &["mark"]) => None,
            // The purpose of a passive is its agent's.
            "advcl" if self.is_passive(head) && s.is_marked(at, Class::Infinitive) => None,
            "xcomp" | "advcl" => {
                let nominal = self[head].subjects.iter().filter(|link| base_of(link.1) == "nsubj");
                return nominal.map(|link| (link.0, relation)).collect();
            }
            _ => None,
        };
        word.map(|word| (word, relation)).into_iter().collect()
    }

    /// Whether it is a gerund after a preposition that its governor selects, such as "of" or "from".
    pub fn is_complement_gerund(&self, at: WordNumber) -> bool {
        let s = &self.sentence;
        let first = s.with(at, &["aux", "cop"]).next().unwrap_or(at);
        let free = [Class::Accompanying, Class::Without, Class::Concession, Class::Unreal];
        s.verb_form(first) == Some(VerbForm::Gerund)
            && s.has(at, &["mark", "case"])
            && !free.into_iter().any(|class| s.is_marked(at, class))
    }

    pub fn is_passive(&self, at: WordNumber) -> bool {
        let s = &self.sentence;
        let is_passive = |&other: &WordNumber| {
            let relation = &s.word(other).relation;
            relation.ends_with(":pass") || relation == "obl:agent"
        };
        !at.is_root()
            && (s.has_feature(at, "Voice=Pass")
                || s.dependents(at).iter().chain(&self[at].auxiliaries).any(is_passive))
    }

    /// The form of the clause's first verb.
    pub fn tense(&self, at: WordNumber) -> Option<VerbForm> {
        self.sentence.verb_form(self[at].auxiliaries.first().copied().unwrap_or(at))
    }

    pub fn is_finite(&self, at: WordNumber) -> bool {
        self.tense(at).is_some_and(VerbForm::is_finite)
    }

    /// The relative pronoun of a relative clause.
    pub fn relative_pronoun(&self, clause: WordNumber) -> Option<WordNumber> {
        let s = &self.sentence;
        let is_pronoun = |&at: &WordNumber| {
            (s.is(at, Class::Relative) || s.word(at).features.contains("Rel"))
                && (s.base(at) != "mark" || s.upos(at) == "ADV")
        };
        let is_relative = s.word(s.first_conjunct(clause)).relation.ends_with(":relcl");
        s.extents[clause].0.until(clause).take(6).find(is_pronoun).filter(|_| is_relative)
    }

    /// A node's arguments with these relations. A coordination is one, under its first conjunct.
    pub fn links(&self, node: GraphId, bases: &[&str]) -> Vec<Link<'a>> {
        let s = &self.sentence;
        let pronoun = (node.empty == 0).then(|| self.relative_pronoun(node.word)).flatten();
        let link = |&(id, relation): &(GraphId, &'a str)| {
            let at = s.arcs.spoken(id).filter(|_| bases.contains(&base_of(relation)))?;
            if relation.ends_with(":outer") || s.upos(at) == "ADP" && !s.has(at, &["fixed"]) {
                return None;
            }
            let clause =
                Some(at).filter(|&at| Some(at) == pronoun).map(|_| s.first_conjunct(node.word));
            Some((clause.map_or(at, |clause| s.head(clause)), relation))
        };
        let mut links: Vec<_> = self.arcs(node).iter().filter_map(link).collect();
        links.retain(|link| !link.0.is_root() && !s.phrases.is_measure_of(link.0, node.word));
        // In "the laptops and phones that he bought", one article and one clause serve both nouns.
        for (at, _) in links.iter_mut().filter(|link| s.base(link.0) == "conj") {
            let shares_article =
                s.has(s.head(*at), &["det"]) && !s.has(*at, &["det", "nmod", "nummod"]);
            if shares_article && s.is_plural(*at) && s.ancestors(node.word).any(|up| up == *at) {
                *at = s.head(*at);
            }
        }
        links.sort_by_key(|link| link.0);
        links.dedup_by_key(|link| link.0);
        let words: Vec<_> = links.iter().map(|link| link.0).collect();
        links.retain(|link| {
            s.base(link.0) != "conj" || words.binary_search(&s.head(link.0)).is_err()
        });
        links
    }

    /// The obliques before a subject, which are said of its later verbs too: "In May he left and married".
    pub fn fronted_obliques(&self, at: WordNumber) -> Vec<Link<'a>> {
        let (s, frame) = (&self.sentence, &self[at]);
        let (Some(leader), Some(subject)) = (frame.leader, frame.subjects.first()) else {
            return Vec::new();
        };
        let has_time = s.with(at, &["obl"]).any(|word| is_time(s, word));
        let start = self[leader].auxiliaries.first().copied().unwrap_or(leader);
        let mut links = self.links(GraphId::word(leader), &["obl"]);
        links.retain(|link| {
            link.0 < subject.0
                && subject.0 < start
                && s.head(link.0) == leader
                && !(has_time && is_time(s, link.0))
        });
        links
    }

    /// The conjuncts of an argument of the predicate.
    pub fn conjuncts(&self, first: WordNumber, predicate: WordNumber) -> Vec<WordNumber> {
        let s = &self.sentence;
        let is_antecedent = s.ancestors(predicate).any(|above| above == first);
        let is_one = |&at: &WordNumber| {
            !s.is_marked(first, Class::Collective)
                && (!is_antecedent || at < predicate)
                && (!self[at].is_predicate || self[first].is_predicate && !is_antecedent)
        };
        std::iter::once(first).chain(s.with(first, &["conj"]).filter(is_one)).collect()
    }
}
