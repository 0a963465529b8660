//! The utterances of a CHAT transcript, the format of CHILDES and TalkBank (MacWhinney 2000).
//!
//! Each main tier is one sentence. Its words are those that CLAN analyses: codes, fillers,
//! unintelligible speech and what the speaker retraces are left out.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::{Prose, open};
use crate::format::registry::{Format, Holds};
use crate::sentence::Boundary;

pub static CHAT: Format = Format {
    name: "chat",
    suffixes: &[".cha"],
    holds: Holds::Text,
    shows: |sample| {
        let headers = ["@UTF8", "@Begin", "@Participants:", "@Languages:"];
        let opens = |line: &String| headers.iter().any(|header| line.starts_with(header));
        let is_tier = |line: &&String| speaker(line).is_some();
        let tiers = sample.head.iter().filter(is_tier).count();
        (sample.head.iter().take(5).any(opens) || tiers > 0 && 2 * tiers >= sample.head.len())
            .then_some(0)
    },
    open: |options| open(options, read),
    ..Format::BLANK
};

/// The code in a line such as `*CHI: more milk .`
fn speaker(line: &str) -> Option<&str> {
    let (code, rest) = line.strip_prefix('*')?.split_once(':')?;
    let is_code = (1..8).contains(&code.len()) && !code.contains([' ', '*']);
    let is_capitals = || code.bytes().all(|byte| byte.is_ascii_uppercase());
    (is_code && (rest.starts_with(['\t', ' ']) || is_capitals())).then_some(code)
}

fn read(prose: &mut Prose) {
    let mut lines = prose.lines().peekable();
    while let Some((start, line)) = lines.next() {
        let mut end = start + line.len();
        // A tier goes on in the lines that are indented.
        let bare = line.trim_start_matches(crate::spelling::is_space);
        let is_tier = speaker(bare).is_some() || bare.starts_with(['@', '%']);
        let goes_on = |(_, more): &(usize, &str)| {
            is_tier && more.starts_with(['\t', ' ']) && speaker(more.trim_start()).is_none()
        };
        while let Some((at, more)) = lines.next_if(goes_on) {
            end = at + more.len();
        }
        if let Some(code) = speaker(bare) {
            prose.fields = Some([("speaker".into(), code.into())].into());
            utterance(prose, start + line.len() - bare.len() + code.len() + 2..end);
        } else if !bare.is_empty() && !is_tier {
            prose.note(start, "skipped this line, which is no tier; start it with a tab".into());
        }
    }
}

fn utterance(prose: &mut Prose, bytes: Range<usize>) {
    static ITEM: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"\[[^\[\]]*\]|\x15[^\x15]*\x15|\+[^\s\w]+|[<>]|[^\s<>\[\x15]+";
        Regex::new(pattern).expect("the pattern is valid")
    });
    // The words so far, where the open groups start among them, and where the last item does.
    let (mut words, mut groups, mut last) = (Vec::<(String, Range<usize>)>::new(), Vec::new(), 0);
    for item in ITEM.find_iter(&prose.source[bytes.clone()]) {
        match item.as_str() {
            "<" => groups.push(words.len()),
            ">" => last = groups.pop().unwrap_or(last),
            "[/]" | "[//]" | "[///]" | "[/-]" | "[/?]" | "[e]" => words.truncate(last),
            code if code.starts_with(['[', '\x15']) => {}
            spoken => {
                last = words.len();
                let place = bytes.start + item.start()..bytes.start + item.end();
                words.extend(word(spoken).map(|word| (word, place)));
            }
        }
    }
    if words.iter().any(|(word, _)| word.contains(char::is_alphanumeric)) {
        for (word, place) in words {
            let end = place.end;
            prose.push(&word, place);
            prose.push(" ", end..end);
        }
        prose.end(Boundary::Sentence);
        prose.passages.last_mut().into_iter().for_each(|own| own.0.unbroken = own.0.text.len());
    }
}

/// The word or punctuation that an item stands for, in its usual spelling.
fn word(item: &str) -> Option<String> {
    if item.starts_with('+') {
        // A terminator such as `+...` ends in its punctuation, and a linker such as `+<` has none.
        return item.chars().next_back().filter(|mark| ".?!".contains(*mark)).map(Into::into);
    }
    let plain = item.split(['@', '$']).next().unwrap_or(item);
    let is_pause = plain.starts_with('(') && !plain.contains(char::is_alphabetic);
    let is_omitted =
        plain.strip_prefix('0').is_some_and(|rest| !rest.starts_with(char::is_numeric));
    if is_pause || is_omitted || plain.starts_with('&') || matches!(plain, "xxx" | "yyy" | "www") {
        return None;
    }
    let spelled = plain.chars().filter_map(|mark| match mark {
        '(' | ')' | ':' | '^' | 'ˈ' | 'ˌ' | '↑' | '↓' | '⌈' | '⌉' | '⌊' | '⌋' | '≠' => {
            None
        }
        '+' => Some('-'),
        '_' => Some(' '),
        '„' | '‡' => Some(','),
        _ => Some(mark),
    });
    Some(spelled.collect::<String>()).filter(|word| !word.trim().is_empty())
}
