//! Finds where each tree starts and ends, so that a missing or surplus bracket spoils one tree.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::leaves;
use super::parse::{Pair, ROUND, SQUARE, parse};
use crate::error::{Kind, quoted};
use crate::format::lines::{Block, Line, Lines};
use crate::sentence::{NodeId, Record};
use crate::sentence::{Tree, label};
use crate::{Error, Result};

/// How many lines are searched for the end of a tree whose layout does not show where it is.
const LOOK_AHEAD: usize = 1000;

static FEATURES: LazyLock<Finder> = LazyLock::new(|| Finder::new("##"));
static DISFLUENCY: LazyLock<Finder> = LazyLock::new(|| Finder::new(leaves::DISFLUENCY));

pub fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    ["*x*", "#", "%", ";", "//"].iter().any(|mark| text.starts_with(mark))
        || is_lone_tag(text.trim_end())
}

/// A line such as `<DOC>` or `<S ID=7>`. One with text between tags, or a whole element such as
/// `<t word="Geese"/>`, has content and is no comment.
fn is_lone_tag(text: &str) -> bool {
    let inside = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    inside.is_some_and(|inside| !inside.contains(['<', '>']) && !inside.ends_with('/'))
}

/// The line without the comment that disco-dop puts after a numbered tree and a tab.
fn without_disco_comment(text: &str) -> &str {
    let Some(tab) = memchr::memrchr(b'\t', text.as_bytes()) else { return text };
    let (tree, comment) = (text[..tab].trim_end(), text[tab..].trim_start());
    let is_tree = tree.ends_with(')') && tree.contains(" 0=");
    if is_tree && !comment.starts_with(['(', ')']) { tree } else { text }
}

/// The probability that NLTK prints after a tree, `(p=0.25)`, and the text after it.
fn printed_probability(text: &str) -> Option<(f64, &str)> {
    let (number, rest) = text.strip_prefix("(p=")?.split_once(')')?;
    Some((number.parse().ok().filter(|p| (0.0..=1.0).contains(p))?, rest.trim_start()))
}

/// The line, with the bare brackets that some parsers print as words escaped.
fn escaped(text: &str) -> Cow<'_, str> {
    let text = without_disco_comment(text);
    let bare = |at: usize| matches!(text.as_bytes().get(at + 4..at + 6), Some(b"()" | b"))"));
    static MARK: LazyLock<Finder> = LazyLock::new(|| Finder::new("RB- "));
    if !MARK.find_iter(text.as_bytes()).any(bare) {
        return text.into();
    }
    text.replace("(-LRB- ()", "(-LRB- -LRB-)").replace("(-RRB- ))", "(-RRB- -RRB-)").into()
}

/// What the splitter needs to know of a line.
struct Outline {
    indent: usize,
    /// The label of the phrase that opens at the line's start, if one does.
    opens: Option<crate::Text>,
    /// Opening brackets less closing ones.
    balance: isize,
    ends_closed: bool,
    closes_first: bool,
    ignored: bool,
}

impl Outline {
    fn of(line: &Line, (open, close): Pair) -> Self {
        let text = escaped(line.text());
        let trimmed = text.trim_start();
        let count = |bracket| memchr::memchr_iter(bracket, text.as_bytes()).count() as isize;
        let ends_label = |c: char| c.is_whitespace() || c == open as char || c == close as char;
        let first = without_prefix(trimmed, open).1.strip_prefix(open as char);
        // Inside a tree, a `%` or `;` on a line of its own is a word.
        let is_one_mark = trimmed.trim_end().len() == 1;
        let balance = count(open) - count(close);
        Self {
            indent: text[..text.len() - trimmed.len()].chars().count(),
            opens: first
                .and_then(|rest| rest.trim_start().split(ends_label).next())
                .map(Into::into),
            balance,
            ends_closed: trimmed.trim_end().ends_with(close as char),
            closes_first: trimmed.starts_with(close as char),
            ignored: trimmed.is_empty() || (balance == 0 && is_comment(trimmed) && !is_one_mark),
        }
    }
}

/// Splits off a score or id that stands before a tree: any token and a tab, or a list number.
fn without_prefix(text: &str, open: u8) -> (Option<&str>, &str) {
    let ends = |c: char| c.is_whitespace() || "()[]".contains(c);
    let (prefix, rest) = text.split_at(text.find(ends).unwrap_or(0));
    let listed = prefix.trim_end_matches(['.', ':']).parse::<f64>().is_ok() && rest.contains(" (");
    let tree = rest.trim_start();
    if !prefix.is_empty() && (listed || rest.starts_with('\t')) && tree.starts_with(open as char) {
        return (Some(prefix), tree);
    }
    (None, text)
}

#[derive(Default)]
pub struct BracketReader {
    /// Further trees of a line that held several.
    ready: VecDeque<Record>,
    /// The last record was one line, so the file probably has one tree a line.
    one_a_line: bool,
    /// Whether a lemma follows each word, once the first trees have shown it.
    has_lemmas: Option<bool>,
    /// Who speaks, in a conversation.
    speaker: Option<crate::Text>,
    /// Whether CorpusSearch's `/* ... */` and `/~* ... *~/` are comments.
    has_block_comments: bool,
}

impl BracketReader {
    pub fn with_block_comments() -> Self {
        Self { has_block_comments: true, ..Self::default() }
    }

    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        let mut record = self.next_as_written(lines)?;
        let Some(tree) = &record.tree else { return Some(record) };
        self.speaker = leaves::speaker(tree).map(Into::into).or(self.speaker.take());
        record.meta.fields = self.speaker.clone().map(|name| [("speaker".into(), name)].into());
        let has_lemmas = self.has_lemmas.unwrap_or_else(|| self.survey(tree, lines));
        if has_lemmas && let Ok(tree) = leaves::with_lemmas(tree) {
            record.tree = Some(tree.into());
        }
        self.has_lemmas = Some(has_lemmas);
        Some(record)
    }

    /// Whether a lemma follows each word, by this first tree and those after it.
    fn survey(&mut self, first: &Tree, lines: &mut Lines) -> bool {
        const TREES: usize = 50;
        let count = if leaves::has_pair(first) { TREES } else { 0 };
        let mut ahead: VecDeque<_> =
            (0..count).map_while(|_| self.next_as_written(lines)).collect();
        let later = ahead.iter().filter_map(|record| record.tree.as_deref());
        let has_lemmas = count > 0 && leaves::show_lemmas([first].into_iter().chain(later));
        ahead.append(&mut self.ready);
        self.ready = ahead;
        has_lemmas
    }

    fn next_as_written(&mut self, lines: &mut Lines) -> Option<Record> {
        while self.ready.is_empty() {
            let line = lines.next()?;
            let text = line.text().trim();
            if line.checked().is_ok() && (text.is_empty() || is_comment(text)) {
                continue;
            }
            if self.has_block_comments && (text.starts_with("/*") || text.starts_with("/~*")) {
                skip_comment(line, lines);
                continue;
            }
            let square = without_prefix(text, b'[').1.starts_with('[');
            let pair = if square { SQUARE } else { ROUND };
            let first = Outline::of(&line, pair);
            let prose = first.opens.is_none() && first.balance == 0 && !text.contains("))");
            if prose && line.checked().is_ok() {
                lines.note(line.number, &format!("skipped {}, which is not a tree", quoted(text)));
                continue;
            }
            let block = self.gather(line, &first, lines, pair);
            self.one_a_line = block.lines.len() == 1;
            let next_line = block.lines.last().map_or(0, |line| line.number) + 1;
            let resume = lines.peek(0).map(|_| next_line);
            let record = block.record(lines, |block| {
                self.ready = trees(block, pair, resume, lines.keep_raw)?;
                Ok(self.ready.pop_front().unwrap_or_default())
            });
            self.ready.push_front(record);
        }
        self.ready.pop_front()
    }

    /// The lines of the tree that `line` starts.
    fn gather(&self, line: Line, first: &Outline, lines: &mut Lines, pair: Pair) -> Block {
        let mut block = Block::from(line);
        let (mut depth, mut indented) = (first.balance, false);
        loop {
            let more = if depth > 0 {
                self.continuation(first, depth, indented, lines, pair)
            } else {
                leftovers(first, depth, lines, pair)
            };
            if more == 0 {
                return block;
            }
            for _ in 0..more {
                let Some(line) = lines.next() else { return block };
                let outline = Outline::of(&line, pair);
                depth += outline.balance;
                indented |= !outline.ignored && outline.indent > first.indent;
                block.push(line, lines);
            }
        }
    }

    /// How many of the next lines belong to a tree that is still open.
    fn continuation(
        &self,
        first: &Outline,
        mut depth: isize,
        indented: bool,
        lines: &mut Lines,
        pair: Pair,
    ) -> usize {
        let (mut doubted, mut twin) = (false, false);
        for count in 1..=LOOK_AHEAD {
            let Some(next) = lines.peek(count - 1).map(|line| Outline::of(line, pair)) else {
                break;
            };
            if next.ignored {
                continue;
            }
            let outdented = next.opens.is_some() && next.indent <= first.indent;
            let wrapped = next.opens.as_ref().is_some_and(|name| label::is_wrapper(name));
            if outdented && (indented || (wrapped && (first.ends_closed || count > 1))) {
                break;
            } else if !outdented && !doubted {
                return count;
            }
            // Either the tree is not indented, or it lacks a bracket and the next has begun.
            doubted = true;
            depth += next.balance;
            let alike = outdented && next.opens == first.opens;
            twin |= alike && next.balance == 0 && self.one_a_line;
            if depth <= 0 {
                return if first.ends_closed && (alike || twin) { 0 } else { count };
            }
        }
        0
    }
}

fn skip_comment(first: Line, lines: &mut Lines) {
    let number = first.number;
    let mut all = std::iter::once(first).chain(std::iter::from_fn(|| lines.next()));
    if !all.any(|line| line.text().contains("*/") || line.text().contains("*~/")) {
        lines.note(number, "this comment is never closed, so the rest was skipped");
    }
}

/// The one tree that these lines hold.
pub fn tree_from_block(block: &[Line]) -> Result<Tree> {
    let mut found =
        trees(block, ROUND, None, false).map_err(|error| error.at_line(block[0].number))?;
    let record = found.pop_front().unwrap_or_default();
    match (record.error(), record.tree) {
        (None, Some(tree)) if found.is_empty() => Ok(std::sync::Arc::unwrap_or_clone(tree)),
        (error, _) => {
            Err(error
                .unwrap_or_else(|| Error::format("this is not one tree; correct its brackets")))
        }
    }
}

/// How many of the next lines are the rest of a tree that a surplus bracket closed too soon.
fn leftovers(first: &Outline, mut depth: isize, lines: &mut Lines, pair: Pair) -> usize {
    let mut count = 0;
    while let Some(line) = lines.peek(count).filter(|_| count < LOOK_AHEAD) {
        if first.indent == 0 && line.whole.as_bytes()[0] == pair.0 {
            break;
        }
        let next = Outline::of(line, pair);
        let wrapped = next.opens.as_ref().is_some_and(|name| label::is_wrapper(name));
        if next.ignored || wrapped || (next.indent <= first.indent && !next.closes_first) {
            break;
        }
        depth += next.balance;
        count += 1;
    }
    if depth < 0 { count } else { 0 }
}

/// The trees of a block. If its brackets do not balance, it is one faulty record.
fn trees(
    block: &[Line],
    pair: Pair,
    resume: Option<usize>,
    keep_raw: bool,
) -> Result<VecDeque<Record>> {
    let whole = match block {
        [line] => escaped(line.text()),
        _ => {
            let kept = |line: &Line| {
                if Outline::of(line, pair).ignored {
                    "".into()
                } else {
                    escaped(line.text()).into_owned()
                }
            };
            block.iter().map(kept).collect::<Vec<_>>().join("\n").into()
        }
    };
    check_balance(&whole, pair, block[0].number).map_err(|cause| {
        let next = resume.map(|line| format!("; skipped it and went on at line {line}"));
        Error::format(format!("{cause}{}", next.unwrap_or_default()))
    })?;
    let (prefix, mut rest) = without_prefix(whole.trim_start(), pair.0);
    let mut records = VecDeque::with_capacity(1);
    let mut line = block[0].number;
    while !rest.is_empty() {
        if rest.as_bytes()[0] != pair.0 {
            if !records.is_empty() && is_comment(rest) {
                rest = rest.split_once('\n').map_or("", |(_, next)| next.trim_start());
                continue;
            }
            let cause =
                format!("{} stands outside the tree; put it inside or remove it", quoted(rest));
            return Err(Error::format(cause));
        }
        let (tree, after) = parse(rest, pair);
        let (probability, after) =
            printed_probability(after).map_or((None, after), |(p, rest)| (Some(p), rest));
        let source = &rest[..rest.len() - after.len()];
        let tree = if pair == SQUARE { tree.and_then(leaves::with_traces) } else { tree };
        let tree = tree.and_then(|tree| match source.as_bytes() {
            bytes if FEATURES.find(bytes).is_some() => leaves::with_features(&tree),
            bytes if DISFLUENCY.find(bytes).is_some() => leaves::with_silent_marks(&tree),
            _ => Ok(tree),
        });
        let mut record = tree.map_or_else(Record::from, tree_record);
        (record.meta.line, record.meta.logprob) = (Some(line), probability.map(f64::ln));
        // A tree that shares its lines keeps only its own part of them.
        record.raw = (keep_raw && !(records.is_empty() && after.is_empty()))
            .then(|| format!("{}\n", source.trim_end()).into());
        records.push_back(record);
        line += memchr::memchr_iter(b'\n', source.as_bytes()).count();
        rest = after;
    }
    if let (Some(prefix), Some(Record { meta, .. })) = (prefix, records.front_mut()) {
        match prefix.parse::<f64>() {
            Ok(score) if prefix.starts_with(['-', '0']) && score <= 0.0 => {
                meta.logprob = Some(score)
            }
            _ => meta.id = Some(prefix.trim_end_matches(['.', ':']).into()),
        }
    }
    Ok(records)
}

pub fn tree_record(tree: Tree) -> Record {
    let unparsed = tree.text(NodeId::TOP) == label::NO_PARSE;
    let mut record = Record::from(tree);
    if unparsed {
        record.fail(Error::new(Kind::NoParse, "this sentence has no parse; it keeps its place"));
    }
    record
}

fn check_balance(text: &str, (open, close): Pair, first_line: usize) -> Result<(), String> {
    let mut depth = 0isize;
    for (at, &byte) in text.as_bytes().iter().enumerate() {
        depth += isize::from(byte == open) - isize::from(byte == close);
        if depth < 0 {
            let (before, close) = (&text[..at], close as char);
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
            let line = first_line + before.matches('\n').count();
            let hint =
                if before.contains("\\)") { " (write a \")\" in a word as -RRB-)" } else { "" };
            return Err(format!(
                "this tree has a surplus \"{close}\" at line {line}, column {column}{hint}"
            ));
        }
    }
    match depth {
        0 => Ok(()),
        1 => Err(format!("this tree lacks one \"{}\"", close as char)),
        _ => Err(format!("this tree lacks {depth} \"{}\"", close as char)),
    }
}
