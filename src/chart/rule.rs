//! Grammar rules, and the clauses that they are sugar for.

use std::sync::Arc;

use crate::lexicon::Token;
use crate::solve::{
    Clause, Origin, Program, Signature, VariableNames, bind_outer_of_solved, solve_equations,
};
use crate::term::{Cell, Frozen, Node, Store, Symbol, Terms, sym};

/// What an element of a rule's body is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Element {
    /// One token: a constant, or a value that is unified with it.
    Word,
    /// The same, but a variable gets a token of digits as an integer and not as an atom.
    NumericWord,
    Category,
    Goal,
}

#[derive(Clone, Default, PartialEq, Debug)]
pub(crate) struct Attributes {
    pub(crate) name: Option<Symbol>,
    pub(crate) weight: Option<f64>,
    /// The rule has no node of its own in a tree: its daughters take its place.
    pub(crate) inline: bool,
    /// Its daughters may stand in any order, and their words anywhere.
    pub(crate) free: bool,
    /// A bit for each argument on which the choice among its category's rules depends, the same
    /// in all of them. The caller must bind those arguments, or with free order the rule itself.
    pub(crate) given: u32,
    /// The relation whose facts are the conditions under which it is chosen. Without one, it is
    /// chosen under the condition in its head, or under all if that has a variable.
    pub(crate) among: Option<Symbol>,
    /// It stands for one rule for each word that its first daughter can be: a variable, or a
    /// category whose rules are `certain` and have one word each.
    pub(crate) family: bool,
    /// Applying it is no choice: it is in no distribution, and has probability 1.
    pub(crate) certain: bool,
}

/// A rule whose equations are already solved.
#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) signature: Signature,
    /// The roots are the head, the object `*` of its goals, and the body.
    pub(crate) graph: Frozen,
    pub(crate) elements: Box<[Element]>,
    pub(crate) names: VariableNames,
    pub(crate) origin: Origin,
    pub(crate) attributes: Attributes,
}

/// All that the chart needs of a description.
#[derive(Clone)]
pub(crate) struct Grammar {
    pub(crate) rules: Arc<[Rule]>,
    pub(crate) program: Arc<Program>,
    /// NLTK's way of counting: applications of two rules count once if mother and daughters
    /// come out equal.
    pub(crate) merges_equal_applications: bool,
}

impl Grammar {
    /// Whether the choice of some rule depends on its category's arguments.
    pub(crate) fn has_conditions(&self) -> bool {
        self.rules.iter().any(|rule| rule.attributes.given != 0)
    }
}

/// A fresh copy of a rule in a store. Its goals carry their `*` with them.
pub(crate) struct Instance {
    pub(crate) offset: usize,
    pub(crate) head: Cell,
    pub(crate) body: Vec<(Element, Cell)>,
}

impl Rule {
    /// Freezes a rule that was built in `store`. `None` if the head is no atom or tree.
    /// `star` may be `Cell::NIL` if there are no goals.
    pub(crate) fn new(
        store: &mut Store,
        [head, star]: [Cell; 2],
        body: &[(Element, Cell)],
        names: &[(Symbol, Cell)],
        origin: Origin,
    ) -> Option<Self> {
        let signature = Signature::of(store.terms(), head)?;
        let mut roots = Vec::with_capacity(body.len() + 2);
        let mut elements = Vec::with_capacity(body.len());
        roots.extend([head, Cell::NIL]);
        for &(element, cell) in body {
            if element == Element::Goal {
                roots.extend(solve_equations(store, &[cell]));
            } else {
                roots.push(cell);
            }
            elements.resize(roots.len() - 2, element);
        }
        if elements.contains(&Element::Goal) {
            roots[1] = star;
            let goals =
                |&(element, cell): &(Element, Cell)| (element == Element::Goal).then_some(cell);
            let solved: Vec<_> = elements
                .iter()
                .copied()
                .zip(roots[2..].iter().copied())
                .collect();
            let others = solved
                .iter()
                .filter(|part| goals(part).is_none())
                .map(|part| part.1);
            let others: Vec<Cell> = others.chain([head, star]).collect();
            let [solved, written] =
                [&solved[..], body].map(|body| body.iter().filter_map(goals).collect::<Vec<_>>());
            bind_outer_of_solved(store, &others, &solved, &written);
        }
        let (graph, names) = match roots.iter().any(|root| root.is_pointer()) {
            true => store.freeze_named(&roots, names),
            false => (Frozen::of_constants(roots), Box::default()),
        };
        Some(Self {
            signature,
            graph,
            elements: elements.into(),
            names,
            origin,
            attributes: Attributes::default(),
        })
    }

    /// The rule `'$root' --> Category where Goals`, from which every parse starts.
    pub(crate) fn start(
        store: &mut Store,
        [category, star]: [Cell; 2],
        goals: &[Cell],
        names: &[(Symbol, Cell)],
        origin: Origin,
    ) -> Option<Self> {
        Signature::of(store.terms(), category)?;
        let goals = goals.iter().map(|&goal| (Element::Goal, goal));
        let body: Vec<_> = std::iter::once((Element::Category, category))
            .chain(goals)
            .collect();
        Self::new(store, [Cell::atom(sym::ROOT), star], &body, names, origin)
    }

    pub(crate) fn head(&self) -> Cell {
        self.graph.root(0)
    }

    pub(crate) fn star(&self) -> Cell {
        self.graph.root(1)
    }

    pub(crate) fn body(&self) -> impl DoubleEndedIterator<Item = (Element, Cell)> + Clone {
        self.elements
            .iter()
            .copied()
            .zip(self.graph.cells()[2..].iter().copied())
    }

    /// Whether some phrase can be other than one stretch of words in the order of its rule.
    pub(crate) fn need_free_order<'a>(rules: impl IntoIterator<Item = &'a Self>) -> bool {
        rules
            .into_iter()
            .any(|rule| rule.attributes.free && rule.daughter_count() > 1)
    }

    pub(crate) fn daughter_count(&self) -> usize {
        self.elements
            .iter()
            .filter(|&&element| element != Element::Goal)
            .count()
    }

    /// Whether the rule is made of atoms alone, as in a context-free grammar.
    pub(crate) fn is_atomic(&self) -> bool {
        self.graph.cells().len() == self.elements.len() + 2
            && !self.elements.contains(&Element::Goal)
    }

    /// Whether the rule only collects words for a category that clauses define.
    pub(crate) fn hands_over(&self) -> bool {
        let first = self
            .body()
            .next()
            .and_then(|(_, cell)| self.graph.terms().functor(cell));
        self.signature.name != sym::WORDS && matches!(first, Some((sym::WORDS, _)))
    }

    /// Whether the rule's own equations clash, so that it never applies.
    pub(crate) fn is_void(&self) -> bool {
        self.body()
            .any(|part| part == (Element::Goal, Cell::atom(sym::FAIL)))
    }

    pub(crate) fn instantiate(&self, store: &mut Store, program: &Program) -> Instance {
        let offset = store.thaw(self.graph.cells());
        let body = self.body().map(|(element, cell)| {
            let copy = cell.shifted(offset);
            if element == Element::Goal && program.uses_star(self.graph.terms(), cell) {
                (
                    element,
                    store.term(sym::DESCRIBES, &[self.star().shifted(offset), copy]),
                )
            } else {
                (element, copy)
            }
        });
        Instance {
            offset,
            head: self.head().shifted(offset),
            body: body.collect(),
        }
    }

    /// The clause with two more arguments: the words from here on, and those left over.
    /// `helpers` tells which goals use `*`.
    pub(crate) fn to_clause(&self, store: &mut Store, helpers: &Program) -> Option<Clause> {
        if self.hands_over() {
            return None;
        }
        store.clear();
        let instance = self.instantiate(store, helpers);
        let mut positions = vec![store.variable()];
        let mut goals = Vec::new();
        for (element, cell) in instance.body {
            if element == Element::Goal {
                goals.push(cell);
                continue;
            }
            let (before, after) = (positions[positions.len() - 1], store.variable());
            positions.push(after);
            goals.push(match element {
                Element::Category => with_words(store, cell, before, after)?,
                _ => consume(store, (element, cell), before, after),
            });
        }
        let head = with_words(
            store,
            instance.head,
            positions[0],
            positions[positions.len() - 1],
        )?;
        let names = self.names_with_lists(instance.offset, &positions);
        let star = store.variable();
        Clause::new(store, [head, star], &goals, &names, self.origin)
    }

    /// The names of an instance's variables, and `S0`, `S1` and so on for its lists of words.
    pub(crate) fn names_with_lists(&self, offset: usize, lists: &[Cell]) -> Vec<(Symbol, Cell)> {
        let own = self
            .names
            .iter()
            .map(|&(name, cell)| (name, cell.shifted(offset)));
        let unused = (0..).map(|n| Symbol::new(&format!("S{n}")));
        let unused = unused.filter(|name| self.names.iter().all(|(used, _)| used != name));
        own.chain(unused.zip(lists.iter().copied())).collect()
    }
}

/// The value that a token has for a word of a rule that is not a constant.
pub(crate) fn token_value(terms: Terms<'_>, word: Cell, element: Element, token: &Token) -> Cell {
    let number = token.number().filter(|number| match terms.node(word) {
        Node::OneOf(members) => members.contains(number),
        Node::NoneOf(members) => element == Element::NumericWord || members.contains(number),
        _ => element == Element::NumericWord,
    });
    token
        .value
        .or(number)
        .unwrap_or_else(|| Cell::named(&token.text))
}

/// A category as a goal over a difference list.
pub(crate) fn with_words(
    store: &mut Store,
    category: Cell,
    words: Cell,
    rest: Cell,
) -> Option<Cell> {
    let (name, arguments) = store.terms().functor(category)?;
    let arguments = [arguments, &[words, rest]].concat();
    Some(store.term(name, &arguments))
}

fn consume(store: &mut Store, word: (Element, Cell), before: Cell, after: Cell) -> Cell {
    let word = spellings(store, word);
    let list = store.cons(word, after);
    store.term(sym::EQUALS, &[before, list])
}

/// The value that unifies with each token that a word of a rule matches.
pub(crate) fn spellings(store: &mut Store, (element, word): (Element, Cell)) -> Cell {
    // In a Prolog grammar a token of digits comes as a number, so a number stands for itself.
    let text = word
        .text()
        .filter(|_| element == Element::Word || word.as_atom().is_some());
    let spellings = text.map(|text| Token::new(&text).values().collect());
    spellings
        .and_then(|spellings| store.one_of(spellings))
        .unwrap_or(word)
}
