//! The files that a TIGER-XML corpus includes, with `<subcorpus external="file:part.xml"/>`.

use std::fs::File;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::error::quoted;
use crate::format::lines::Lines;
use crate::{Error, Result};

/// Opens the part that `lines` refers to, and adds it to `seen`. A document must not make us read
/// just any file, so a part lies in its corpus's folder or below, and is read once.
pub fn open(reference: &str, lines: &Lines, seen: &mut Vec<PathBuf>) -> Result<Lines> {
    let refusal = |cause: &str| {
        Error::format(format!("the subcorpus {} cannot be read: {cause}", quoted(reference)))
    };
    let corpus = lines.file.as_deref().ok_or_else(|| refusal("give the corpus as a file"))?;
    let name = percent_decode_str(reference.strip_prefix("file:").unwrap_or(reference));
    let name = name.decode_utf8_lossy();
    let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if !Path::new(&*name).components().all(is_plain) || name.contains(':') {
        return Err(refusal("put it in the corpus's folder, and name it as file:NAME"));
    }
    let path = Path::new(corpus).with_file_name(&*name);
    let failed = |error: std::io::Error| refusal(&format!("{error}; put it beside the corpus"));
    let own = path.canonicalize().map_err(failed)?;
    if seen.contains(&own) || Path::new(corpus).canonicalize().is_ok_and(|corpus| corpus == own) {
        return Err(refusal("it is included already; remove this element"));
    } else if !own.is_file() {
        return Err(refusal("it is no regular file; name one"));
    }
    seen.push(own);
    let file = Box::new(File::open(&path).map_err(failed)?);
    let mut part = Lines::open(file, lines.max_bytes, lines.given_encoding)
        .map_err(|error| refusal(&error.cause))?;
    (part.file, part.keep_raw) = (Some(path.to_string_lossy().into()), lines.keep_raw);
    Ok(part)
}
