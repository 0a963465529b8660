//! What the writer vouches for.
//!
//! A clause's place gives it a [`Setting`]: that of the whole sentence holds, and `embedding` decides
//! for the others. The clause's own words may then withhold it, as a modal, a question or a
//! condition does. Stances are found from the top down, since each depends on the one above.

mod embedding;
pub mod negation;

use super::frames::Frames;
use super::sentence::{SUBJECTS, Sentence};
use crate::Text;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::{ByHead, GraphId, WordNumber};
pub use embedding::{is_condition, is_specific, reporting_clause};

/// What a clause shares with its conjuncts.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// Whether a plain statement in this place is the writer's own.
    pub holds: bool,
    /// Whether it is inside what someone says or thinks, or inside a condition.
    pub is_reported: bool,
    pub is_supposed: bool,
    pub source: Option<WordNumber>,
    /// The predicate that it is embedded under.
    pub parent: Option<WordNumber>,
}

impl Setting {
    /// Whether what is taken for granted here is taken for granted by the writer.
    pub fn is_open(&self) -> bool {
        !self.is_reported && !self.is_supposed
    }
}

/// A word that is no predicate has the stance of the clause that it is in.
#[derive(Clone, Copy, Default)]
pub struct Stance {
    pub setting: Setting,
    pub asserted: bool,
    pub negated: bool,
    pub is_question: bool,
    pub modal: Option<WordNumber>,
}

pub fn stances(frames: &Frames) -> ByHead<Stance> {
    let s = &frames.sentence;
    let setting = Setting { holds: true, ..Setting::default() };
    let mut all = ByHead::new(s.size(), Stance { setting, asserted: true, ..Stance::default() });
    for &at in &s.top_down {
        let (head, above) = (s.head(at), all[s.head(at)]);
        all[at] = if frames[at].is_predicate {
            stance(frames, at, &all)
        } else if head.is_root() {
            Stance { asserted: !ends_with_question_mark(s, at), ..above }
        } else {
            let parent = Some(head).filter(|_| frames[head].is_predicate).or(above.setting.parent);
            Stance { setting: Setting { parent, ..above.setting }, ..above }
        };
    }
    all
}

fn stance(frames: &Frames, at: WordNumber, all: &ByHead<Stance>) -> Stance {
    let (s, frame, head) = (&frames.sentence, &frames[at], frames.sentence.head(at));
    let (above, leader) = (&all[head], frame.leader.map(|leader| &all[leader]));
    let is_main = matches!(s.base(s.first_conjunct(at)), "root" | "parataxis" | "list");
    let mut setting = match s.base(at) {
        _ if let Some(leader) = leader => leader.setting,
        _ if head.is_root() => above.setting,
        "conj" if frames[head].is_predicate || s.head(head).is_root() => above.setting,
        "parataxis" | "list" if reporting_clause(frames, head) == Some(at) => {
            all[s.head(head)].setting
        }
        "parataxis" | "list" => Setting { holds: above.setting.is_open(), ..above.setting },
        _ => embedding::setting(frames, at, above),
    };
    qualify(frames, at, &mut setting);
    let semi_modal = semi_modal(frames, at);
    let negated =
        negation::is_negated(frames, at) || semi_modal.is_some_and(|word| all[word].negated);
    let modal = modal(frames, at).or(semi_modal);
    let is_question =
        leader.map_or_else(|| is_main && is_question(frames, at), |leader| leader.is_question);
    let is_hedged = |word| s.find(word, &["advmod"], Class::Hedge);
    let is_withheld = modal.is_some()
        || is_question
        || is_hedged(at).is_some()
        // "Not always" denies only a part.
        || s.with(at, &["advmod"]).any(|word| s.form(word) == "always" && negation::is_negator(s, word.previous()))
        || frame.leader.is_some_and(|leader| is_hedged(leader).is_some_and(|hedge| hedge < leader))
        || is_unreal(frames, at, is_main)
        || !negated && is_alternative(frames, at);
    Stance { setting, asserted: setting.holds && !is_withheld, negated, is_question, modal }
}

/// Applies the conditions and attributions that reach over the clause and its conjuncts.
fn qualify(frames: &Frames, at: WordNumber, setting: &mut Setting) {
    let s = &frames.sentence;
    if conditions(s, at).next().is_some() || frames.with_provisos.contains(&at) {
        (setting.holds, setting.is_supposed) = (false, true);
    }
    if s.outer_copula(at).is_some() {
        let mut outer = s.phrases.dependents(at).iter().filter(|&&word| s.base(word) == "nsubj");
        setting.holds &=
            frames.is_finite(at) && outer.next().is_some_and(|&noun| s.is(noun, Class::Fact));
    }
    let named = s.with(at, &["obl"]).find_map(|word| named_source(frames, word));
    let verb = reporting_clause(frames, at);
    // Quotation marks around a whole clause show that its words are someone else's.
    let is_quoted = s.phrases.is_quoted(at)
        && frames[at].subjects.iter().all(|link| s.phrases.is_quoted(link.0));
    if named.is_some() || verb.is_some() || is_quoted {
        (setting.holds, setting.is_reported) = (false, true);
        let speaker = verb.and_then(|verb| embedding::speaker(frames, verb));
        setting.source = named.or(speaker).or(setting.source);
        setting.parent = verb.or(setting.parent);
    }
}

/// The source that a phrase like "according to Zed" or "in Zed's view" names.
pub fn named_source(frames: &Frames, at: WordNumber) -> Option<WordNumber> {
    let s = &frames.sentence;
    match s.is(at, Class::Opinion) && s.is_marked(at, Class::Locative) {
        true => embedding::speaker(frames, at),
        false => s.is_marked(at, Class::Attribution).then_some(at),
    }
}

/// The dependents that make a clause depend on a condition. "Even if" and "as if" do not.
pub fn conditions(s: &Sentence, at: WordNumber) -> impl Iterator<Item = WordNumber> {
    s.with(at, &["advcl", "advmod", "obl"]).filter(|&word| {
        let is_loose = s.is_english
            && s.markers(word).any(|marker| {
                let before = s.form(marker.previous());
                s.form(marker).eq_ignore_ascii_case("if")
                    && ["even", "as"].iter().any(|own| before.eq_ignore_ascii_case(own))
            });
        let is_noun = (s.is(word, Class::ConditionNoun)
            || s.is(word, Class::Condition) && !s.has(word, &["det"]))
            && s.base(word) == "obl"
            && s.has(word, &["acl", "nmod", "ccomp"]);
        is_noun || !is_loose && is_condition(s, word) && (s.is_english || s.base(word) == "advcl")
    })
}

fn modal(frames: &Frames, at: WordNumber) -> Option<WordNumber> {
    let (s, auxiliaries) = (&frames.sentence, &frames[at].auxiliaries);
    let is_modal = |&word: &WordNumber| {
        let is_auxiliary =
            s.upos(word) == "AUX" && !matches!(&*s.word(word).relation, "aux:pass" | "cop");
        // "Had better" and "is to" have their modality in the next word.
        let next = word.next();
        is_auxiliary && s.is(word, Class::Modal)
            || s.is_english
                && word != at
                && s.is_verb(at)
                && (s.form(next) == "better" && s.verb_form(at) == Some(VerbForm::Base)
                    || s.base(next) == "mark" && s.is(next, Class::Infinitive))
    };
    // A parser may take "the firm is to close" for "the aim is to close".
    let outer = s.outer_copula(at).filter(|_| !frames[at].subjects.is_empty());
    outer.into_iter().chain(auxiliaries.iter().copied()).chain([at]).find(is_modal)
}

/// The word above that acts as a modal, as in "has to" and "is going to".
fn semi_modal(frames: &Frames, at: WordNumber) -> Option<WordNumber> {
    let s = &frames.sentence;
    let (first, head) = (s.first_conjunct(at), s.head(s.first_conjunct(at)));
    if s.form(head.next()) == "better"
        && s.is(head, Class::Perfect)
        && s.verb_form(at) == Some(VerbForm::Base)
    {
        return Some(head);
    } else if s.base(first) != "xcomp"
        || !s.is(head, Class::SemiModal)
        || s.has(head, &["obj", "compound"])
    {
        return None;
    }
    let fits = match &*s.lemma(head) {
        _ if !s.is_english => true,
        _ if !s.is_marked(first, Class::Infinitive) => false,
        "go" => s.verb_form(head) == Some(VerbForm::Gerund),
        "use" => !frames.is_passive(head) && s.form(head) == "used",
        "get" => !frames[head].auxiliaries.is_empty() && s.form(head) == "got",
        _ => !embedding::was_able(frames, head),
    };
    fits.then_some(head)
}

/// A modal's lemma. That of several words is like "have to" or "be going to".
pub fn modal_name(s: &Sentence, at: WordNumber) -> Text {
    let lemma = crate::spelling::folded(&s.lemma(at));
    match &*lemma {
        _ if s.form(at.next()) == "better" => "had better".into(),
        _ if !s.is_english || s.upos(at) == "AUX" && s.is(at, Class::Modal) => lemma,
        "have" | "get" => "have to".into(),
        "ought" => lemma,
        "need" | "be" => format!("{lemma} to").into(),
        "go" => "be going to".into(),
        "use" => "used to".into(),
        _ => format!("be {} to", s.form(at).to_lowercase()).into(),
    }
}

fn ends_with_question_mark(s: &Sentence, at: WordNumber) -> bool {
    let last = at.through(s.extents[at].1).rev().take_while(|&word| s.base(word) == "punct");
    last.into_iter().any(|word| {
        s.form(word).contains(['?', '？', '؟'])
            && s.phrases.is_quoted(word) == s.phrases.is_quoted(at)
    })
}

fn is_question(frames: &Frames, at: WordNumber) -> bool {
    let s = &frames.sentence;
    let asks = |clause: WordNumber| {
        let words = s.extents[clause].0.through(clause);
        let mut words = words.filter(|&word| !matches!(s.base(word), "punct" | "cc" | "discourse"));
        let first = words.next().unwrap_or(clause);
        let is_inverted = s.upos(first) == "AUX"
            && !s.is(first.previous(), Class::Negator)
            && [first, s.head(first)].contains(&clause)
            && s.with(clause, &["nsubj", "expl"]).any(|subject| subject > first);
        (
            is_inverted && s.is_english,
            s.is(first, Class::Interrogative) && s.base(s.head(first)) != "advcl",
        )
    };
    let (is_inverted, has_word) = asks(at);
    // In "I liked it, but why did it break?", the mark is the last clause's. A tag asks about the first.
    let later = s
        .with(at, &["conj", "parataxis"])
        .filter(|&other| s.has(other, SUBJECTS) && s.upos(other) != "AUX")
        .last();
    let is_anothers = !has_word && later.is_some_and(|other| asks(other) != (false, false));
    let is_last = s.extents[at]
        .1
        .next()
        .until(WordNumber::all(s.size()).end)
        .all(|word| s.base(word) == "punct");
    let top = if is_last { s.top_down[0] } else { at };
    is_inverted || ends_with_question_mark(s, top) && !is_anothers
}

/// Whether the verb's form alone shows that nothing is stated: a command, a wish or a bare infinitive.
fn is_unreal(frames: &Frames, at: WordNumber, is_main: bool) -> bool {
    let (s, frame) = (&frames.sentence, &frames[at]);
    let first = frame.auxiliaries.first().copied().unwrap_or(at);
    let moods: &[_] = match s.is_english {
        true => &["Mood=Imp"],
        false => &["Mood=Imp", "Mood=Cnd", "Mood=Sub", "Tense=Fut"],
    };
    let has_subject = !frame.subjects.is_empty() || s.has(at, &["expl"]);
    let is_command =
        |form| form == VerbForm::Base || first != at && s.form(first).eq_ignore_ascii_case("do");
    let is_untensed = frames.tense(at).is_some_and(|form| match has_subject {
        true => {
            form == VerbForm::Base
                && (s.is_marked(frame.leader.unwrap_or(at), Class::Infinitive)
                    || frame
                        .leader
                        .is_some_and(|leader| frames.tense(leader) == Some(VerbForm::Base)))
        }
        false => is_command(form) || !form.is_finite(),
    });
    let is_supposed = s.is_marked(at, Class::Condition) || s.is_marked(at, Class::Unreal);
    moods.iter().any(|mood| s.has_feature(first, mood)) || is_main && (is_untensed || is_supposed)
}

/// Whether the clause, its subject or its object is only one of several possibilities, or is
/// denied in part, as in "not all".
fn is_alternative(frames: &Frames, at: WordNumber) -> bool {
    let s = &frames.sentence;
    let objects = frames.links(GraphId::word(at), &["obj"]);
    let is_partial = |word: WordNumber| {
        !s.has(word, &["conj"])
            && s.extents[word].0 < word
            && negation::is_negator(s, s.extents[word].0)
            && s.is(s.extents[word].0.next(), Class::Universal)
    };
    let mut arguments =
        frames[at].subjects.iter().chain(&objects).filter(|link| !frames[link.0].is_predicate);
    s.is_disjunction(at)
        || s.base(at) == "conj"
            && s.conjunction(at)
                .is_some_and(|word| s.is(word, Class::Or) || s.is(word, Class::Exclusion))
        || arguments.any(|link| {
            s.is_disjunction(link.0) && s.find(link.0, &["det"], Class::Universal).is_none()
                || is_partial(link.0)
        })
}
