//! What is said in subtitles: SubRip, WebVTT, SubViewer and SubStation Alpha.
//!
//! A sentence often runs over several cues, so they are joined, and the segmenter finds its end.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::{Prose, html, open};
use crate::format::registry::{Format, Holds};
use crate::sentence::Boundary;

pub static SUBTITLES: Format = Format {
    name: "subtitles",
    suffixes: &[".srt", ".vtt", ".sbv", ".ass", ".ssa"],
    holds: Holds::Text,
    shows: |sample| {
        let first = sample.head.first()?;
        let is_timed = sample.head.iter().take(5).any(|line| timing(line).is_some());
        (is_timed || first.starts_with("WEBVTT") || first == "[Script Info]").then_some(0)
    },
    open: |options| open(options, read),
    ..Format::BLANK
};

/// No sentence goes on after a silence of so many seconds.
const PAUSE: f64 = 4.0;

/// The seconds at which a cue starts and ends, if the line gives them. In SubStation's files it
/// goes on with the text, and the last number says where.
fn timing(line: &str) -> Option<(f64, f64, Option<usize>)> {
    static TIMING: LazyLock<Regex> = LazyLock::new(|| {
        let time = r"((?:[0-9]+:){1,2}[0-9]+(?:[.,][0-9]+)?)";
        let pattern = format!(
            r"^[\s\x{{feff}}]*{time}\s*-+>\s*{time}|^{time},{time}\s*$|^Dialogue:[^,]*,{time},{time},(?:[^,]*,){{6}}"
        );
        Regex::new(&pattern).expect("the pattern is valid")
    });
    let found = TIMING.captures(line).filter(|_| line.contains(':'))?;
    let seconds = |time: regex::Match| {
        let parts = time.as_str().split(':').map(|part| part.replace(',', ".").parse().ok());
        parts.fold(0.0, |sum, part: Option<f64>| 60.0 * sum + part.unwrap_or(0.0))
    };
    let mut times = found.iter().skip(1).flatten().map(seconds);
    // WebVTT's settings and SubRip's coordinates follow the times, each with a colon.
    let end = found.get_match().end();
    let has_text = line[end..].split_whitespace().any(|word| !word.contains(':'));
    Some((times.next()?, times.next()?, (has_text || found.get(5).is_some()).then_some(end)))
}

/// Each cue's start, end and lines.
fn cues(prose: &mut Prose) -> Vec<(f64, f64, Vec<Range<usize>>)> {
    let lines: Vec<_> = prose.lines().collect();
    let has_header = prose.source.trim_start().starts_with(['W', '[']);
    let (mut cues, mut in_cue, mut in_note) = (Vec::<(_, _, Vec<_>)>::new(), false, has_header);
    for (at, &(start, line)) in lines.iter().enumerate() {
        let next = lines[at + 1..].iter().take(2).find(|(_, next)| !next.trim().is_empty());
        let is_number = line.trim().trim_start_matches('\u{feff}').parse::<usize>().is_ok();
        let is_name = has_header && !in_cue && lines.get(at + 1) == next || is_number;
        if let Some((from, to, text)) = timing(line) {
            let own = text.map(|text| start + text..start + line.len());
            (in_cue, in_note) = (true, line.starts_with("Dialogue"));
            cues.push((from, to, own.into_iter().collect()));
        } else if line.trim().is_empty() {
            (in_cue, in_note) = (false, in_note && prose.source.starts_with('['));
        } else if !in_cue && ["NOTE", "STYLE", "REGION"].iter().any(|own| line.starts_with(own)) {
            in_note = true;
        } else if !(in_note || is_name && next.is_some_and(|(_, next)| timing(next).is_some())) {
            match cues.last_mut() {
                Some((.., own)) => own.push(start..start + line.len()),
                None => prose.note(start, "skipped this line, which is in no cue".into()),
            }
        }
    }
    cues
}

fn read(prose: &mut Prose) {
    static MARKUP: LazyLock<Regex> = LazyLock::new(|| {
        let tag = r"</?(?i:[biucv]|font|lang|ruby|rt)(?:[ .][^<>]*)?>|<[0-9:.]+>";
        let turn = r"(?<turn>^(?:<[^<>]*>|\{[^{}]*\})*\s*(?:[-–—] ?[^-\d]|>>|&gt;&gt;))";
        let pattern = format!(r"{turn}|{tag}|\{{\\[^{{}}]*\}}|(?<space>\\[Nnh]|[♪♫])");
        Regex::new(&pattern).expect("the pattern is valid")
    });
    let (source, cues) = (prose.source, cues(prose));
    let has_stop = |line: &Range<usize>| source[line.clone()].contains(['.', '?', '!', '。']);
    // Automatic captions have no punctuation, and then each cue stands alone.
    let stops = cues.iter().filter(|(.., lines)| lines.iter().any(has_stop)).count();
    let (are_joined, mut last) = (10 * stops >= cues.len(), 0.0);
    for (from, to, lines) in cues {
        // A short word before a stop may be an abbreviation, and several stops mean that more follows.
        let word = prose.text.split_whitespace().next_back().unwrap_or_default();
        let is_over = word.ends_with(['?', '!'])
            || word.strip_suffix('.').is_some_and(|own| own.len() > 4 && !own.contains('.'));
        let is_late = from - std::mem::replace(&mut last, to) > PAUSE;
        if !are_joined || is_over || is_late {
            prose.end(Boundary::Sentence);
        }
        for bytes in lines {
            let (line, mut done) = (&source[bytes.clone()], 0);
            let bare = MARKUP.replace_all(line, "");
            // A sound's description, such as [door slams], is a sentence of its own.
            let is_sound = bare.trim().starts_with(['[', '(']) && bare.trim().ends_with([']', ')']);
            if is_sound || line.starts_with("<v") {
                prose.end(Boundary::Sentence);
            }
            while let Some(found) = MARKUP.captures_at(line, done) {
                let mut mark = found.get_match().range();
                html::text(prose, &line[done..mark.start], bytes.start + done);
                if let Some(turn) = found.name("turn") {
                    // A dash opens another speaker's words, and the pattern took the first letter.
                    if !turn.as_str().ends_with(['>', ';']) {
                        mark.end = line.floor_char_boundary(mark.end - 1);
                    }
                    prose.end(Boundary::Sentence);
                } else if found.name("space").is_some() {
                    prose.push(" ", bytes.start + mark.start..bytes.start + mark.end);
                }
                done = mark.end;
            }
            html::text(prose, &line[done..], bytes.start + done);
            match is_sound {
                true => prose.end(Boundary::Sentence),
                false => prose.push(" ", bytes.end..bytes.end),
            }
        }
    }
}
