//! Dependency unification grammars.

mod generated;

use residua::Description;

use crate::support::{check_suite, count, folder, load, repository, run, texts};

fn trees(grammar: &Description, sentence: &str) -> Vec<String> {
    let analyses = grammar.parse(sentence).unwrap().analyses();
    let mut trees: Vec<String> = analyses
        .map(|one| one.unwrap().dependencies().unwrap().to_string())
        .collect();
    trees.sort();
    trees
}

/// The line and message of each error.
fn errors(text: &str) -> Vec<(usize, String)> {
    let error = Description::from_text("bad.dug", text).unwrap_err();
    let diagnostics = error.diagnostics().iter();
    diagnostics
        .map(|one| (one.place.as_ref().unwrap().line, one.to_string()))
        .collect()
}

#[test]
fn latin_passes_its_suite_and_so_does_its_ron_form() {
    let latin = Description::load("latin").unwrap();
    let suite = std::fs::read_to_string(repository().join("descriptions/latin/suite.txt")).unwrap();
    let ron = load("latin.ron", &latin.to_ron());
    check_suite(&latin, &suite);
    check_suite(&ron, &suite);
    let split = "magnam puella rosam amat";
    assert_eq!(
        trees(&latin, split),
        [r#""amat"(@obj@("rosam"(@amod@("magnam"()))), @nsubj@("puella"()))"#]
    );
    assert_eq!(trees(&ron, split), trees(&latin, split));
}

#[test]
fn features_of_a_lexeme_reach_the_head_of_its_rule() {
    let grammar = load(
        "gulp.dug",
        "s(M) :> w(_, cat:verb..sem:M).
         w(_, cat:verb..num:N..sem:subject:S) :> w(_, cat:noun..num:N..sem:S).
         w(_, cat:noun) :> [].
         lexeme(hoots, w(hoot, cat:verb..num:sg..sem:act:hoot)).
         lexeme(owl, w(owl, cat:noun..num:sg..sem:owl)).
         lexeme(owls, w(owl, cat:noun..num:pl..sem:owl)).",
    );
    let analysis = grammar
        .parse("hoots owl")
        .unwrap()
        .analyses()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(
        analysis.category().to_string(),
        "s({act: hoot, subject: owl})"
    );
    assert!(
        analysis
            .dependencies()
            .unwrap()
            .to_conllu()
            .contains("1\thoots\thoot\t")
    );
    assert_eq!(count(&grammar, "hoots owls"), 0);
}

#[test]
fn a_token_with_a_lexeme_has_no_other_term_and_an_unspelt_one_is_unknown() {
    let grammar = load(
        "words.dug",
        "s :> w(_, noun).\nw(owl, _) :> [].\nw(hoot, _) :> [].\nlexeme(hoot, w(hoot, verb)).",
    );
    assert_eq!([count(&grammar, "owl"), count(&grammar, "hoot")], [1, 0]);
    assert_eq!(
        grammar.parse("noun").unwrap().unknown_words()[0].word,
        "noun"
    );
}

#[test]
fn lexemes_can_be_computed() {
    let grammar = load(
        "computed.dug",
        "s :> w(_, noun(pl)).
         w(_, noun(_)) :> [].
         lexeme(Form, w(Stem, noun(pl))) :- member(Stem, [owl, cat]), atom_concat(Stem, s, Form).",
    );
    assert_eq!(
        ["owls", "cats", "dogs"].map(|word| count(&grammar, word)),
        [1, 1, 0]
    );
}

#[test]
fn phrase_rules_and_dependency_rules_call_each_other() {
    let grammar = load(
        "mixed.dug",
        "s :> v(_).
         v(sleeps) :> n(_) as subj, ? ==> place as loc.
         place --> [in], n(_).
         n(owl) :> ? d(_).
         n(barn) :> ? d(_).
         d(the) :> [].",
    );
    let expected = r#""sleeps"(@loc@("in"(@dep@("barn"(@dep@("the"()))))), @subj@("owl"()))"#;
    assert_eq!(trees(&grammar, "in the barn sleeps owl"), [expected]);
    assert_eq!(count(&grammar, "barn sleeps in"), 0);
    // A phrase rule keeps its words together.
    assert_eq!(trees(&grammar, "in barn sleeps owl the").len(), 1);
}

#[test]
fn a_ron_description_shares_its_lexicon_and_types() {
    let description = r#"(
        version: 1,
        includes: ["rules.dug"],
        settings: (start: "s"),
        types: ["animal", "bird < animal", "food"],
        entries: {"barn owl": "lexeme(w(owl, bird{}))", "bread": "lexeme(w(bread, food{}))"},
    )"#;
    let rules =
        "s :> v(_).\nv(eats) :> w(_, animal{}) as subj, w(_, food{}) as obj.\nw(_, _) :> [].";
    let files = folder(&[("all.ron", description), ("rules.dug", rules)]);
    let done = run(
        files.path(),
        &[
            "parse",
            "all.ron",
            "--format",
            "tree",
            "bread eats barn owl",
        ],
        "",
    );
    assert_eq!(
        done.stdout.trim(),
        r#""eats"(@obj@("bread"()), @subj@("barn owl"()))"#,
        "{}",
        done.stderr
    );
}

#[test]
fn self_in_a_quasi_non_terminal_is_the_word_that_refers_to_it() {
    let grammar = load(
        "order.dug",
        "s :> v(_).
         v(sees) :> ==> svo, ? a(_).
         svo :> n(_) as subj, self, n(_) as obj.
         n(ada) :> [].  n(owls) :> [].  a(often) :> [].",
    );
    let counts = [
        "ada sees owls",
        "often ada sees owls",
        "ada often sees owls",
        "sees ada owls",
    ];
    assert_eq!(
        counts.map(|sentence| count(&grammar, sentence)),
        [1, 1, 0, 0]
    );
    assert_eq!(
        trees(&grammar, "owls sees ada"),
        [r#""sees"(@subj@("owls"()), @obj@("ada"()))"#]
    );
}

#[test]
fn a_sentence_longer_than_a_machine_word_parses() {
    let rule = |n| format!("n(n{n}) :> ? a(a{n}), ? n(n{}).\na(a{n}) :> [].\n", n + 1);
    let grammar = load(
        "long.dug",
        &format!("s :> n(n0).\n{}", (0..70).map(rule).collect::<String>()),
    );
    let words: Vec<String> = (0..140)
        .map(|i| i * 37 % 140)
        .map(|i| format!("{}{}", ["n", "a"][i % 2], i / 2))
        .collect();
    assert_eq!(count(&grammar, &words.join(" ")), 1);
    assert_eq!(trees(&grammar, &words.join(" ")).len(), 1);
    assert_eq!(count(&grammar, &format!("{} a3", words.join(" "))), 0);
}

#[test]
fn a_goal_can_call_the_grammar() {
    let grammar = load("call.dug", "s :> v(_).\nv(hoots) :> n(_).\nn(owl) :> [].");
    assert_eq!(
        texts(grammar.solve("phrase(s, [owl, hoots, x], Rest)")),
        ["Rest = [x]"]
    );
    let waiting = grammar
        .solve("phrase(s, Words)")
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    assert!(waiting.is_partial());
    assert_eq!(
        texts(waiting.constrain("Words = [hoots, owl]")),
        ["Words = [hoots, owl]"]
    );
}

#[test]
fn each_fault_names_its_line() {
    let faults = [
        (
            "s :> n(_).\nn(yawns) :> ==> n(slepes).\nn(sleeps) :> [].",
            "did you mean `sleeps`",
        ),
        (
            "s :> n(_).\nn(a) :> ==> transitve.\ntransitive :> n(_).",
            "did you mean `transitive`",
        ),
        ("s :> n(_).\nn(a) :> m(_, _).", "`m/2` is not defined"),
        (
            "s :> n(_).\nn(a) :> ==> n(b).\nn(b) :> ? n(a), ==> n(a).",
            "cycle",
        ),
        ("s :> n(_).\nn(a) :> self, self.", "`self` can stand once"),
        ("s :> n(_).\nn(a) :> ? self.", "`self` can stand once"),
        (
            "s :> n(_).\nn(a) :> self, ==> n(b).\nn(b) :> self.",
            "both have `self`",
        ),
        ("n(a) :> n(b).\ns :> self.", "is no word"),
        ("s :> n(_).\nn(a) :> X.", "must be a word term"),
        ("s :> n(_).\nn(a), n(b) :> [].", "the head of a rule"),
        ("s :> n(_).\nn(a) :> n(_) n(_).", "expected"),
    ];
    for (text, expected) in faults {
        let [(line, message)] = &errors(text)[..] else {
            panic!("{text}: {:?}", errors(text))
        };
        assert!(*line == 2 && message.contains(expected), "{message}");
    }
}

#[test]
fn a_reference_may_recur_if_it_takes_a_word_each_time() {
    let grammar = load(
        "list.dug",
        "s :> v(_).\nv(go) :> ==> more.\nmore :> [].\nmore :> a(_), ==> more.\na(on) :> [].",
    );
    assert_eq!(count(&grammar, "on go on"), 2);
}
