//! What a clause's place under another word says of its truth.
//!
//! Verbs are factive, implicative or reporting (Kiparsky and Kiparsky 1970; Karttunen 1971), and
//! relative clauses and most finite adverbial ones are presupposed. Whatever no rule covers is not
//! asserted.

use super::super::frames::Frames;
use super::super::sentence::{SUBJECTS, Sentence};
use super::{Setting, Stance};
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::{GraphId, WordNumber};

/// The setting of an embedded clause. `above` is the stance of its head.
pub fn setting(frames: &Frames, at: WordNumber, above: &Stance) -> Setting {
    let (s, head) = (&frames.sentence, frames.sentence.head(at));
    let parent = if frames[head].is_predicate { Some(head) } else { above.setting.parent };
    let mut setting = Setting { holds: false, parent, ..above.setting };
    // A parser may take "the claim that he sold it" for a relative clause, though it has no gap.
    let is_content = (s.is(head, Class::Content) || s.is(head, Class::Fact))
        && s.with(at, &["nsubj"]).any(|subject| !s.is(subject, Class::Relative))
        && s.with(at, &["obj", "cop"]).any(|word| !s.is(word, Class::Relative));
    let is_relative = s.word(at).relation.ends_with(":relcl") && !is_content;
    let is_selected = || {
        let classes = [Class::Claims, Class::Knows, Class::Implies];
        frames.is_complement_gerund(at) && classes.into_iter().any(|class| s.is(head, class))
    };
    match s.base(at) {
        _ if !s.is_english => {}
        "advcl" if is_relative => setting.holds = above.asserted,
        "acl" if is_relative || !s.has(at, &["mark", "case", "nsubj"]) => {
            setting.holds = modifier_holds(s, at, above);
        }
        "advcl" if !is_selected() => {
            setting.holds = adverbial_holds(frames, at, above);
            setting.is_supposed |= is_condition(s, at);
        }
        "ccomp" | "xcomp" | "csubj" | "acl" | "advcl" => {
            complement(frames, at, above, &mut setting);
            setting.is_reported |= !setting.holds && frames.is_finite(at);
        }
        _ => {}
    }
    setting
}

fn complement(frames: &Frames, at: WordNumber, above: &Stance, setting: &mut Setting) {
    let (s, head) = (&frames.sentence, frames.sentence.head(at));
    let (is_finite, is_infinitive) = (frames.is_finite(at), s.is_marked(at, Class::Infinitive));
    let opening = s.extents[at].0.through(at).find(|&word| s.base(word) != "punct").unwrap_or(at);
    let is_quoted = s.phrases.is_quoted(at);
    if !is_quoted && (s.is(opening, Class::Interrogative) || is_condition(s, at)) {
        return;
    }
    let is_affirmed = above.asserted && !above.negated;
    if s.is_nominal(head) && s.is(head, Class::Fact) {
        setting.holds = is_finite && setting.is_open();
    } else if s.is(head, Class::Reports) && (is_finite || is_quoted) || s.is(head, Class::Claims) {
        setting.is_reported = true;
        setting.source = speaker(frames, head).filter(|_| !above.negated && above.modal.is_none());
    } else if s.is(head, Class::Knows) && !is_infinitive && (is_finite || s.is_verb(at)) {
        setting.holds = setting.is_open()
            && (above.asserted || !frames.is_passive(head) && above.modal.is_none());
    } else if is_finite {
        setting.holds = is_affirmed && s.is(head, Class::Shows);
    } else if s.is(head, Class::Omits) {
        setting.holds = above.asserted && above.negated;
    } else if s.base(at) != "acl" && s.base(at) != "csubj" {
        setting.holds = is_affirmed && (s.is(head, Class::Implies) || was_able(frames, head));
    }
}

/// "Was able to" implies its complement, where "is able to" is a modal.
pub fn was_able(frames: &Frames, at: WordNumber) -> bool {
    frames.sentence.lemma(at) == "able" && frames.tense(at) == Some(VerbForm::Past)
}

/// The one who says or thinks, for a verb or a noun that reports.
pub fn speaker(frames: &Frames, at: WordNumber) -> Option<WordNumber> {
    let s = &frames.sentence;
    let with =
        |relation| s.dependents(at).iter().copied().find(|&word| s.word(word).relation == relation);
    match s.is_verb(at) {
        false => with("nmod:poss"),
        true if frames.is_passive(at) => with("obl:agent"),
        true => frames[at].subjects.first().map(|link| link.0),
    }
}

/// Whether the clause is supposed: by "if" and its like, or by inversion, as in "had he known".
pub fn is_condition(s: &Sentence, at: WordNumber) -> bool {
    let first = s.dependents(at).iter().copied().find(|&word| s.base(word) != "punct");
    let is_inverted = s.is_english
        && s.base(at) == "advcl"
        && s.has(at, SUBJECTS)
        && first.is_some_and(|first| matches!(s.base(first), "aux" | "cop"));
    // A parser may take "provided" for a verb with a complement, and "as long" for an adverb.
    let is_participle =
        s.is(at, Class::Condition) || ["provide", "assume"].contains(&&*s.lemma(at));
    // With a present tense, "when" says what happens if it happens.
    let is_general = s.base(at) == "advcl"
        && s.verb_form(s.with(at, &["aux", "cop"]).next().unwrap_or(at)) == Some(VerbForm::Present)
        && s.markers(at).any(|word| {
            s.is(word, Class::Temporal)
                && s.is(word, Class::Interrogative)
                && !s.is(word, Class::Where)
        });
    s.is_marked(at, Class::Condition)
        || is_general
        || is_inverted
        || is_participle
            && !s.has(at, &["nsubj", "obj", "mark"])
            && s.has(at, &["ccomp", "advcl"])
            && s.base(at).starts_with("adv")
}

fn adverbial_holds(frames: &Frames, at: WordNumber, above: &Stance) -> bool {
    let s = &frames.sentence;
    let is = |class| s.is_marked(at, class);
    let markers = s.markers(at).count();
    if is_condition(s, at) || is(Class::Unreal) || is(Class::Infinitive) {
        false
    } else if is(Class::Concession) {
        // "As though" only compares.
        above.setting.is_open() && !is(Class::Cause)
    } else if !frames.is_finite(at) {
        let goes_with = markers == 0 || is(Class::Accompanying) || is(Class::Without);
        above.asserted
            && goes_with
            && !frames[at].subjects.is_empty()
            && (!above.negated || at < s.head(at))
    } else if is(Class::Temporal) {
        let is_past = frames.tense(at) == Some(VerbForm::Past);
        let is_ongoing = above.asserted && !s.is_marked(at, Class::Interrogative);
        above.setting.is_open() && (is_past && above.modal.is_none() || is_ongoing)
    } else if is(Class::Cause) {
        above.setting.is_open()
            && (above.asserted || markers == 1 && s.markers(at).all(|word| s.form(word).len() > 2))
    } else {
        above.asserted
    }
}

/// Whether a noun picks out something that the writer takes to exist.
pub fn is_specific(s: &Sentence, noun: WordNumber) -> bool {
    let is_possessed = s.with(noun, &["nmod"]).any(|word| s.word(word).relation == "nmod:poss");
    s.upos(noun) == "PROPN" || is_possessed || s.find(noun, &["det"], Class::Definite).is_some()
}

/// Whether a relative clause or a participle holds of its noun.
fn modifier_holds(s: &Sentence, at: WordNumber, above: &Stance) -> bool {
    let noun = s.head(at);
    // In "any form of mail sent to us", the quantifier is further up.
    let outer = s.ancestors(noun).scan(noun, |below, above| {
        matches!(s.base(std::mem::replace(below, above)), "nmod" | "conj").then_some(above)
    });
    let is_general = s.upos(noun) != "PROPN"
        && outer.chain([noun]).any(|word| {
            s.is(word, Class::Universal) || s.find(word, &["det"], Class::Universal).is_some()
        });
    let is_sought = s.is(s.head(s.first_conjunct(noun)), Class::Seeks) && s.base(noun) != "nsubj";
    let is_known = s.upos(noun) == "PROPN"
        || is_specific(s, noun) && (s.base(noun) == "nsubj" || is_past(s, at));
    if s.is_marked(at, Class::Infinitive) || above.setting.is_reported || is_general {
        false
    } else if s.is_set_off(at) {
        above.asserted || is_known
    } else if is_specific(s, noun) {
        above.asserted || !above.setting.is_supposed && is_past(s, at)
    } else {
        // "A copy that is damaged is replaced" tells of a kind, and of no one copy.
        let verb = s.ancestors(noun).find(|&word| s.is_verb(word) || s.has(word, &["cop"]));
        let is_generic = verb > Some(noun) && s.word(at).relation == "acl:relcl" && !is_past(s, at);
        above.asserted && !above.negated && !is_sought && !is_generic
    }
}

fn is_past(s: &Sentence, at: WordNumber) -> bool {
    let first = s.with(at, &["aux", "cop"]).next().unwrap_or(at);
    s.verb_form(first) == Some(VerbForm::Past) || first != at && s.is(first, Class::Perfect)
}

/// The verb of a reporting clause that is set beside its report: "Acme won, Zed said".
pub fn reporting_clause(frames: &Frames, at: WordNumber) -> Option<WordNumber> {
    let s = &frames.sentence;
    s.with(at, &["parataxis"]).find(|&verb| {
        let has_own = !frames.links(GraphId::word(verb), &["ccomp", "obj", "xcomp"]).is_empty();
        let follows_quotation = s.phrases.is_quoted(at) && !s.phrases.is_quoted(verb);
        s.is_verb(verb)
            && (s.is(verb, Class::Reports) || follows_quotation)
            && !has_own
            && s.has(verb, SUBJECTS)
    })
}
