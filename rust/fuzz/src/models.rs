//! The targets for model files. The checksum and the packing stop nearly every changed file, so the
//! input also patches the unpacked sections of the small models under `tests/data`, which are then
//! used.

use std::sync::LazyLock;

use treebridge::convert::{Converter, Library};
use treebridge::format::brackets::tree_from_str;
use treebridge::parse::load;
use treebridge::sentence::{DependencyTree, Sentence};
use treebridge::store::ModelFile;

/// The neural models, and the others.
static MODELS: LazyLock<(Vec<ModelFile>, Vec<ModelFile>)> = LazyLock::new(|| {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let files =
        paths.iter().filter_map(|path| ModelFile::from_bytes(&std::fs::read(path).ok()?).ok());
    files.partition(|file| file.names().contains(&"neural.heads"))
});

fn use_model(bytes: &[u8]) {
    if let Ok(parser) = ModelFile::from_bytes(bytes).and_then(|file| load(&file)) {
        let _ = parser.parse(&Sentence::of(["the", "dogs", "zorp", "."]));
    }
    let tree = tree_from_str("(S (NP dogs) (VP (VBP bark)) (. .))").unwrap();
    if let Ok(converter) = Converter::from_bytes(bytes)
        && let Ok(mut converted) =
            converter.arcs(&[(&tree, None)], &Library::new([], Default::default()), true)
    {
        let words = converted.remove(0).words;
        let heads: Vec<_> = words.iter().map(|word| word.head).collect();
        let _ = converter.tree(&DependencyTree::new(words, "ud").unwrap(), &heads, true);
    }
}

pub fn patch(bytes: &[u8], is_neural: bool) {
    use_model(bytes);
    let [model, section, patches @ ..] = bytes else { return };
    let models = if is_neural { &MODELS.0 } else { &MODELS.1 };
    let mut file = models[usize::from(*model) % models.len()].clone();
    let name = file.names()[usize::from(*section) % file.names().len()].to_owned();
    let (version, mut plain) = file.unpacked(&name).unwrap();
    for &[low, middle, high, byte] in patches.as_chunks().0.iter().take(8) {
        let at = u32::from_le_bytes([low, middle, high, 0]) as usize % plain.len();
        plain[at] = byte;
    }
    file.put_bytes(&name, version, &plain);
    use_model(&file.to_bytes());
}
