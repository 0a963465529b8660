//! The parts of a Penn label: `NP-SBJ-1=2` is a category, a function tag, an index and a gap index.

/// The tag above a trace or another empty element.
pub const TRACE: &str = "-NONE-";
/// The wrapper of every tree that a model or converter builds.
pub const ROOT: &str = "ROOT";
/// The top of the flat tree that stands in for a sentence with no parse.
pub const NO_PARSE: &str = "NOPARSE";

pub const UNIVERSAL_TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

/// Whether the label only wraps a tree, and names no phrase.
pub fn is_wrapper(label: &str) -> bool {
    matches!(category(label), "" | "ROOT" | "TOP" | "S1" | "VROOT")
}

/// Whether the label is a wrapper, or says what part of a document the tree is, as CRAFT's do.
pub fn is_frame(label: &str) -> bool {
    is_wrapper(label) || matches!(category(label), "TITLE" | "HEADING" | "CAPTION")
}

/// Whether the tag is one of punctuation, in the Penn or the universal tag set.
pub fn is_punctuation(tag: &str) -> bool {
    matches!(tag, "-LRB-" | "-RRB-" | "-LSB-" | "-RSB-" | "-LCB-" | "-RCB-")
        || matches!(tag, "HYPH" | "NFP" | "PUNCT" | "PU" | "Punct" | "$," | "$." | "$(")
        || !(matches!(tag, "" | "$" | "#") || tag.chars().any(char::is_alphanumeric))
}

/// The label without function tags and indices.
///
/// Those start with a capital or a digit and have no small letter, as `SBJ` and `A_OBJ` do. So
/// `Proper-Name` is all category, and so is `-LRB-`.
pub fn category(label: &str) -> &str {
    let mut rest = label;
    while let Some(at) = rest.bytes().rposition(|byte| byte == b'-' || byte == b'=') {
        let part = &rest[at + 1..];
        let is_suffix = part.starts_with(|c: char| c.is_ascii_alphanumeric())
            && part.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase());
        if at == 0 || !is_suffix {
            break;
        }
        rest = &rest[..at];
    }
    rest
}

fn suffixes(label: &str) -> impl Iterator<Item = &str> {
    label[category(label).len()..].split(['-', '=']).filter(|part| !part.is_empty())
}

pub fn function_tags(label: &str) -> impl Iterator<Item = &str> {
    suffixes(label).filter(|part| !part.starts_with(|c: char| c.is_ascii_digit()))
}

/// The index that ties a moved phrase (`WHNP-1`) to its trace (`*T*-1`). Gap indices are not it.
pub fn index(label: &str) -> Option<u32> {
    label.split('-').skip(1).find_map(|part| part.split('=').next()?.parse().ok())
}

/// The bracket that the token `-LRB-` or `-RRB-` stands for.
pub fn bracket_of(token: &str) -> Option<&'static str> {
    match token {
        "-LRB-" => Some("("),
        "-RRB-" => Some(")"),
        _ => None,
    }
}
