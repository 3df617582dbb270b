//! Each construct, by the forms that it gives.

use super::{described, example, example_text, forms};
use crate::support::{folder, run};

#[test]
fn spelling_rules_apply_at_boundaries() {
    let english = example("english");
    for (lemma, entry, expected) in [
        ("try", "verb", "try, try, tries, tried, trying, tried"),
        ("play", "verb", "play, play, plays, played, playing, played"),
        (
            "wish",
            "verb",
            "wish, wish, wishes, wished, wishing, wished",
        ),
        ("hope", "verb", "hope, hope, hopes, hoped, hoping, hoped"),
        ("hop", "doubling", "hop, hop, hops, hopped, hopping, hopped"),
    ] {
        assert_eq!(forms(&english, lemma, entry, ""), expected);
    }
    let french = example("french");
    assert_eq!(forms(&french, "placer", "er", ""), "place, place, plaçons");
    assert_eq!(forms(&french, "nager", "er", "PL"), "nageons");
}

#[test]
fn a_change_takes_the_last_and_longest_match() {
    let german = example("german");
    for (lemma, plural) in [
        ("Haus", "Häuser"),
        ("Gasthaus", "Gasthäuser"),
        ("Hausbuch", "Hausbücher"),
        ("Amt", "Ämter"),
        ("Kind", "Kinder"),
    ] {
        assert_eq!(forms(&german, lemma, "noun_er", "NOM;PL"), plural);
    }
    assert_eq!(
        forms(&example("french"), "répéter", "lever", "1"),
        "répète, répétons"
    );
}

#[test]
fn principal_parts_come_in_order_by_name_or_by_default() {
    let english = example("english");
    for (entry, expected) in [
        ("verb(a, b)", "a, b"),
        ("verb(a)", "a, a"),
        ("verb(_, ~n)", "showed, shown"),
        ("verb(participle = ~n/{past})", "showed, shown, showed"),
        ("verb(-)", ""),
    ] {
        assert_eq!(forms(&english, "show", entry, "PST"), expected);
    }
}

#[test]
fn irregular_forms_block_regular_ones_and_cells_can_be_empty() {
    let english = example("english");
    assert_eq!(
        forms(
            &english,
            "be",
            "verb(V;PRS = are, SG = is, PRS;V.PTCP = being)",
            "PRS"
        ),
        "are, is, being"
    );
    assert_eq!(forms(&english, "ox", "noun(PL = ~+s)", "PL"), "oxs");
    assert_eq!(forms(&english, "news", "noun(PL = -)", ""), "news");
    assert_eq!(
        forms(&english, "must", "verb(* = -, V;PRS = ~)", ""),
        "must"
    );
    assert!(english.analyse_word("flied").is_empty());
    assert_eq!(english.analyse_word("flew")[0].lemma, "fly");
}

#[test]
fn prefixes_separate_and_take_infixes() {
    let german = example("german");
    for (lemma, expected) in [
        ("reden", "reden, redet, redete, geredet"),
        ("ver=kaufen", "verkaufen, verkauft, verkaufte, verkauft"),
        ("=studieren", "studieren, studiert, studierte, studiert"),
        (
            "vor|be=reiten",
            "vorbereiten, vorzubereiten, bereitet vor, vorbereitet, bereitete vor, vorbereitete, vorbereitet",
        ),
        (
            "ein|kaufen",
            "einkaufen, einzukaufen, kauft ein, einkauft, kaufte ein, einkaufte, eingekauft",
        ),
    ] {
        assert_eq!(forms(&german, lemma, "weak", ""), expected);
    }
    for form in ["fängt", "fängt an", "anfängt", "anzufangen"] {
        assert_eq!(german.analyse_word(form)[0].lemma, "anfangen");
    }
}

#[test]
fn one_word_of_several_inflects() {
    let english = example("english");
    assert_eq!(forms(&english, "ice lolly", "noun", "PL"), "ice lollies");
    assert_eq!(
        forms(&english, "[mother]-in-law", "noun", "PL"),
        "mothers-in-law"
    );
    assert_eq!(
        forms(&english, "big [man] of war", "noun(men)", "PL"),
        "big men of war"
    );
    assert_eq!(forms(&english, "A+", "noun", "PL"), "A+s");
}

#[test]
fn later_parents_win_and_spelling_runs_from_child_to_parent() {
    let paradigms = described(
        r#"spelling: ["c -> d"],
        paradigms: {
            "child": (inherits: ["left", "right"], cells: {"TWO;X": "-"}, spelling: ["a -> b"]),
            "left": (category: "w", cells: {"ONE": "~1", "X;TWO": "~2", "THREE": "~3"}),
            "right": (cells: {"ONE": "~i"}, spelling: ["b -> c"]),
        }"#,
    );
    assert_eq!(forms(&paradigms, "a", "child", ""), "di, d3");
    assert_eq!(paradigms.paradigms(), [("child", vec![]), ("left", vec![])]);
}

#[test]
fn patterns_match_what_they_say() {
    for (rule, word, expected) in [
        ("a -> x / # _", "aba", "xba"),
        ("a -> x / _ #", "aba", "abx"),
        ("[b-d] -> x", "abcde", "axxxe"),
        ("[^ax] -> x", "abé", "axx"),
        ("a -> x / _ !b", "abac", "abxc"),
        ("a -> x / _ b*c", "abbcacab", "xbbcxcab"),
        ("ab? -> x", "abab a", "abab x"),
        ("(ab|c) -> x", "abcb", "xxb"),
        ("<upper> -> 0 / . _", "ABC", "A"),
        ("<both> -> x", "a1b", "xb"),
        ("0 -> - / <letter> _ <digit>", "a1b2", "a-1b-2"),
        (r"\? -> \&", "a?", "a&"),
    ] {
        let spelling = described(&format!(
            r#"patterns: {{"both": "<one><digit>", "one": "a"}}, spelling: [{rule:?}],
            paradigms: {{"p": (category: "w", cells: {{"X": "~"}})}}"#
        ));
        assert_eq!(forms(&spelling, word, "p", ""), expected, "{rule}");
    }
}

#[test]
fn the_command_reads_lines_and_says_what_it_does_not_know() {
    let folder = folder(&[("en.ron", example_text("english"))]);
    let morph = |arguments: &[&str], input| {
        let done = run(
            folder.path(),
            &[&["morph", "en.ron"], arguments].concat(),
            input,
        );
        (done.status, done.stdout, done.stderr)
    };
    let (status, out, errors) = morph(&[], "the\nowlz\nguinea pigs\n");
    assert_eq!(
        (status, &*out),
        (1, "the\tthe\tdet\nguinea pigs\tguinea pig\tN;PL\n")
    );
    assert!(
        errors.contains("unknown word `owlz`; did you mean `owl"),
        "{errors}"
    );
    let (status, out, errors) = morph(
        &["--inflect", "--tags", "PL"],
        "x\tnuon\nman\tnoun(men)\nowl\n",
    );
    assert_eq!((status, &*out), (2, "man\tmen\tN;PL\nowl\towls\tN;PL\n"));
    assert!(errors.contains("did you mean `noun`?"), "{errors}");
    assert!(
        morph(&["--inflect", "went"], "")
            .2
            .contains("did you mean `go`?")
    );
    assert!(
        morph(&["--paradigms"], "")
            .1
            .starts_with("noun(plural)\nverb(past, participle)\n")
    );
}
