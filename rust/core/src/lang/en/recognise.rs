//! Tells English dependencies from those of other languages.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{is_classroom_label, is_penn_tag};
use crate::sentence::Word;
use crate::spelling::folded;

/// Words that few sentences of English lack, and that other languages do not use in these roles.
const ENGLISH_FUNCTION_WORDS: &str = "a about above across after against all along although am among an and another any \
    anyone anything are around as at be because been before behind being below beside between beyond both but by ca can \
    could despite did do does down during each either every everyone everything for from had has have having he her hers \
    herself him himself his how i if in inside into is it its itself like may me might mine must my myself n't near neither \
    no nobody nor not nothing of off on once onto or our ours ourselves out outside over per shall she should since so some \
    someone something than that the their theirs them themselves there these they this those though through to toward \
    towards under unless until up upon us via was we were what whatever when whether which while who whom whose will with \
    within without wo would yet you your yours yourself 's ' 'd 'll 'm 're 've &";

/// Those of them that are common words of other languages too.
const SHARED: &str = "a all am an as at be been but by ca can do down for had have he her i in is it \
    like me mine my no of off on over per so to us via was we will wo 's ' 'd 'm &";

static ONLY_ENGLISH: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    let is_shared = |word: &&str| SHARED.split(' ').any(|shared| shared == *word);
    ENGLISH_FUNCTION_WORDS.split(' ').filter(|word| !is_shared(word)).collect()
});

/// Whether a word in lower case is a function word of English, and of hardly any other language.
pub fn is_only_english(word: &str) -> bool {
    ONLY_ENGLISH.contains(word)
}

/// With this many function words, they decide. Other languages borrow Penn's tags.
const ENOUGH: usize = 12;

pub fn is_english<'a>(words: impl Iterator<Item = &'a Word> + Clone) -> bool {
    let is_function = |word: &&Word| {
        matches!(&*word.upos, "ADP" | "AUX" | "CCONJ" | "DET" | "PRON" | "SCONJ")
            || matches!(
                word.base_relation(),
                "aux" | "case" | "cc" | "cop" | "det" | "mark" | "prep"
            )
    };
    let is_ours = |word: &&Word| {
        let folded = folded(&word.form);
        ENGLISH_FUNCTION_WORDS.split(' ').any(|known| known == folded)
    };
    let function_words = words.clone().filter(is_function);
    let (count, size) = (function_words.clone().count(), words.clone().count());
    let has_penn_tags = 4 * words.clone().filter(|word| is_penn_tag(&word.tag)).count() > 3 * size;
    let is_foreign = |letter: char| letter.is_alphabetic() && !letter.is_ascii();
    match count {
        ..ENOUGH if has_penn_tags => true,
        0 => {
            let has_own_tag = |word: &&Word| !is_classroom_label(&word.tag);
            2 * words.clone().filter(has_own_tag).count() < size
                && !words.into_iter().any(|word| word.form.contains(is_foreign))
        }
        _ => 2 * function_words.filter(is_ours).count() > count,
    }
}
