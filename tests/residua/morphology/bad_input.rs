//! Each mistake is reported once, at its place.

use residua::Description;

use super::with_fields;

const VERB: &str =
    r#"paradigms: {"verb": (category: "v", parts: ["past"], cells: {"PST": "{past}"})}"#;

/// `fields` has `^` before the place of its one error.
#[track_caller]
fn check(fields: &str, expected: &str) {
    let text = with_fields(fields);
    let before = text.split_once('^').unwrap().0;
    let place = (
        before.lines().count(),
        before.lines().last().unwrap().chars().count() + 1,
    );
    let error = Description::from_text("bad.ron", &text.replace('^', "")).unwrap_err();
    let [fault] = error.diagnostics() else {
        panic!("{error}")
    };
    let found = fault.place.as_ref().unwrap();
    assert_eq!((found.line, found.column), place, "{error}");
    assert!(error.to_string().contains(expected), "{error}");
}

#[test]
fn entries() {
    for (lemma, expected) in [
        (r#""go": "^verv(went)""#, "did you mean `verb`?"),
        (r#""go": "^verb""#, "`go` lacks its principal part `past`"),
        (r#""go": "verb(went, ^gone)""#, "the entry is `verb(past)`"),
        (r#""go": "verb(^pasts = went)""#, "did you mean `past`?"),
        (r#""go": "verb(went^""#, "expected `)`"),
        (r#""go": "verb(^{past}s)""#, "is made from itself"),
        (
            r#""go": "verb(w\u{e9}nt): ^nothing""#,
            "`nothing/0` is not defined",
        ),
        (r#""^[go on": "verb(went)""#, "not closed"),
        (r#""up|^": "verb(went)""#, "expected one word"),
        (r#""go": "verb(a)", ^"go": "verb(b)""#, "given twice"),
    ] {
        check(&format!("{VERB},\nlemmas: {{{lemma}}}"), expected);
    }
}

#[test]
fn paradigms() {
    for (paradigms, expected) in [
        (r#""p": (inherits: "^p")"#, "`p` inherits from itself"),
        (
            r#""p": (inherits: "q"), "q": (inherits: ["^p"])"#,
            "`q` inherits from itself",
        ),
        (
            r#""p": (inherits: "^bsae"), "base": ()"#,
            "did you mean `base`?",
        ),
        (r#""p": (^cels: {})"#, "did you mean `cells`?"),
        (r#""p": (category: "^v(X)")"#, "a plain name"),
        (
            r#""p": (category: "v", cells: {"A": "^{stme}"}, stems: {"stem": "~"})"#,
            "did you mean `stem`?",
        ),
        (
            r#""p": (category: "v", cells: {"A": "{lemma|^umlaut}"})"#,
            "no change `umlaut`",
        ),
        (
            r#""p": (category: "v", cells: {"A": "~^{lemma"})"#,
            "not closed",
        ),
        (
            r#""p": (category: "v", cells: {"A": "~: p(^"})"#,
            "expected",
        ),
        (
            r#""p": (category: "v", cells: {"A": "^{s}{s}{s}{s}"}, stems: {"s": "a/b/c"})"#,
            "too many forms",
        ),
    ] {
        let lemmas = if expected.contains("`cells`") {
            ""
        } else {
            r#""a": "p", "b": "p""#
        };
        check(
            &format!("paradigms: {{{paradigms}}},\nlemmas: {{{lemmas}}}"),
            expected,
        );
    }
    check(
        r#"paradigms: {"p": ()}, lemmas: {"a": "^p"}"#,
        "has no category",
    );
}

#[test]
fn rules_and_patterns() {
    for (fields, expected) in [
        (r#"spelling: ["^a -> aa"]"#, "feeds itself"),
        (r#"spelling: ["^0 -> e / _ s"]"#, "feeds itself"),
        (r#"spelling: ["^a -> a"]"#, "feeds itself"),
        (r#"spelling: ["^a => b"]"#, "no `->`"),
        (r#"spelling: ["a -> b /^ c"]"#, "no `_`"),
        (r#"spelling: ["a -> b / (c^ _"]"#, "expected `)`"),
        (
            r#"spelling: ["<^vowle> -> b"], patterns: {"vowel": "a"}"#,
            "did you mean `vowel`?",
        ),
        (r#"patterns: {"a": "<b>", "b": "^x<a>"}"#, "contains itself"),
        (r#"open: {"[a-z^": "w"}"#, "expected `]`"),
        (r#"tokenizer: (capital: ^yes)"#, "`true` or `false`"),
        (r#"tokenizer: (closing: ["^"])"#, "cannot be empty"),
        (
            r#"tokenizer: (optional: ["a b -> ^c d"])"#,
            "cannot hold a space",
        ),
        (
            r#"tokenizer: (optional: ["a b -> c", "^d -> c"])"#,
            "stands for both",
        ),
        (
            r#"entries: {"du": "d"}, tokenizer: (obligatory: ["^de le -> du"])"#,
            "write `de le`",
        ),
    ] {
        check(fields, expected);
    }
}

#[test]
fn a_spelling_rule_may_feed_itself_on_some_words_only() {
    check(
        r#"spelling: ["^(ab|c) -> b&b / _ (x|b)(y|b*z)"], lemmas: {"cbz": "p"},
        paradigms: {"p": (category: "w", cells: {"A": "~"})}"#,
        "feeds itself",
    );
}

#[test]
fn huge_declarations_end_in_an_error() {
    let doubling: String = (0..60)
        .map(|n| format!(r#""p{n}": "<p{0}><p{0}>","#, n + 1))
        .collect();
    for fields in [
        format!(r#"open: {{"{}": "w"}}"#, "(".repeat(100_000)),
        format!(r#"patterns: {{{doubling} "p60": "a"}}"#),
        format!(
            r#"{VERB}, lemmas: {{"a": "verb({})"}}"#,
            "x".repeat(100_000)
        ),
    ] {
        let error = Description::from_text("bad.ron", &with_fields(&fields)).unwrap_err();
        assert!(error.diagnostics()[0].message.contains("too "));
    }
}
