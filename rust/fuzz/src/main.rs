#![no_main]
//! Every fuzz target, in one program so that it is linked once. `FUZZ_TARGET` chooses: it is one of
//! the names below, or the names of formats with commas between them.

mod models;
mod readers;
mod rules;

use std::sync::LazyLock;

use treebridge::format::Format;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET names a target"));

libfuzzer_sys::fuzz_target!(init: {
    // The neural model's libraries report damage by panicking, and the parser catches that. The
    // fuzzer's own hook would abort first. A panic that is not caught still ends the run.
    if *TARGET == "neural" {
        std::panic::set_hook(Box::new(|_| {}));
    }
}, |bytes: &[u8]| match TARGET.as_str() {
    "grammar" => rules::grammar(&String::from_utf8_lossy(bytes)),
    "head_rules" => rules::head_rules(&String::from_utf8_lossy(bytes)),
    "script" => rules::script(&String::from_utf8_lossy(bytes)),
    "model_file" => models::patch(bytes, false),
    "neural" => models::patch(bytes, true),
    names => {
        readers::read(bytes, None);
        names.split(',').for_each(|name| readers::round_trip(bytes, Format::named(name).unwrap()));
    }
});
