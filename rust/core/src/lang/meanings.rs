//! What extraction knows about words: which verbs report or imply their complement, which words
//! deny or suppose, and which name a time or a place.
//!
//! The classes are data. `en/meanings.txt` has those of English and says what each is for.
//! `meanings.txt` has the function words of some other languages.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::sentence::Word;
use crate::spelling::folded;

macro_rules! classes {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Class { $($name),* }
        const NAMES: &[&str] = &[$(stringify!($name)),*];
    };
}

classes! {
    Reports Claims Knows Shows Implies Omits Seeks Gives Moves Rests Governs Collective Dangling Preposition Fact Content
    Modal SemiModal Perfect Hedge Attribution Opinion
    Negator NegativeNoun NegativeDeterminer NegativeScope Without Focus PassesNegation Exclusion
    Or But Condition ConditionNoun Concession Cause Temporal Accompanying Unreal Infinitive
    Relative Whose Where Interrogative Definite Indefinite Universal Selective LightNoun Connective
    TimeNoun TimeAdverb TimePreposition PlaceNoun PlaceAdverb Locative Spatial Directional
    MannerNoun MannerAdverb SentenceAdverb Title Recipient Language
}

const _: () = assert!(NAMES.len() <= u64::BITS as usize);

/// A set of classes.
#[derive(Clone, Copy, Default)]
pub struct Classes(u64);

impl Classes {
    pub fn has(self, class: Class) -> bool {
        self.0 >> class as u64 & 1 == 1
    }
}

pub struct Meanings(FxHashMap<&'static str, u64>);

static ENGLISH: LazyLock<Meanings> =
    LazyLock::new(|| Meanings::read(include_str!("en/meanings.txt")));
static OTHERS: LazyLock<Meanings> = LazyLock::new(|| Meanings::read(include_str!("meanings.txt")));
static NONE: LazyLock<Meanings> = LazyLock::new(|| Meanings::read(""));
/// The languages of `meanings.txt`, and `und` for one that is not named.
const LISTED: &str = "und de deu es spa fr fra id ind it ita nl nld pt por";

impl Meanings {
    /// Another language gets no list, as the same spelling may mean something else in it.
    pub fn of_language(is_english: bool, code: Option<&str>) -> &'static Self {
        let main = code.and_then(|code| code.split(['-', '_']).next()).unwrap_or("und");
        match is_english {
            true => &ENGLISH,
            false if LISTED.split(' ').any(|own| own.eq_ignore_ascii_case(main)) => &OTHERS,
            false => &NONE,
        }
    }

    fn read(text: &'static str) -> Self {
        let (mut words, mut class) = (FxHashMap::default(), 0);
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        for word in lines.flat_map(str::split_whitespace) {
            match word.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
                Some(name) => {
                    let bit = NAMES.iter().position(|known| *known == name);
                    class = 1 << bit.expect("the bundled lists name only known classes");
                }
                None => *words.entry(word).or_default() |= class,
            }
        }
        Self(words)
    }

    /// A verb is known by its lemma, and any other word by its form too.
    pub fn of(&self, word: &Word) -> Classes {
        let listed = |word: &str| self.0.get(word).copied().unwrap_or(0);
        let form = folded(&word.form);
        let is_verb = word.upos == "VERB" && !matches!(word.base_relation(), "case" | "mark");
        Classes(match &*word.lemma {
            "_" if is_verb => {
                let stems = ["", "s", "es", "d", "ed", "ing"].map(|end| form.strip_suffix(end));
                stems.into_iter().flatten().map(listed).find(|&bits| bits != 0).unwrap_or(0)
            }
            lemma if is_verb => listed(&folded(lemma)),
            lemma => listed(&form) | listed(&folded(lemma)),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VerbForm {
    Past,
    /// Any other finite form, and a modal.
    Present,
    Base,
    Participle,
    Gerund,
}

impl VerbForm {
    /// It comes from an English word's Penn tag, or else from the universal features.
    pub fn of(word: &Word, is_english: bool) -> Option<Self> {
        let has = |feature: &str| word.features.contains(feature);
        let tagged = is_english.then(|| super::en::words::verb_form(&word.tag)).flatten();
        tagged.or(Some(match &*word.upos {
            "VERB" | "AUX" if has("VerbForm=Inf") => Self::Base,
            "VERB" | "AUX" if has("VerbForm=Ger") => Self::Gerund,
            "VERB" | "AUX" if has("VerbForm=Part") && has("Tense=Pres") => Self::Gerund,
            "VERB" | "AUX" if has("VerbForm=Part") => Self::Participle,
            "VERB" | "AUX" if has("Tense=Past") || has("Tense=Imp") => Self::Past,
            "VERB" | "AUX" => Self::Present,
            _ => return None,
        }))
    }

    pub fn is_finite(self) -> bool {
        matches!(self, Self::Past | Self::Present)
    }
}
