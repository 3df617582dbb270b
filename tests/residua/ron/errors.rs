//! What is said about a faulty description, and where.

use residua::Description;

use super::assert_reports;

#[track_caller]
fn check_file(text: &str, expected: &[(&str, &str)]) {
    assert_reports(
        &Description::from_text("g.ron", text).unwrap_err(),
        expected,
    );
}

#[track_caller]
fn check(fields: &str, expected: &[(&str, &str)]) {
    check_file(&format!("Description(version: 1,\n{fields}\n)"), expected);
}

#[test]
fn the_version_is_required_and_a_newer_one_is_the_only_error() {
    check_file(
        "// a\nDescription()",
        &[("`version` is missing", "Description")],
    );
    check_file("(version: 0)", &[("from 1", "0")]);
    check_file("(version: \"1\")", &[("from 1", "\"1")]);
    check_file(
        "(later: [(a: 1)], rules: 3, version: 2)",
        &[("newer Residua", "2")],
    );
    check_file("(version: 7, @ new syntax", &[("format version 7", "7")]);
}

#[test]
fn an_error_in_a_string_has_its_exact_place() {
    for string in [
        r#""p :- ä ?here""#,
        r#""p('\"\\\\\t\u{e4}\u{1F600}\x41\xc3\xa4') :- q ?here""#,
        "\"p :-\\n q,\\\n      q,\n  q ?here\"",
        r###"r##"p('"#\\') :- q ?here"##"###,
        "r\"p :-\n  q\n  ?here\"",
    ] {
        check(
            &format!("relations: [/* \" */ {string} // \"\n]"),
            &[("found `?`", "?here")],
        );
    }
}

#[test]
fn every_kind_of_string_has_its_place() {
    check(
        r#"types: ["a {f", "b < {}"]"#,
        &[("`}`", "\", "), ("a type", "{}")],
    );
    check(
        r#"types: ["agr", "b < arg"]"#,
        &[("did you mean `agr`", "b <")],
    );
    check(r#"includes: ["dee"]"#, &[("did you mean `de`", "dee")]);
    check(
        r#"settings: (start: "nq"), rules: ["np --> \"a\", nn"],
           entries: {"a": "n where singulr", "b": "n:  singulr(x)"}, relations: ["singular"]"#,
        &[
            ("`nq/0` is not defined", "nq"),
            ("`nn/0` is not defined", "nn"),
            ("did you mean `singular`", "singulr\""),
            ("`singulr/1`", "singulr(x)"),
        ],
    );
}

#[test]
fn all_faults_of_structure_and_of_notation_are_reported_together() {
    check(
        r#"nmae: "x", settings: (depth: 1.5, cuont: distinct, depth: 1, count: all),
        relations: ["a --> b", 3], rules: {"r": "a :- b", "r": "a --> b c", "n": "@name(m) a --> b"},
        entries: {"a  b": "n(x) y", "a b": "N: x", " ": "n", bare: "n", "c": ["n:", []]},
        relations: []"#,
        &[
            ("did you mean `name`", "nmae"),
            ("whole number", "1.5"),
            ("did you mean `count`", "cuont"),
            ("`depth` is given twice", "depth: 1,"),
            ("`derivations` or `distinct`", "all"),
            ("move it to `rules`", "a --> b"),
            ("expected a string", "3"),
            ("move it to `relations`", "a :- b"),
            ("the rule `r` is given twice", "\"r\": \"a -->"),
            ("found `c`", "c\""),
            ("two names", "@name"),
            ("expected `where`", "y"),
            ("the word `a b` is given twice", "\"a b\""),
            ("before `:`", "N:"),
            ("empty", "\" \""),
            ("found `bare`", "bare"),
            ("found the end", "\", []"),
            ("found a list", "[]"),
            ("it is on line 3 too", "relations"),
        ],
    );
}

#[test]
fn a_lost_type_causes_no_false_errors() {
    let uses = r#"relations: ["p(agr{})"]"#;
    check(
        &format!(r#"type: ["agr"], {uses}"#),
        &[("did you mean `types`", "type")],
    );
    check(
        &format!(r#"types: "agr", {uses}"#),
        &[("expected a list", "\"agr")],
    );
}

#[test]
fn slips_of_ron_get_a_correction() {
    check(r#"rules: ["a --> "b""]"#, &[("r#", "b\"")]);
    check(r#"rules: ["a" "b"]"#, &[("comma missing", "\"b")]);
    check(r#"rules: ["a": "b"]"#, &[("belongs in braces", ":")]);
    check(r#"entries: {"a", "b"}"#, &[("each item is", ",")]);
    check(r#"relations: ["p :- \+ q"]"#, &[("backslash", "\\+")]);
    check("% note", &[("starts with `//`", "%")]);
    check(r#"name: "open"#, &[("not closed", "\"open")]);
    check_file(
        "Solution(version: 1)",
        &[("expected `Description(`", "Solution")],
    );
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for opening in ["[", "(", "{", "Some(", "(a:", "/*"] {
        let text = format!("(version: 1, rules: {}", opening.repeat(100_000));
        assert!(Description::from_text("g.ron", &text).is_err());
    }
    let deep = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
    let text = format!("(version: 1, entries: {{\"w\": \"n({deep})\"}})");
    assert!(
        Description::from_text("g.ron", &text)
            .unwrap()
            .to_ron()
            .contains(&deep)
    );
}

#[test]
fn a_damaged_file_never_panics() {
    let sample = super::reading::SAMPLE;
    for (at, c) in sample.char_indices() {
        assert!(
            sample[at..].trim().is_empty()
                || Description::from_text("g.ron", &sample[..at]).is_err()
        );
        for other in ["", "\"", "\\", "ä", "("] {
            let text = [&sample[..at], other, &sample[at + c.len_utf8()..]].concat();
            if let Err(error) = Description::from_text("g.ron", &text) {
                assert!(!super::reports(&error).is_empty(), "{text}");
            }
        }
    }
}
