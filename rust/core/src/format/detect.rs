//! Tells the format from the first lines.

use super::brackets::is_comment;
use super::lines::Lines;
use super::{Format, conll, json, tagged, tuples};
use crate::{Error, Result};

/// Whether the line starts a phrase with a phrase inside, which prose such as `(see [1])` does not.
fn starts_tree(text: &str) -> bool {
    let text =
        text.split_once('\t').filter(|(id, _)| !id.contains(' ')).map_or(text, |(_, tree)| tree);
    let Some(open) = text.chars().next().filter(|open| "([".contains(*open)) else { return false };
    let inside = text[1..].trim_start();
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_uppercase() || "-=1".contains(c));
    let label = &inside[..inside.len() - rest.len()];
    let rest = rest.trim_start();
    let labelled =
        |rest: &str| rest.trim_start().starts_with(|c: char| c.is_ascii_uppercase() || c == ')');
    rest.strip_prefix(open).is_some_and(labelled)
        || (rest.is_empty() && matches!(label, "ROOT" | "TOP" | "S"))
}

/// With `expect_text`, anything that is not plainly in another format is running text.
pub fn detect(lines: &mut Lines, expect_text: bool) -> Result<Format> {
    let (mut seen, mut guess, mut previous) = (0, None, String::new());
    for skip in 0..10_000 {
        let Some(line) = lines.peek(skip) else { break };
        let text = line.text().trim();
        // Enough of a line to tell, however long it is.
        let text = &text[..text.floor_char_boundary(4096)];
        if text.is_empty() || (is_comment(text) && !tagged::is_tagged(text)) {
            continue;
        }
        seen += 1;
        let opening = (previous.clone() + text).split_whitespace().take(3).collect::<String>();
        if seen <= 3 && (opening.starts_with("[{") || (previous == "{" && text.starts_with('"'))) {
            let cause = "this JSON is not one object a line; make it so, as `jq -c '.[]'` does";
            return Err(Error::format(cause).at_line(line.number));
        }
        if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            let ours = json::is_sentence(line.text());
            return Ok(if ours { Format::Json } else { Format::Documents });
        } else if conll::is_word_row(text) && (!expect_text || text.contains(['\t', '_'])) {
            return Ok(Format::Conllu);
        } else if starts_tree(text) {
            return Ok(Format::Ptb);
        } else if tuples::has_tuple(text) || tuples::has_tuple(&(previous + text)) {
            return Ok(Format::Tuples);
        } else if tagged::is_tagged(text) {
            return Ok(Format::Tagged);
        } else if text.starts_with(|c: char| c.is_ascii_digit()) && text.matches('\t').count() > 1 {
            guess = guess.or(Some(Format::Conllu));
        } else if text.starts_with(['(', '[']) || text.contains("))") || line.checked().is_err() {
            guess = guess.or(Some(Format::Ptb));
        }
        // A title may come first, but text that only quotes a tree is still text.
        if seen == if expect_text { 2 } else { 20 } {
            break;
        }
        previous = text.into();
    }
    match guess {
        _ if expect_text => Ok(Format::Text),
        Some(format) => Ok(format),
        None if seen == 0 => Ok(Format::Ptb),
        None => Err(Error::format(
            "this is not brackets, CoNLL, tuples or our JSON; parse plain text with `treebridge \
             parse`, or name the format with --from",
        )),
    }
}
