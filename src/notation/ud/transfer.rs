//! Reading a transfer rule: two sides, an arrow between them, and perhaps goals.

use super::{Read, Reader};
use crate::notation::Fault;
use crate::notation::ron::transfer::{Pattern, Side, Weights};
use crate::solve::{Origin, bind_outer, solve_equations};
use crate::term::{Cell, Node, Symbol, Terms};

impl Reader<'_> {
    /// With `is_class`, it must have the variables `Left` and `Right`.
    pub(crate) fn transfer_rule(&mut self, is_class: bool) -> Read<Pattern> {
        let origin = self.cursor.origin();
        let weights = self.weights()?;
        let left = self.side()?;
        let arrows = [
            ("<->", [true; 2]),
            ("->", [true, false]),
            ("<-", [false, true]),
        ];
        let Some((_, ways)) = arrows.iter().find(|(arrow, _)| self.cursor.eat(arrow)) else {
            return Err(self.cursor.expected("`,` or an arrow (`<->`, `->`, `<-`)"));
        };
        let right = self.side()?;
        if self.cursor.eat_keyword("where") {
            self.body()?;
        }
        let sides = [left, right];
        if !(0..2).any(|way| ways[way] && !sides[way].takes.is_empty()) {
            let fault = Fault::new(
                origin,
                "this rule takes no predication, so it is never used",
            );
            return Err(fault.help("the side that an arrow leaves needs one outside `if`"));
        }
        let lemmas = is_class.then(|| self.lemmas(&sides, origin)).transpose()?;
        let weights = [0, 1].map(|way| weights[way].filter(|_| ways[way]));
        Ok(self.pattern(sides, lemmas, weights, origin))
    }

    /// The rule by which a predication passes unchanged.
    pub(crate) fn identity_rule(&mut self) -> Read<Pattern> {
        let origin = self.cursor.origin();
        let weights = self.weights()?;
        let side = Side {
            takes: vec![self.predication()?],
            ..Side::default()
        };
        Ok(self.pattern([side.clone(), side], None, weights, origin))
    }

    /// The name and arity of a predication, and the positions of its `*`.
    pub(crate) fn outer_arguments(&mut self) -> Read<(Symbol, usize, Vec<usize>)> {
        let origin = self.cursor.origin();
        let predication = self.predication()?;
        let found = self.store.terms().functor(predication).map(|(name, all)| {
            let marked = (0..all.len()).filter(|&at| all[at] == self.star);
            (name, all.len(), marked.collect::<Vec<_>>())
        });
        found
            .filter(|(.., marked)| !marked.is_empty())
            .ok_or_else(|| {
                Fault::new(origin, "no argument is marked here")
                    .help("write it as in `tense(*, _)`")
            })
    }

    /// A `@weight`, if there is one, and the text after it.
    pub(crate) fn weights_and_rest(&mut self) -> Read<(Weights, usize)> {
        Ok((self.weights()?, self.cursor.rest().len()))
    }

    fn weights(&mut self) -> Read<Weights> {
        let origin = self.cursor.origin();
        if !self.cursor.eat("@") {
            return Ok([Some(1.0); 2]);
        }
        let (term, _) = self.callable("`weight`")?;
        let number = |cell: &Cell| {
            let number: f64 = cell.text()?.parse().ok()?;
            (number > 0.0 && number.is_finite()).then_some(number)
        };
        let functor = self.store.terms().functor(term);
        let weights = match functor.filter(|(name, _)| name.as_str() == "weight") {
            Some((_, [both])) => [number(both); 2],
            Some((_, [forward, backward])) => [number(forward), number(backward)],
            _ => [None; 2],
        };
        if weights.contains(&None) {
            return Err(Fault::new(origin, "expected a weight above 0")
                .help("write `@weight(0.5)`, or `@weight(1, 0.5)` for the two directions"));
        }
        Ok(weights)
    }

    fn predication(&mut self) -> Read<Cell> {
        let origin = self.cursor.origin();
        let value = self.expression()?;
        if !is_predication(self.store.terms(), value) {
            return Err(Fault::new(origin, "this is not a predication")
                .help("a predication is a name with arguments, as in `noun(X, 'Katze')`"));
        }
        Ok(value)
    }

    fn side(&mut self) -> Read<Side> {
        let mut side = Side::default();
        loop {
            let origin = self.cursor.origin();
            let part = self.predication()?;
            let terms = self.store.terms();
            let are_predications = |all: &[Cell]| all.iter().all(|&one| is_predication(terms, one));
            let are_variables = |all: &[Cell]| all.iter().all(|&one| terms.is_variable(one));
            match terms.functor(part).map(|(name, all)| (name.as_str(), all)) {
                Some(("true", [])) => {}
                Some(("if", all)) if are_predications(all) => side.needs.extend(all),
                Some(("unless", all)) if are_predications(all) => side.bans.push(all.to_vec()),
                Some(("over", &[head, below])) if are_variables(&[head, below]) => {
                    side.switches.push([head, below]);
                }
                _ => side.takes.push(part),
            }
            if side.takes.len() + side.needs.len() > Side::LARGEST {
                let message = format!("a side has at most {} predications", Side::LARGEST);
                return Err(Fault::new(origin, message));
            }
            if !self.cursor.eat(",") {
                return Ok(side);
            }
        }
    }

    fn lemmas(&mut self, sides: &[Side; 2], origin: Origin) -> Read<[Cell; 2]> {
        let lemmas = ["Left", "Right"].map(|name| self.named_variable(Symbol::new(name)));
        let terms = self.store.terms();
        if (0..2).all(|at| terms.open_nodes(&sides[at].takes).contains(&lemmas[at])) {
            return Ok(lemmas);
        }
        Err(Fault::new(
            origin,
            "a class needs `Left` on its left side and `Right` on its right",
        )
        .help("as in `noun(X, Left) <-> noun(X, Right)`"))
    }

    fn pattern(
        &mut self,
        sides: [Side; 2],
        lemmas: Option<[Cell; 2]>,
        weights: Weights,
        origin: Origin,
    ) -> Pattern {
        let goals = solve_equations(self.store, &self.goals);
        let outer: Vec<Cell> = sides.iter().flat_map(Side::cells).collect();
        bind_outer(self.store, &outer, &goals);
        Pattern::new(self.store, sides, lemmas, goals, weights, origin)
    }
}

fn is_predication(terms: Terms<'_>, cell: Cell) -> bool {
    matches!(terms.node(cell), Node::Tree(..)) || terms.functor(cell).is_some()
}
