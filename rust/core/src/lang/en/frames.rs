//! The classes of verbs in `verb_frames.txt`.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::learn::{Value, value};

pub const SPENDS: Value = value("spends");
pub const INTRANSITIVE: Value = value("intransitive");
pub const CHANGES: Value = value("changes");
pub const ASKS: Value = value("asks");
pub const SAYS: Value = value("says");

/// Every spelling that a regular verb's forms could have. The wrong ones are no words, so they do no harm.
fn forms(stem: &str) -> impl Iterator<Item = String> {
    let (body, last) = stem.split_at(stem.len() - 1);
    let changed = match last {
        "e" => [format!("{body}ed"), format!("{body}ing")],
        "y" => [format!("{body}ied"), format!("{body}ies")],
        _ => [format!("{stem}{last}ed"), format!("{stem}{last}ing")],
    };
    let third = if stem.ends_with(['s', 'h', 'x']) { "es" } else { "s" };
    ["", third, "ed", "ing"].map(|ending| format!("{stem}{ending}")).into_iter().chain(changed)
}

static FRAMES: LazyLock<FxHashMap<Value, Value>> = LazyLock::new(|| {
    let classes = super::penn::listed_classes(include_str!("verb_frames.txt"));
    classes.flat_map(|(stem, class)| forms(stem).map(move |form| (value(&form), class))).collect()
});

/// The class of a word, given as its hash in lower case, or 0.
pub fn frame(word: Value) -> Value {
    FRAMES.get(&word).copied().unwrap_or(0)
}

/// Whether the verb, with a noun and an infinitive after it, has that noun as its own object.
pub fn controls_its_object(verb: &str) -> bool {
    static FORMS: LazyLock<FxHashSet<String>> = LazyLock::new(|| {
        let stems = "advise ask beg challenge command compel convince dare direct empower encourage \
            entice implore inspire instruct invite motivate order persuade pressure prompt push remind \
            teach taught tell told tempt urge warn";
        stems.split(' ').flat_map(forms).collect()
    });
    FORMS.contains(&verb.to_lowercase())
}

/// Whether a clause after the verb is its subject when *it* stands before, as with verbs of feeling.
pub fn takes_clausal_subject(verb: &str) -> bool {
    static FORMS: LazyLock<FxHashSet<String>> = LazyLock::new(|| {
        let stems = "alarm amaze amuse anger annoy appal astonish astound baffle bewilder bother bug \
            comfort concern dawn delight depress disappoint disgust dismay distress disturb embarrass \
            excite fascinate frighten frustrate grieve horrify hurt infuriate interest intrigue irk \
            irritate matter occur offend pain please puzzle sadden scare shock sicken startle strike \
            struck stun suck surprise terrify thrill trouble upset worry";
        stems.split(' ').flat_map(forms).collect()
    });
    FORMS.contains(verb)
}
