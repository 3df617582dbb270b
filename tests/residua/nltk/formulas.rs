//! Lambda expressions, in grammars and in the notation.

use residua::{Description, Value};

use super::{assert_rejected, meanings, shown, solves_as_it_parses};
use crate::support::{count, folder, load, run};

const QUANTIFIERS: &str = r"
S[SEM=<app(?np,?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
NP[SEM=<?det(?n)>] -> Det[SEM=?det] N[SEM=?n]
VP[SEM=<?v(?np)>] -> V[SEM=?v] NP[SEM=?np]
Det[SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'each'
Det[SEM=<\P Q.exists x.(P(x) & Q(x))>] -> 'an'
N[SEM=<owl>] -> 'owl'
V[SEM=<\X x.X(\y.hear(x,y))>] -> 'hears'
";

fn value(text: &str) -> Value {
    let mut solutions = Description::default()
        .solve(&format!("X = {text}"))
        .unwrap();
    solutions.next().unwrap().unwrap().get("X").unwrap()
}

#[test]
fn formulas_print_as_in_nltk() {
    for (written, printed) in [
        ("a and b ^ c or d", "((a & b & c) | d)"),
        ("a & (b & c)", "(a & b & c)"),
        (
            "a implies b => c iff d <=> f",
            "((((a -> b) -> c) <-> d) <-> f)",
        ),
        ("not a | !b <-> -c", "((-a | -b) <-> -c)"),
        ("a == b & c != d", "((a = b) & -(c = d))"),
        ("some x.exist y.see(x)(y) & p", "(exists x y.see(x,y) & p)"),
        ("forall x y.x = y", "all x y.(x = y)"),
        ("iota e.rain(e)", "iota e.rain(e)"),
        (r"\P.\x.P(x)", r"\P x.P(x)"),
        (r"\x.run(x)(kim)", "run(kim)"),
        (r"(\P.P(a,b))(-q)", "(-q(a))(b)"),
        ("all x.\\\n  run(x)", "all x.run(x)"),
    ] {
        assert_eq!(shown(&format!("<{written}>")), printed);
    }
}

#[test]
fn reduction_captures_nothing() {
    assert_eq!(shown(r"<(\y.exists x.see(x,y))(x)>"), "exists y.see(y,x)");
    assert_eq!(shown(r"<\x.((\y x.see(x,y))(x))>"), r"\x y.see(y,x)");
    assert_eq!(
        meanings(QUANTIFIERS, "each owl hears an owl"),
        ["all x.(owl(x) -> exists y.(owl(y) & hear(x,y)))"]
    );
    let grammar = "S[SEM=<all x.?b>] -> B[SEM=?b]\nB[SEM=<run(x)>] -> 'w'";
    assert_eq!(meanings(grammar, "w"), ["all y.run(x)"]);
}

#[test]
fn formulas_unify_whatever_their_bound_variables_are_called() {
    let grammar = r"S -> A[SEM=?s] A[SEM=?s]
        A[SEM=<\x.run(x)>] -> 'x'
        A[SEM=<\y.run(y)>] -> 'y'
        A[SEM=<\y.run(x)>] -> 'free'";
    let description = load("g.fcfg", grammar);
    assert_eq!(["x y", "x free"].map(|s| count(&description, s)), [1, 0]);
}

#[test]
fn an_at_variable_is_new_at_each_use_of_its_rule() {
    let grammar = "S[SEM=<?a & ?b>] -> A[SEM=?a] A[SEM=?b]\nA[SEM=<is(@x,@x)>] -> 'w'";
    assert_eq!(meanings(grammar, "w w"), ["(is(@x,@x) & is(@x2,@x2))"]);
}

#[test]
fn a_hole_that_is_never_filled_leaves_a_partial_analysis() {
    let grammar = r"S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
        V[SEM=<\x.run(x)>] -> 'runs'
        N -> 'it'";
    assert_eq!(meanings(grammar, "it runs"), ["run(?x)"]);
    let parse = load("g.fcfg", grammar).parse("it runs").unwrap();
    assert_eq!(
        parse.analyses().next().unwrap().unwrap().residual().len(),
        1
    );
}

#[test]
fn meanings_do_not_defeat_packing() {
    let grammar = "S[SEM=<and2(?a,?b)>] -> S[SEM=?a] S[SEM=?b]\nS[SEM=<p>] -> 'w'";
    assert_eq!(
        count(&load("g.fcfg", grammar), &"w ".repeat(30)),
        1_002_242_216_651_368
    );
}

#[test]
fn an_endless_reduction_hits_the_limit() {
    for meaning in [r"\P.P(P)", r"\P.more(P(P))", r"\P.P(P,P)"] {
        let grammar = format!("S[SEM=<?a(?a)>] -> A[SEM=?a]\nA[SEM=<{meaning}>] -> 'w'");
        let scratch = folder(&[("g.fcfg", &grammar)]);
        let arguments = [
            "parse",
            "g.fcfg",
            "--show",
            "SEM",
            "--max-steps",
            "100000",
            "w",
        ];
        let done = run(scratch.path(), &arguments, "");
        assert_eq!(
            (done.status, done.stdout.as_str()),
            (3, ""),
            "{}",
            done.stderr
        );
        assert!(done.stderr.contains("g.fcfg:1"), "{}", done.stderr);
    }
}

#[test]
fn a_hole_takes_an_atom_but_no_structure() {
    let grammar = "S[SEM=<run(?a)>] -> A[F=?a]\nA[F=kim] -> 'atom'\nA[F=[G=h]] -> 'structure'";
    assert_eq!(meanings(grammar, "atom"), ["run(kim)"]);
    let scratch = folder(&[("g.fcfg", grammar)]);
    let done = run(scratch.path(), &["parse", "g.fcfg", "structure"], "");
    assert!(
        done.status == 2 && done.stderr.contains("no formula"),
        "{}",
        done.stderr
    );
}

#[test]
fn printed_formulas_read_back_equal() {
    for text in [
        "`a & (b & c) | (d | f)`",
        "`(exists x.P(x)) = (-y)`",
        r"`\x.((x)(y))`",
        r"`-((a & b)(c,d))`",
        r"`\x.(\y.\z1.rel(x,y,z1) & all e.x)`",
        "f(`@a`, `rel(@b,@a)`)",
        "'$formula'(0)",
        "'$formula'('two words')",
    ] {
        let first = value(text);
        assert_eq!(value(&first.to_string()), first, "{text}");
    }
    assert_ne!(value("`a & (b & c)`"), value("`a & b & c`"));
}

#[test]
fn a_hole_in_the_notation_waits_for_its_variable() {
    assert_eq!(
        value(r"`?V(kim)`, V = `\x.run(x)`").to_string(),
        "`run(kim)`"
    );
    assert!(value("`?V(kim)`").is_unbound());
    let error = Description::default().solve("X = `?v(kim)`").err().unwrap();
    assert!(error.to_string().contains("starts with a capital"));
}

#[test]
fn desugared_formulas_mean_the_same() {
    assert!(solves_as_it_parses(
        &load("g.fcfg", QUANTIFIERS),
        "each owl hears an owl"
    ));
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let depth = 100_000;
    let nested = format!("{}a{}", "-Fn(".repeat(depth), ")".repeat(depth));
    assert!(shown(&format!(r"<(\P.P)({nested})>")) == nested);
}

#[test]
fn bad_formulas_are_errors_with_a_place() {
    assert_rejected("<>", 1, "expected a formula");
    assert_rejected("<a &>", 4, "expected a formula");
    assert_rejected("<run(x>", 6, "brackets do not match");
    assert_rejected("<run(x))>", 7, "brackets do not match");
    assert_rejected("<(P x)>", 4, "arguments go in brackets");
    assert_rejected(r"<\dog.run(dog)>", 2, "a variable to bind");
    assert_rejected("<x(y)>", 1, "cannot be a predicate");
    assert_rejected("<-P(x)(y)>", 6, "cannot take arguments");
    assert_rejected("<?(x)>", 1, "not the name of a variable");
    assert_rejected("<DRS([x],[])>", 1, "not supported");
}
