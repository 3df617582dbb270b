//! Reading the meaning that a caller gives.

use crate::api::{Description, Error, Solution};
use crate::chart::{Element, Rule};
use crate::generate::Input;
use crate::notation::{Fault, Notation, Source, ud};
use crate::solve::{Signature, for_each_call};
use crate::term::{Cell, Node, Store, Terms, sym};

/// Whether the description states meanings with the built-in `means/1`.
pub(crate) fn is_flat(description: &Description) -> bool {
    let (content, means) = (description.content(), Signature::new(sym::MEANS, 1));
    let calls = |terms: Terms<'_>, goal: Cell| {
        let mut found = false;
        for_each_call(terms, goal, |call, _| {
            found |= Signature::of(terms, call) == Some(means);
        });
        found
    };
    let in_rule = |rule: &Rule| {
        (rule.body()).any(|(part, goal)| part == Element::Goal && calls(rule.graph.terms(), goal))
    };
    let (mut clauses, mut rules) = (content.clauses.iter(), content.rules.iter());
    clauses.clone().all(|clause| clause.signature != means)
        && (clauses.any(|own| {
            own.goals()
                .iter()
                .any(|&goal| calls(own.graph.terms(), goal))
        }) || rules.any(in_rule))
}

/// Reads predications, with or without the brackets of a list, and any goals after `where`.
pub(super) fn read(description: &Description, text: &str) -> Result<Input, Error> {
    let (source, content) = (Source::passing("meaning", text), description.content());
    let mut store = Store::new(content.types.clone());
    let read = ud::read_meaning(&source, &mut store, content);
    let (predications, query) = read.map_err(|fault| Error::invalid(fault.within(&source)))?;
    Ok(Input::new(
        &mut store,
        &predications,
        &query.goals,
        &query.names,
    ))
}

pub(crate) fn of_solution(solution: &Solution) -> Input {
    let view = solution.view();
    let mut store = Store::new(view.types.clone());
    // At offset 0 the view's cells hold in the store.
    store.thaw(view.graph.cells());
    let terms = view.terms();
    let predications = view.predications();
    let open = terms.open_nodes(&predications);
    let is_wanted = |goal: &Cell| {
        matches!(terms.functor(*goal), Some((name, [_, _])) if name.as_str() == "dif")
            && (terms.open_nodes(&[*goal]).iter()).all(|node| open.contains(node))
    };
    let goals: Vec<Cell> = view.goals().iter().copied().filter(is_wanted).collect();
    let names = view
        .names
        .iter()
        .copied()
        .zip(view.values().iter().copied());
    let names: Vec<_> = names.filter(|(_, value)| open.contains(value)).collect();
    Input::new(&mut store, &predications, &goals, &names)
}

/// Where a category keeps its meaning: an argument, and perhaps a feature of that.
fn place_of_meaning(rules: &[Rule], category: Signature) -> Option<(usize, Option<Cell>)> {
    let mut own = rules.iter().filter(|rule| rule.signature == category);
    let in_rule = |rule: &Rule| {
        let terms = rule.graph.terms();
        let mut arguments = terms.functor(rule.head())?.1.iter().enumerate();
        arguments.find_map(|(position, &argument)| {
            let mut features = ["sem", "SEM"].into_iter().map(Cell::named);
            let feature = features.find(|&name| terms.feature(argument, name).is_some())?;
            Some((position, Some(feature)))
        })
    };
    let last = (category.arity as usize).checked_sub(1)?;
    own.find_map(in_rule).or(Some((last, None)))
}

/// The start rule with a meaning in its category.
pub(super) fn start_with(
    description: &Description,
    start: &Rule,
    text: &str,
) -> Result<Rule, Error> {
    let content = description.content();
    let category = Signature::of(start.graph.terms(), start.graph.root(2));
    let place = category.and_then(|own| Some((own, place_of_meaning(&content.rules, own)?)));
    let is_nltk = matches!(content.notation, Notation::Nltk(_));
    let Some((category, (position, feature))) = place.filter(|(_, at)| !is_nltk || at.1.is_some())
    else {
        let fault = Fault::general(format!("`{}` states no meanings", description.name()));
        return Err(Error::general(fault.help(
            "call `means/1`, or give the start category a `sem` feature or an argument",
        )));
    };
    // Each notation can read a start category, so the meaning is read as a part of one.
    let written = match feature.and_then(Cell::text).filter(|_| is_nltk) {
        Some(feature) => format!("{}[{feature}={text}]", category.name),
        None => {
            let mut arguments = vec!["_"; category.arity as usize];
            arguments[position] = text;
            let mut name = String::new();
            crate::term::write_atom(category.name.as_str(), &mut name);
            format!("{name}({})", arguments.join(", "))
        }
    };
    let source = Source::passing("meaning", &written);
    let given = content.notation.read_start(&source, content);
    let given = given.map_err(|fault| Error::invalid(fault.within(&source)))?;
    let mut store = Store::new(content.types.clone());
    let [own, other] = [start, &given].map(|rule| {
        let roots = store.thaw_roots(&rule.graph, rule.elements.len() + 2);
        (roots[1], roots[2], roots[3..].to_vec())
    });
    let mut wanted = other.1;
    if let (Some(feature), false, Node::Tree(label, arguments)) =
        (feature, is_nltk, store.terms().node(wanted))
    {
        let mut arguments = arguments.to_vec();
        arguments[position] = store.structure(&mut [[feature, arguments[position]]]);
        wanted = store.tree(label, &arguments);
    }
    let equation = store.term(sym::EQUALS, &[own.1, wanted]);
    let goals = [&[equation][..], &own.2, &other.2].concat();
    let rule = Rule::start(&mut store, [own.1, own.0], &goals, &[], start.origin);
    rule.ok_or_else(|| Error::general(Fault::general("expected a category")))
}
