#![no_main]

use treebridge::format::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| treebridge_fuzz::round_trip(bytes, Format::Conllu));
