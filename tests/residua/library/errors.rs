//! Errors are typed values with places, and a limit is never taken for "no result".

use std::time::Duration;

use residua::{Depth, Description, Error, Limit, Options, Solution};

use crate::support::load;

#[test]
fn every_error_of_a_file_is_reported_with_its_place() {
    let error = Description::from_text("bad.ud", "p(a.\nq(für, ]).\nr.\n").unwrap_err();
    let places = error
        .diagnostics()
        .iter()
        .map(|one| one.place.as_ref().unwrap());
    let places: Vec<_> = places
        .map(|place| (place.to_string(), &*place.source_line))
        .collect();
    assert_eq!(
        places,
        [
            ("bad.ud:1:4".to_owned(), "p(a."),
            ("bad.ud:2:8".to_owned(), "q(für, ]).")
        ]
    );
    assert!(matches!(error, Error::Invalid(_)));
}

#[test]
fn a_text_cut_anywhere_loads_or_is_an_error_with_a_place() {
    let text = r#"type t < u {f}. type u. set depth = 2. % für
        @name(r) s(t{f: /a, 'b c'/}) --> "w", [X], {dif(X, ~/a/)} where <* g (h|i)* X> = {a, !p}.
        p :- (* = [_ | T] ++ T ; p)."#;
    for (end, _) in text.char_indices() {
        if let Err(error) = Description::from_text("cut.ud", &text[..end]) {
            assert!(error.to_string().contains("cut.ud:"), "{error}");
        }
    }
    load("whole.ud", text);
}

#[test]
fn each_limit_ends_a_search_and_names_the_relation() {
    let description = load("loop.ud", "p.\ngrow(X) :- grow(f(X)).");
    let endless = || Options::new().depth(Depth::Unbounded).max_steps(u64::MAX);
    for (limit, options) in [
        (Limit::Steps, endless().max_steps(1000)),
        (Limit::Memory, endless().max_memory(1 << 20)),
        (Limit::Time, endless().timeout(Duration::from_millis(1))),
    ] {
        let all: Vec<_> = description
            .solve_with("grow(a)", &options)
            .unwrap()
            .collect();
        let [Err(Error::Limit(hit, diagnostic))] = &all[..] else {
            panic!("{all:?}")
        };
        assert_eq!((*hit, diagnostic.place.as_ref().unwrap().line), (limit, 2));
        assert!(diagnostic.message.contains("`grow/1`"), "{diagnostic}");
    }
}

#[test]
fn a_list_too_long_to_build_is_a_limit_and_not_a_failure() {
    let first = |length| {
        let query = format!("length(L, {length}000000000000000000000000)");
        Description::default().solve(&query).unwrap().next()
    };
    assert!(matches!(
        first(1),
        Some(Err(Error::Limit(Limit::Memory, _)))
    ));
    assert!(first(-1).is_none());
}

#[test]
fn a_saved_solution_is_checked_when_it_is_loaded() {
    let description = load("nat.ud", "nat(z). nat(s(N)) :- nat(N).");
    let saved = description
        .solve("nat(N)")
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .to_ron();
    let error = |description, text: &str| {
        Solution::from_ron(description, text)
            .unwrap_err()
            .to_string()
    };
    assert!(error(&description, &saved.replace("version: 1", "version: 9")).contains("version"));
    assert!(error(&description, &saved.replace("residual", "residue")).contains("residue"));
    assert!(error(&Description::default(), &saved).contains("nat/1"));
}

#[test]
fn parsing_needs_grammar_rules() {
    let error = load("facts.ud", "p.").parse("a").unwrap_err();
    assert!(error.to_string().contains("no grammar rules"), "{error}");
}
