//! The detokeniser: where spaces go between words that came without their text.

/// For each word, whether a space follows it; `true` for the last. Tags are Penn tags or `_`.
pub fn spaces_after(words: &[&str], tags: &[&str]) -> Vec<bool> {
    let mut spaces = vec![true; words.len()];
    let (mut in_double, mut in_single) = (false, false);
    for (at, &word) in words.iter().enumerate() {
        let bytes = word.as_bytes();
        let tag = tags.get(at).copied().unwrap_or("_");
        let before = if at > 0 { words[at - 1] } else { "" };
        let (joins_left, joins_right) = if bytes.first().is_some_and(u8::is_ascii_alphanumeric) {
            (matches!(bytes[0] | 32, b'n' | b't') && is_fused(before, word), false)
        } else {
            let last = at + 1 == words.len();
            match word {
                "(" | "[" | "{" | "-LRB-" | "-LSB-" | "-LCB-" | "“" | "‘" | "``" | "`" | "«"
                | "¿" | "¡" => (false, true),
                "$" | "£" | "€" | "¥" | "#" => {
                    (false, !last && words[at + 1].starts_with(|c: char| c.is_ascii_digit()))
                }
                ")" | "]" | "}" | "-RRB-" | "-RSB-" | "-RCB-" | "”" | "’" | "''" | "»" | ","
                | ";" | ":" | "%" | "…" => (true, false),
                "\"" => quote(&mut in_double, tag, last),
                "'" if tag == "POS" || tag == "_" && !in_single && before.ends_with('s') => {
                    (true, false)
                }
                "'" => quote(&mut in_single, tag, last),
                "-" | "–" | "/" => {
                    let joins = matches!(tag, "HYPH" | "SYM") || word == "/" || tag == "_";
                    (joins, joins)
                }
                _ => {
                    let stop = !word.is_empty() && bytes.iter().all(|mark| b".?!".contains(mark));
                    (stop || is_clitic(word), false)
                }
            }
        };
        if joins_left && at > 0 {
            spaces[at - 1] = false;
        }
        if joins_right && at + 1 < words.len() {
            spaces[at] = false;
        }
    }
    spaces
}

/// A straight quote opens or closes as its tag says, or else by turns.
fn quote(inside: &mut bool, tag: &str, last: bool) -> (bool, bool) {
    *inside = tag == "``" || tag != "''" && !*inside && !last;
    (!*inside, *inside)
}

fn is_clitic(word: &str) -> bool {
    word.strip_prefix(['\'', '’']).is_some_and(|rest| {
        ["s", "m", "d", "re", "ve", "ll"].iter().any(|clitic| rest.eq_ignore_ascii_case(clitic))
    })
}

fn is_fused(before: &str, word: &str) -> bool {
    let is = |word: &str, other| word.eq_ignore_ascii_case(other);
    match word.len() {
        2 if is(word, "na") => is(before, "gon") || is(before, "wan"),
        2 if is(word, "ta") => is(before, "got") || is(before, "out"),
        2 => is(word, "nt"),
        3 => is(word, "n't") || is(word, "not") && is(before, "can"),
        _ => is(word, "n’t"),
    }
}

/// The word that makes a possessor of this one. A possessive pronoun needs none.
pub fn possessive_ending(word: &str) -> Option<&'static str> {
    let pronouns = ["my", "your", "his", "her", "its", "our", "their", "whose"];
    let is_plural =
        word.ends_with('s') && !word.ends_with("ss") && word.starts_with(char::is_lowercase);
    let is_pronoun = pronouns.iter().any(|pronoun| word.eq_ignore_ascii_case(pronoun));
    (!is_pronoun).then_some(if is_plural { "'" } else { "'s" })
}
