//! Bad input gives status 2, a place, the source line and a likely correction.

use super::{assert_says, residua, with_files};

#[test]
fn a_fault_in_a_file_has_a_place_and_a_correction() {
    for (text, place, correction) in [
        ("p(a)\nq(b).", "1:5", "full stop"),
        ("p(a b).", "1:5", "comma"),
        ("p([a, b)).", "1:8", "brackets"),
        ("p('a).", "1:3", "not closed"),
        ("s -> \"a\".", "1:3", "`-->`"),
        ("p({f: a, f: b}).", "1:10", "`&`"),
        ("p :- agre. agree.", "1:6", "agree"),
        ("p :- q(a, b). q(a).", "1:6", "q/1"),
        ("p(nuon{}). type noun.", "1:3", "`noun`"),
        ("type noun < wrod. type word.", "1:1", "`word`"),
        ("s --> nuon. noun --> \"a\".", "1:7", "noun"),
        ("set dpeth = 1.", "1:5", "`depth`"),
        ("include \"bad.ud\".", "1:9", "includes itself"),
        ("include \"word.ud\".", "1:9", "words.ud"),
    ] {
        let done = with_files(
            &[("bad.ud", text), ("words.ud", "")],
            "solve -d bad.ud true",
            "",
        );
        let line = text.lines().next().unwrap();
        assert_says(&done, 2, &[&format!("bad.ud:{place}"), line]);
        assert!(
            done.stderr.replace(line, "").contains(correction),
            "{}",
            done.stderr
        );
        assert_eq!(done.stdout, "");
    }
}

#[test]
fn a_fault_in_an_included_file_names_that_file() {
    let files = [("a.ud", "include \"lib/b.ud\"."), ("lib/b.ud", "\np(.")];
    assert_says(
        &with_files(&files, "desugar a.ud", ""),
        2,
        &["lib/b.ud:2:3"],
    );
}

#[test]
fn a_fault_in_an_argument_is_named() {
    for (line, parts) in [
        ("solve 'membr(X, [a])'", &["query:1:1", "member"][..]),
        ("solve 'X = [a' --format json", &["query:1:7"]),
        ("solve true --depth deep", &["--depth", "unbounded"]),
        ("solve true --timeout 0", &["--timeout"]),
        ("parse g.ud --start 'np(X, Y)' Kim", &["start:1:1", "np/1"]),
        ("parse missing.ud Kim", &["missing.ud"]),
        ("parse g.ud --input missing.txt", &["missing.txt"]),
        ("parse g.ud --count --show num Kim", &["--count", "--show"]),
        ("parse g.ud --jobs 0 Kim", &["--jobs"]),
        ("prase g.ud", &["parse"]),
    ] {
        let done = residua(line, "");
        assert_says(&done, 2, parts);
        assert_eq!(done.stdout, "", "{line}");
    }
}
