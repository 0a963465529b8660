//! A CoNLL-U sentence in the top label of its tree, as `ROOT-CONLLU1-Z...`. To other tools that
//! is a wrapper with two function tags.

use std::io::{Read, Write};

use data_encoding::BASE32_NOPAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::merge_arcs::merge;
use crate::format::brackets::{self, Style};
use crate::format::{CONLLU, ReadOptions, Reader, conll};
use crate::sentence::{DependencyTree, NodeId, Tree, Word};
use crate::{Error, Result};

const MARK: &str = "-CONLLU";

pub fn carry_arcs(arcs: &DependencyTree, tree: &Tree) -> Result<Tree> {
    let mut text = format!("{}\n", arcs.scheme.replace('\n', " "));
    brackets::write(tree, NodeId::TOP, Style::Line, &mut text);
    text.push('\n');
    let mut exact = arcs.clone();
    exact.verbatim = true;
    conll::write(&exact, &mut text);
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    packer.write_all(text.as_bytes())?;
    // The letter keeps the payload from looking like an index.
    tree.relabeled(
        NodeId::TOP,
        &format!("{}{MARK}1-Z{}", tree.text(NodeId::TOP), BASE32_NOPAD.encode(&packer.finish()?)),
    )
}

/// The tree as it was written, and its arcs.
fn unpack(payload: &str) -> Option<(Tree, DependencyTree)> {
    let packed = BASE32_NOPAD.decode(payload.strip_prefix('Z')?.as_bytes()).ok()?;
    let (mut text, limit) = (String::new(), 4 * ReadOptions::MAX_RECORD_BYTES);
    ZlibDecoder::new(&packed[..]).take(limit as u64).read_to_string(&mut text).ok()?;
    let [scheme, tree, sentence] = text.splitn(3, '\n').collect::<Vec<_>>()[..] else {
        return None;
    };
    let options = ReadOptions {
        format: Some(&CONLLU),
        scheme: Some(scheme.into()),
        max_record_bytes: limit,
        ..ReadOptions::default()
    };
    let arcs = Reader::of_text(sentence.into(), None, options).ok()?.next()?.ok()?.dependencies?;
    let tree = brackets::tree_from_str(tree)
        .ok()
        .filter(|tree| tree.word_nodes().len() == arcs.words().len())?;
    Some((tree, std::sync::Arc::unwrap_or_clone(arcs)))
}

/// The arcs that the tree carries, if it carries any. `convert` takes a tree and a scheme's name.
pub fn restore_arcs(
    tree: &Tree,
    convert: &dyn Fn(&Tree, &str) -> Result<Vec<Word>>,
    notes: &mut Vec<String>,
) -> Result<Option<DependencyTree>> {
    let Some((label, rest)) = tree.text(NodeId::TOP).split_once(MARK) else { return Ok(None) };
    let (version, payload) = rest.split_once('-').unwrap_or((rest, ""));
    if version != "1" {
        return Err(super::newer(version));
    }
    let (old, arcs) = unpack(payload).ok_or_else(|| {
        Error::format("the lossless annotation in this tree's top label is damaged; convert without `lossless`")
    })?;
    let (mut now, mut then) = (String::new(), String::new());
    let tree = tree.relabeled(NodeId::TOP, label)?;
    brackets::write(&tree, NodeId::TOP, Style::Line, &mut now);
    brackets::write(&old, NodeId::TOP, Style::Line, &mut then);
    if now == then {
        return Ok(Some(arcs));
    }
    notes.push("the brackets were edited after `lossless`; the edit wins, and other words keep their annotation".into());
    merge(&arcs, (&old, &convert(&old, &arcs.scheme)?), (&tree, convert(&tree, &arcs.scheme)?))
        .map(Some)
}
