//! A solution is a value that the caller keeps.

use residua::{
    Analyses, Analysis, Depth, Description, Error, Parse, Parser, Solution, Solutions, Value,
};

use crate::support::{load, texts};

fn first(description: &Description, query: &str) -> Solution {
    description.solve(query).unwrap().next().unwrap().unwrap()
}

#[test]
fn the_search_runs_only_as_far_as_solutions_are_taken() {
    let description = load("lazy.ud", "p(a). p(b) :- unsupported(b).");
    let mut solutions = description.solve("p(X)").unwrap();
    assert_eq!(solutions.next().unwrap().unwrap().to_string(), "X = a");
    assert!(matches!(solutions.next(), Some(Err(Error::Invalid(_)))));
    assert!(solutions.next().is_none());
}

#[test]
fn nothing_changes_the_original() {
    let description = Description::default();
    // It is not read until the end, since what has been read is kept.
    let original = first(&description, "append(X, [c], Z)");
    let other = first(&description, "X = [b], dif(Y, b)");
    assert_eq!(
        texts(original.constrain("X = [a]")),
        ["X = [a], Z = [a, c]"]
    );
    assert_eq!(texts(original.constrain("Z = [d]")), [""; 0]);
    assert!(original.constrain("X = [a], (").is_err());
    assert_eq!(
        texts(original.unify(&other)),
        ["X = [b], Z = [b, c] where dif(Y, b)"]
    );
    assert_eq!(original.deepen(Depth::Rounds(3)).count(), 4);
    let loaded = Solution::from_ron(&description, &original.to_ron()).unwrap();
    assert_eq!(texts(loaded.constrain("Z = [c]")), ["X = [], Z = [c]"]);
    assert_eq!(original.to_string(), "true where append(X, [c], Z)");
    assert_eq!(other.to_string(), "X = [b] where dif(Y, b)");
}

#[test]
fn solutions_outlive_their_search_and_their_description() {
    let solutions = load("p.ud", "p(a). p(b). p(c).")
        .solve("p(X), dif(X, Y)")
        .unwrap();
    let kept: Vec<Solution> = solutions.map(Result::unwrap).collect();
    let survivors = kept
        .iter()
        .rev()
        .flat_map(|solution| texts(solution.constrain("Y = b")));
    assert_eq!(
        survivors.collect::<Vec<_>>(),
        ["X = c, Y = b", "X = a, Y = b"]
    );
}

#[test]
fn a_residual_says_which_clause_posed_it() {
    let description = load("p.ud", "q.\np(X) :- dif(X, a).");
    let residual = first(&description, "p(X)").residual();
    assert_eq!(residual[0].place().unwrap().to_string(), "p.ud:2:1");
}

#[test]
fn values_are_read_by_kind_and_by_path() {
    let query = "X = {agr: {num: sg, per: 3}, args: [np(_), b]}";
    let x = first(&Description::default(), query).get("X").unwrap();
    assert_eq!(x.path("agr num").unwrap().as_atom(), Some("sg"));
    assert_eq!(x.path("agr.per").unwrap().as_integer(), Some(3));
    assert_eq!(x.path("args").unwrap().as_list().unwrap().len(), 2);
    let (label, branches) = x.path("args 1").unwrap().as_tree().unwrap();
    assert!(label.as_atom() == Some("np") && branches[0].is_unbound());
    let features = x.as_structure().unwrap().into_iter().map(|(name, _)| name);
    assert_eq!(features.collect::<Vec<_>>(), ["agr", "args"]);
    assert!(x.path("agr case").is_none() && x.as_list().is_none());
}

#[test]
fn solutions_of_different_descriptions_do_not_unify() {
    let [a, b] = ["p.", "q."].map(|text| first(&load("one.ud", text), "X = a"));
    assert!(matches!(a.unify(&b), Err(Error::Invalid(_))));
}

#[test]
fn threads_share_a_solution() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(
        Description,
        Parser,
        Parse,
        Analyses,
        Analysis,
        Solutions,
        Value,
        Error,
    )>();
    let partial = &first(&Description::default(), "length(L, N)");
    std::thread::scope(|scope| {
        for length in 0..4 {
            scope.spawn(move || {
                let solution = partial.constrain(&format!("N = {length}")).unwrap().next();
                let list = solution.unwrap().unwrap().get("L").unwrap();
                assert_eq!(list.as_list().unwrap().len(), length);
            });
        }
    });
}
