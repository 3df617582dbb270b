//! Each construct of the notation, in the file as written and in its RON form.

use residua::{Description, Loader, Options};

use super::trees;
use crate::support::{check_suite, count, folder, load, repository};

/// Trees are compared without their quotes and empty brackets.
#[track_caller]
fn check(text: &str, cases: &[(&str, &[&str])]) {
    let grammar = load("g.gidg", text);
    for grammar in [load("g.ron", &grammar.to_ron()), grammar] {
        for (sentence, expected) in cases {
            let found = trees(&grammar, sentence).into_iter();
            let found: Vec<String> = found
                .map(|it| it.replace('"', "").replace("()", ""))
                .collect();
            assert_eq!(found, *expected, "{sentence}");
        }
    }
}

#[test]
fn words_come_from_terminals_pseudo_terminals_and_actions() {
    check(
        r#"(1) <s> -> (%v% #number# #word#, %v%(@obj@(#word#(@n@(#number#))))) // a comment
           %v% -> "buy" | "look for""#,
        &[
            ("look for 2.5 buy", &["look for(@obj@(buy(@n@(2.5))))"]),
            ("buy two eggs", &[]),
        ],
    );
}

#[test]
fn each_pairing_is_an_analysis_and_a_cycle_is_none() {
    check(
        r#"<s> -> ("v" <a>:1 <a>:2, "v"(@@r@@()), <a>:1(), <a>:2())
           <s> -> ("w" <a>, "w"(), <a>())
           <a> -> ("x", , @@r@@("x"(@@r@@())))
           <a> -> ("y", , @@r@@("y"()))
           <s> -> ("p" "q" <a>:1 <a>:2, "p"(@@r@@(), @c@("q"(@@r@@()))), <a>:1, <a>:2)"#,
        &[
            ("v y x", &["v(@r@(x(@r@(y))))"]),
            ("v y y", &[]),
            ("w x", &[]),
            ("p q y y", &["p(@c@(q(@r@(y))), @r@(y))"; 2]),
        ],
    );
}

#[test]
fn a_fixed_entry_comes_from_exactly_one_part() {
    check(
        r#"<s> -> (<a> <b>, <a>(@r@(<b>())))
           <a> -> ("x" "both", @@and@@("x"(), _ / @pre@("both"())))
           <b> -> ("and" "y" "z", "z"(), @@and@@(_, "y"() / @cc@("and"())))
           <b> -> ("y" "z", "z"(), @@and@@("y"(), _))"#,
        &[
            (
                "x both and y z",
                &["@and@(x, y / @pre@(both), @cc@(and), @r@(z))"],
            ),
            ("x both y z", &[]),
        ],
    );
}

#[test]
fn a_tail_may_be_a_head_too() {
    check(
        r#"<s> -> ("a" "b", "a"(@@r@@()), @@r@@(), @@r@@("b"()))"#,
        &[("a b", &["a(@r@(b))"])],
    );
}

#[test]
fn a_rule_with_no_first_tree_deletes_a_node_without_inputs() {
    check(
        r#"<s> -> ("v" <o>, "v"(@r@(<o>())))
           <s> -> (<o> "w", <o>(@r@("w"())))
           <s> -> ("c" <o>, @and@("c"(), <o>()))
           <o> -> ("o", "o"())
           <o> -> ()"#,
        &[
            ("v", &["v"]),
            ("o w", &["o(@r@(w))"]),
            ("w", &[]),
            ("c o", &["@and@(c, o)"]),
            ("c", &[]),
        ],
    );
}

#[test]
fn twenty_attachable_phrases_are_counted_without_listing_them() {
    let grammar = load(
        "recognised-by-content",
        r#"<q> -> ("who" <np>, <np>(), @@of@@("who"()))
           <np> -> (<np>:1 "in" <np>:2, <np>:1(@mod@(<np>:2(@case@("in"())))))
           <np> -> ("x", "x"())
           <np> -> ("of", "of"(@@of@@()))"#,
    );
    assert_eq!(
        count(&grammar, &format!("who{} of", " x in".repeat(20))),
        6_564_120_420
    );
}

#[test]
fn a_start_category_has_features_and_analyses_show_what_was_written() {
    let text = r#"<s> -> (<np>, <np>())
                  <np>{num: /sg, pl/} -> ("sheep", "sheep"())"#;
    let grammar = load("g.gidg", text);
    for grammar in [load("g.ron", &grammar.to_ron()), grammar] {
        let parse = |start| grammar.parser(&Options::new().start(start))?.parse("sheep");
        let analysis = parse("<np>{num: pl}")
            .unwrap()
            .analyses()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!(analysis.to_string(), "(np{num: pl} sheep)\n\"sheep\"()");
        assert!(!parse("np").unwrap().is_empty());
        assert!(parse("np{num: du}").unwrap().is_empty());
        assert!(
            parse("<nq>")
                .unwrap_err()
                .to_string()
                .contains("no rule defines `<nq>`")
        );
    }
}

#[test]
fn a_caller_registers_an_action() {
    let loader = Loader::new().action("long", |word| word.len() > 3);
    let grammar = loader
        .load_text("g.gidg", "<s> -> (#long#, #long#())")
        .unwrap();
    assert_eq!([count(&grammar, "four"), count(&grammar, "one")], [1, 0]);
}

#[test]
fn categories_are_shared_in_both_directions() {
    let gidg = r#"<s>{n: N} -> (<np>{n: N} "sleep", "sleep"(@@r@@()), @@r@@(<np>()))"#;
    let ud = r#"include "g.gidg". top --> s({n: pl}), "!".
                np({n: pl}) --> "the cats". np({n: sg}) --> "it"."#;
    let files = folder(&[("g.gidg", gidg), ("m.ud", ud)]);
    let grammar = Description::load(files.path().join("m.ud")).unwrap();
    assert_eq!(count(&grammar, "it sleep !"), 0);
    let parse = grammar.parse("the cats sleep !").unwrap();
    let analysis = parse.analyses().next().unwrap().unwrap();
    assert_eq!(
        analysis.tree().to_string(),
        "(top (s{n: pl} (np{n: pl} the cats) sleep) !)"
    );
    assert!(analysis.dependencies().is_none());
}

#[test]
fn romanian_passes_its_suite() {
    let suite = repository().join("descriptions/romanian/suite.txt");
    let grammar = Description::load("romanian").unwrap();
    assert!(grammar.warnings().is_empty());
    check_suite(&grammar, &std::fs::read_to_string(suite).unwrap());
}
