use std::sync::Arc;

use proptest::prelude::*;
use treebridge::lang::en::segment::{LOOKAHEAD, sentences, words};
use treebridge::lang::en::spaces_after;
use treebridge::lang::english_segmenter;
use treebridge::segment::{Judge, one_sentence};
use treebridge::spelling::is_space;
use treebridge::spelling::plain;

fn cut(text: &str) -> String {
    words(text).into_iter().map(|word| &text[word]).collect::<Vec<_>>().join(" ")
}

fn split(text: &str) -> Vec<&str> {
    sentences(text).iter().map(|words| &text[words[0].start..words[words.len() - 1].end]).collect()
}

fn plain_words(text: &str) -> Vec<Vec<String>> {
    let spell = |words: Vec<_>| words.into_iter().map(|word| plain(&text[word]).into()).collect();
    sentences(text).into_iter().map(spell).collect()
}

/// Breaks before one word, and before no other.
struct Before(&'static str);

impl Judge for Before {
    fn break_odds(&self, words: &[&str]) -> Option<Vec<f32>> {
        Some(words.iter().map(|word| if *word == self.0 { 20.0 } else { -20.0 }).collect())
    }
}

#[test]
fn a_judge_decides_doubtful_breaks_and_no_others() {
    let text = "We waited... Perhaps he forgot. It rained.";
    let starts = |word| -> Vec<_> {
        let sentences = english_segmenter(Some(Arc::new(Before(word)))).sentences(text);
        sentences.iter().map(|tokens| &text[tokens[0].bytes.clone()]).collect()
    };
    assert_eq!(starts("Perhaps"), ["We", "Perhaps", "It"]);
    assert_eq!(starts("waited"), ["We", "It"]);
    for (word, list) in
        [("(", "You may not: (a) sing; (b) hum."), ("Sing", "You must: Sing or hum.")]
    {
        assert_eq!(english_segmenter(Some(Arc::new(Before(word)))).sentences(list).len(), 1);
    }
}

#[test]
fn words_follow_the_corpora() {
    for (text, expected) in [
        ("I can't, won't and shouldn't've.", "I ca n't , wo n't and should n't 've ."),
        ("She’s gonna say we cannot", "She ’s gon na say we can not"),
        ("the dogs' O'Neill in the '60s", "the dogs ' O'Neill in the '60s"),
        ("\"(Yes!)\" [sic]", "\" ( Yes ! ) \" [ sic ]"),
        ("a well-known non-profit e-mail", "a well - known non-profit e-mail"),
        ("pre- and post-war, 1914–18", "pre- and post-war , 1914 – 18"),
        ("wait—no--yes… so...", "wait — no -- yes … so ..."),
        ("Prof. J. Lee, Ph.D., e.g. Acme Inc.'s", "Prof. J. Lee , Ph.D. , e.g. Acme Inc. 's"),
        ("$1,200.50, 45%, 10km at 9:30pm", "$ 1,200.50 , 45 % , 10 km at 9:30 pm"),
        ("the 3rd on 1/2/2020 and/or AT&T", "the 3rd on 1/2/2020 and / or AT&T"),
        ("(see https://a.org/b_(c)?d=1).", "( see https://a.org/b_(c)?d=1 ) ."),
        ("<jo.b@mail.example.com>, notes.txt.", "< jo.b@mail.example.com > , notes.txt ."),
        ("call 555-867-5309 @jo #fun :-)", "call 555-867-5309 @jo #fun :-)"),
        ("up +2.75% (-1,200), −5km, -.5, 3-2", "up +2.75 % ( -1,200 ) , −5 km , -.5 , 3 - 2"),
        ("1e-5 or 6.02E+23, 2+2, +1-555-867-5309", "1e-5 or 6.02E+23 , 2 + 2 , +1-555-867-5309"),
        ("C/C++, C++17, F#, g++ and a+b", "C / C++ , C++17 , F# , g++ and a + b"),
        ("CD4+ cells, Ca2+, Disney+, 20+", "CD4+ cells , Ca2+ , Disney+ , 20 +"),
        ("(.NET), ASP.NET, .gitignore .then", "( .NET ) , ASP.NET , .gitignore . then"),
        ("IL-6-induced PGC-1α, SARS-CoV-2", "IL-6 - induced PGC-1α , SARS-CoV-2"),
        ("TNF-alpha, NF-κB, β-actin, caspase-3", "TNF-alpha , NF-κB , β-actin , caspase-3"),
        ("F-16's US-UK 2-to-1 May-5 noon-5pm", "F-16 's US - UK 2 - to - 1 May - 5 noon - 5 pm"),
        ("550 F.3d 1 (9th Cir. 2008)", "550 F.3d 1 ( 9th Cir. 2008 )"),
        ("its tail, its a cat", "its tail , it s a cat"),
        ("hi👩‍👩‍👧🇫🇷👍🏽cafe\u{301}!", "hi 👩‍👩‍👧 🇫🇷 👍🏽 cafe\u{301} !"),
        ("\u{feff}a\u{a0}b\u{200b}c soft\u{ad}ly", "a b c soft\u{ad}ly"),
    ] {
        assert_eq!(cut(text), expected);
    }
}

#[test]
fn plain_text_is_split_where_a_reader_would() {
    for expected in [
        &["Miners dug coal.", "They sent it by rail."][..],
        &["Mrs. Jones came at 9 a.m.", "She sat.", "So did I.", "Bob stood."],
        &["the cat slept.", "did it dream?", "mr. lee woke at 6 a.m.", "he fed it."],
        &["\"Who?\" Ann asked.", "\"Run!\" he cried.", "She said, \"No.\"", "Tom left."],
        &["The U.S. Navy met J. R. Ewing on Jan. 5.", "See Fig. 2 for more."],
        &["Last week Sue won.", "In Rome I ate.", "Ford CEO Jim Farley spoke."],
        &["We watched The Third Man.", "It needs vitamin D.", "The sun helps."],
        &["It fails under Fed. R. Evid. 403.", "See 42 Cal. App. 4th 12.", "We reverse."],
        &["It is in Proc. Natl. Acad. Sci. USA and J. Neurochem. 12.", "Few read it."],
        &["It appeared in Phys. Rev. Lett.", "The rest did not."],
        &["Rates were cut by the Fed.", "Banks rose.", "I met J. Okafor.", "Ann left."],
        &["She was born in 1950.[3][4]", "Tom was shown.¹⁴", "Ann came later."],
        &["THE SHIP SANK.", "WE SWAM TO THE SHORE."],
        &["Early life", "She was born in a small town in 1931."],
    ] {
        assert_eq!(split(&expected.join(" ")), expected);
    }
}

#[test]
fn a_word_that_a_line_breaks_is_whole_and_keeps_its_place() {
    let segmenter = english_segmenter(Some(Arc::new(Before(""))));
    for (text, expected) in [
        ("the com-\nmittee's im-\r\n  provement", "the committee 's improvement"),
        ("an in-\nfringe-\nment, soft\u{ad}\nware", "an infringement , software"),
        ("well-\nknown non-\nsmoker Anglo-\nSaxon", "well - known non-smoker Anglo - Saxon"),
        ("pre-\nand post-war IL-\n6, twenty-\nfive", "pre- and post-war IL-6 , twenty - five"),
        ("GOVERN-\nMENT 1914-\n18 end-\n\ning", "GOVERNMENT 1914 - 18 end - ing"),
    ] {
        assert_eq!(one_sentence(&*segmenter, text).words().join(" "), expected);
    }
    let surface = one_sentence(&*segmenter, "We ap-\nprove it").meta.surface.unwrap();
    assert_eq!(surface.text, "We approve it");
    assert_eq!(surface.offsets(), [(0, 2), (3, 12), (13, 15)]);
}

#[test]
fn a_ligature_is_its_letters() {
    assert_eq!(
        ["staﬀ", "conﬁrm", "ﬂaw", "oﬃce"].map(plain),
        ["staff", "confirm", "flaw", "office"]
    );
}

#[test]
fn only_a_blank_line_ends_a_sentence() {
    for blank in ["\n\n", "\r\n\r\n", "\r\r", "\n \t\n", "\u{2029}"] {
        assert_eq!(split(&format!("one of{blank}the two")), ["one of", "the two"]);
    }
    assert_eq!(split("one of\r\nthe two").len(), 1);
    assert!(split(" \n\u{feff}").is_empty());
}

#[test]
fn long_runs_take_linear_time() {
    for unit in
        ["a.", "a-", "a@", "'", "(", "1,", "www.", "🇫", "\u{301}", "A ", "a'", "non-", "A1-", "Q+"]
    {
        let text = unit.repeat(100_000);
        let length: usize = sentences(&text).iter().flatten().map(|word| word.len()).sum();
        assert_eq!(length, text.replace(' ', "").len());
    }
}

#[test]
fn the_detokeniser_undoes_the_tokeniser() {
    for text in [
        "\"I can't,\" she said (twice), \"pay $5 or 10%!\"",
        "The dogs' well-known owner’s gonna say 'no'.",
    ] {
        let words: Vec<_> = words(text).into_iter().map(|word| &text[word]).collect();
        let spaces = spaces_after(&words, &vec!["_"; words.len()]);
        let parts =
            words.into_iter().zip(spaces).flat_map(|(w, space)| [w, if space { " " } else { "" }]);
        assert_eq!(parts.collect::<String>().trim_end(), text);
    }
    assert_eq!(spaces_after(&["a", "-", "b"], &["NN", ":", "NN"]), [true; 3]);
}

fn prose() -> impl Strategy<Value = String> {
    let parts = "The|he|Ann|I|ran|Dr|U.S|etc|n|s|t|5|10|km|non|www|a.com|é|👍|.|.|?|,|:|(|)|@|/\
                 |“|”|’|‘|—|–|…| | | | | | | ";
    let part = prop::sample::select(parts.split('|').collect::<Vec<_>>());
    prop::collection::vec(part, 0..80).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_character_but_space_is_in_one_word(text in prop_oneof![prose(), ".*", "[ -~]*"]) {
        let words = sentences(&text).concat();
        prop_assert!(words.iter().all(|word| !word.is_empty()));
        let spelled: String = words.into_iter().map(|word| &text[word]).collect();
        prop_assert_eq!(spelled, text.replace(is_space, ""));
    }

    #[test]
    fn typographic_marks_act_as_their_plain_twins(text in prose()) {
        let twin = text.replace(['“', '”'], "\"").replace(['‘', '’'], "'");
        let twin = twin.replace('—', "--").replace('–', "-").replace('…', "...");
        prop_assert_eq!(plain_words(&text), plain_words(&twin));
    }

    #[test]
    fn a_line_break_acts_as_a_space(text in prose(), end in "\n|\r|\r\n") {
        let parts: Vec<_> = text.split_whitespace().collect();
        prop_assert_eq!(plain_words(&parts.join(" ")), plain_words(&parts.join(&end)));
    }

    #[test]
    fn text_can_be_split_in_pieces(text in prose(), more in prose()) {
        let whole = format!("{text} {more}");
        let (piece, all) = (sentences(&text), sentences(&whole));
        let mut left: usize = piece.iter().map(Vec::len).sum();
        for (sentence, expected) in piece.iter().zip(&all) {
            left -= sentence.len();
            if left > LOOKAHEAD + 1 {
                prop_assert_eq!(sentence, expected);
            }
        }
        for (number, sentence) in all.iter().enumerate() {
            if whole[..sentence[0].start].ends_with(' ') {
                prop_assert_eq!(split(&whole[sentence[0].start..]), &split(&whole)[number..]);
            }
        }
    }
}
