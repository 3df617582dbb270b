//! One production as a grammar rule. The module's page describes the terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::Survey;
use super::syntax::{Element, Kind, Name, Node, Production, Relation, Tree};
use super::{Read, call, read_features, term};
use crate::chart::{self, Rule};
use crate::notation::{Draft, Fault};
use crate::term::{Cell, Store, Symbol, sym};

/// What an element of the sequence contributes to the rule's trees.
#[derive(Clone, Copy)]
struct Daughter {
    inputs: Cell,
    tree: Cell,
    /// `node` or `none`, if it may be deleted.
    kind: Option<Cell>,
    /// Its ends of external relations, if it may have any.
    ends: Option<Difference>,
}

/// A node as a term, with the variable that says whether it is deleted, if it may be.
type Built = (Cell, Option<Cell>);

/// A list, and the variable that it ends in.
type Difference = [Cell; 2];

struct Translator<'a> {
    store: &'a mut Store,
    survey: &'a Survey,
    names: Vec<(Symbol, Cell)>,
    taken: FxHashSet<Symbol>,
    daughters: FxHashMap<Name, Daughter>,
    body: Vec<(chart::Element, Cell)>,
    goals: Vec<Cell>,
    /// The identities of the rule's own words.
    words: Vec<Cell>,
    /// The ends met so far: the rule's own, and its daughters' lists.
    ends: Vec<Difference>,
    /// The external trees met so far, and what follows them.
    tails: Cell,
    more_tails: Cell,
    /// The two ends of the way that the linking goal takes through the daughters so far.
    way: [Cell; 2],
    links: usize,
}

pub(super) fn rule(production: &Production, survey: &Survey, draft: &mut Draft) -> Read<Rule> {
    draft.store.clear();
    let (mut names, mut goals) = (Vec::new(), Vec::new());
    let mut features: FxHashMap<Option<Name>, Cell> = FxHashMap::default();
    let star = draft.store.variable();
    let mentions = production.nodes().filter_map(Node::element);
    let mentions = production.sequence.iter().chain(mentions);
    let mentions = mentions.map(|element| (Some(element.name), element));
    for (key, element) in [(None, &production.head)].into_iter().chain(mentions) {
        let Some(written) = &element.features else {
            continue;
        };
        let place = (&mut draft.store, &mut draft.uses);
        let value = read_features(written, place, star, &mut names, &mut goals)?;
        if let Some(earlier) = features.insert(key, value) {
            goals.push(draft.store.term(sym::EQUALS, &[earlier, value]));
        }
    }
    let mut translator = Translator::new(&mut draft.store, survey, names, goals);
    let own = features.get(&None).copied();
    let own = own.unwrap_or_else(|| translator.store.structure(&mut []));
    translator.equate(star, own);
    translator.sequence(production, own, &features);
    let head = translator.head(production, own);
    translator.finish([head, star], &production.head)
}

impl<'a> Translator<'a> {
    fn new(
        store: &'a mut Store,
        survey: &'a Survey,
        names: Vec<(Symbol, Cell)>,
        goals: Vec<Cell>,
    ) -> Self {
        let more_tails = store.variable();
        let goal = store.variable();
        Self {
            store,
            survey,
            taken: names.iter().map(|&(name, _)| name).collect(),
            names,
            daughters: FxHashMap::default(),
            body: Vec::new(),
            goals,
            words: Vec::new(),
            ends: Vec::new(),
            tails: more_tails,
            way: [goal; 2],
            more_tails,
            links: 0,
        }
    }

    /// A new variable, with a name for `desugar` to print unless the writer has used it.
    fn variable(&mut self, name: &str, number: impl std::fmt::Display) -> Cell {
        let (name, variable) = (
            Symbol::new(&format!("{name}{number}")),
            self.store.variable(),
        );
        if self.taken.insert(name) {
            self.names.push((name, variable));
        }
        variable
    }

    fn equate(&mut self, a: Cell, b: Cell) {
        self.goals.push(self.store.term(sym::EQUALS, &[a, b]));
    }

    fn require(&mut self, kind: Option<Cell>, value: &str) {
        if let Some(kind) = kind {
            self.equate(kind, Cell::named(value));
        }
    }

    fn sequence(
        &mut self,
        production: &Production,
        own: Cell,
        features: &FxHashMap<Option<Name>, Cell>,
    ) {
        let is_alone = production.sequence.len() == 1;
        for (number, element) in (1..).zip(&production.sequence) {
            let (name, written) = (element.name, features.get(&Some(element.name)).copied());
            let mut value = written.unwrap_or_else(|| self.store.structure(&mut []));
            let is_listed = is_alone && production.head.name.kind == Kind::PseudoTerminal;
            if is_listed && written.is_some() {
                self.equate(own, value);
            } else if is_alone && written.is_none() && name.category().is_none() {
                value = own;
            }
            let daughter = match name.category() {
                Some(category) => self.phrase(name, category, number, value),
                None => self.word(name, number, value),
            };
            self.daughters.insert(name, daughter);
        }
    }

    fn word(&mut self, name: Name, number: usize, features: Cell) -> Daughter {
        let mut text = Cell::atom(name.text);
        if name.kind == Kind::Action {
            text = self.variable("Text", number);
            let action = term(self.store, "$action", &[Cell::atom(name.text), text]);
            self.body.push((chart::Element::Word, text));
            self.body.push((chart::Element::Goal, action));
        } else {
            let words = name.text.as_str().split(' ');
            let words = words.map(|word| (chart::Element::Word, Cell::named(word)));
            self.body.extend(words);
        }
        let (identity, inputs) = (self.variable("Word", number), self.store.variable());
        self.words.push(identity);
        Daughter {
            inputs,
            tree: term(self.store, "word", &[identity, text, features, inputs]),
            kind: None,
            ends: None,
        }
    }

    fn phrase(&mut self, name: Name, category: Symbol, number: usize, features: Cell) -> Daughter {
        let (is_deletable, is_open) = (self.survey.is_deletable(name), self.survey.is_open(name));
        let daughter = Daughter {
            inputs: self.store.variable(),
            tree: self.variable("Tree", number),
            kind: is_deletable.then(|| self.variable("Kind", number)),
            ends: is_open.then(|| ["Ends", "MoreEnds"].map(|name| self.variable(name, number))),
        };
        let tails = is_open.then(|| self.variable("Tails", number));
        let more_tails = tails.map(|tails| std::mem::replace(&mut self.tails, tails));
        let released = is_open.then(|| self.variable("Goal", number));
        let held = released.map(|released| std::mem::replace(&mut self.way[1], released));
        let parts = [
            ("inputs", Some(daughter.inputs)),
            ("tree", Some(daughter.tree)),
            ("kind", daughter.kind),
            ("ends", daughter.ends.map(|[ends, _]| ends)),
            ("more_ends", daughter.ends.map(|[_, more]| more)),
            ("tails", tails),
            ("more_tails", more_tails),
            ("held", held),
            ("released", released),
        ];
        let phrase = call(self.store, category, features, &parts);
        self.body.push((chart::Element::Category, phrase));
        daughter
    }

    fn head(&mut self, production: &Production, features: Cell) -> Cell {
        let (name, inputs) = (production.head.name, self.variable("Inputs", ""));
        let none = Cell::named("none");
        let (tree, kind) = match &production.first {
            Some(first) => self.tree(first, inputs, false),
            None => (none, Some(none)),
        };
        for other in &production.others {
            if other.root().element().is_some() {
                let (_, kind) = self.tree(other, Cell::NIL, false);
                self.require(kind, "none");
            } else {
                self.tail(other);
            }
        }
        let (is_deletable, is_open) = (self.survey.is_deletable(name), self.survey.is_open(name));
        let kind = kind.unwrap_or(Cell::named("node"));
        let [more_ends, more_tails] = ["MoreEnds", "MoreTails"].map(|it| self.variable(it, ""));
        self.equate(self.more_tails, more_tails);
        let parts = [
            ("inputs", Some(inputs)),
            ("tree", Some(tree)),
            ("words", Some(self.store.list(&self.words, Cell::NIL))),
            ("kind", is_deletable.then_some(kind)),
            ("ends", is_open.then(|| self.chain(0, more_ends))),
            ("more_ends", is_open.then_some(more_ends)),
            ("tails", is_open.then_some(self.tails)),
            ("more_tails", is_open.then_some(more_tails)),
            ("held", is_open.then_some(self.way[0])),
            ("released", is_open.then_some(self.way[1])),
        ];
        let category = name.category().unwrap_or(name.text);
        call(self.store, category, features, &parts)
    }

    /// `inherited` are the inputs of the node that the tree replaces.
    fn tree(&mut self, tree: &Tree, inherited: Cell, is_tail: bool) -> Built {
        let mut built: Vec<Built> = Vec::with_capacity(tree.0.len());
        for node in &tree.0 {
            let is_root = built.len() + 1 == tree.0.len();
            let rest = if is_root { inherited } else { Cell::NIL };
            built.push(match node {
                Node::Element { element, inputs } => {
                    let inputs: Vec<Built> = inputs.iter().map(|&input| built[input]).collect();
                    self.substitute(element, &inputs, rest)
                }
                Node::Subordinate { relation, input } => match input.map(|input| built[input]) {
                    Some((input, kind)) => {
                        let parts = [Cell::atom(relation.name), input];
                        (term(self.store, "relation", &parts), kind)
                    }
                    None => (self.hole(Cell::atom(relation.name), None), None),
                },
                Node::Coordinate {
                    relation,
                    fixed,
                    inputs,
                } => {
                    let inputs: Vec<Cell> = inputs.iter().map(|&input| built[input].0).collect();
                    let inputs = self.store.list(&inputs, rest);
                    let entries = fixed.iter().map(|entry| entry.map(|entry| built[entry]));
                    let whole = self.coordination(*relation, entries, inputs);
                    if relation.is_external && !(is_root && is_tail) {
                        let key = self.key(node, false);
                        (self.hole(key, Some(whole)), None)
                    } else {
                        (whole, None)
                    }
                }
            });
        }
        built[built.len() - 1]
    }

    fn substitute(&mut self, element: &Element, inputs: &[Built], rest: Cell) -> Built {
        let daughter = self.daughters[&element.name];
        let terms: Vec<Cell> = inputs.iter().map(|&(input, _)| input).collect();
        let list = self.store.list(&terms, rest);
        self.equate(daughter.inputs, list);
        for &(_, input) in inputs {
            match (input, daughter.kind) {
                (Some(input), Some(head)) => {
                    self.goals
                        .push(term(self.store, "gidg_hangs", &[input, head]));
                }
                (None, head) => self.require(head, "node"),
                (_, None) => {}
            }
        }
        self.ends.extend(daughter.ends);
        (daughter.tree, daughter.kind)
    }

    fn coordination(
        &mut self,
        relation: Relation,
        entries: impl Iterator<Item = Option<Built>>,
        inputs: Cell,
    ) -> Cell {
        let mut fixed = Vec::new();
        for entry in entries {
            let (entry, kind) = entry.unwrap_or((Cell::named("none"), None));
            self.require(kind, "node");
            fixed.push(entry);
        }
        let fixed = self.store.list(&fixed, Cell::NIL);
        let parts = [Cell::atom(relation.name), fixed, inputs];
        term(self.store, "coordination", &parts)
    }

    /// What two ends must share to link: the name, and which of them gives each fixed entry.
    fn key(&mut self, node: &Node, is_tail: bool) -> Cell {
        let name = node.relation().map_or(sym::FAIL, |relation| relation.name);
        let Node::Coordinate { fixed, .. } = node else {
            return Cell::atom(name);
        };
        let giver = |entry: &Option<usize>| match entry.is_some() == is_tail {
            true => Cell::named("tail"),
            false => Cell::named("hole"),
        };
        let givers: Vec<Cell> = fixed.iter().map(giver).collect();
        self.store.term(name, &givers)
    }

    fn link(&mut self) -> Cell {
        self.links += 1;
        self.variable("Link", self.links)
    }

    fn hole(&mut self, key: Cell, coordination: Option<Cell>) -> Cell {
        let link = self.link();
        self.add_end("hole", &[key, link]);
        let parts: Vec<Cell> = [link].into_iter().chain(coordination).collect();
        term(self.store, "hole", &parts)
    }

    fn tail(&mut self, tree: &Tree) {
        let before = self.ends.len();
        let (content, kind) = self.tree(tree, Cell::NIL, true);
        let inside = self.chain(before, Cell::NIL);
        let (key, link) = (self.key(tree.root(), true), self.link());
        let tail = term(self.store, "tail", &[link, content]);
        self.tails = self.store.cons(tail, self.tails);
        self.add_end(
            "tail",
            &[key, link, kind.unwrap_or(Cell::named("node")), inside],
        );
    }

    /// The ends from number `first` on, as a list that goes on with `rest`.
    fn chain(&mut self, first: usize, rest: Cell) -> Cell {
        let backwards = self.ends.split_off(first).into_iter().rev();
        backwards.fold(rest, |rest, [front, back]| {
            self.equate(back, rest);
            front
        })
    }

    fn add_end(&mut self, name: &str, parts: &[Cell]) {
        let end = term(self.store, name, parts);
        let back = self.store.variable();
        self.ends.push([self.store.cons(end, back), back]);
    }

    fn finish(mut self, roots: [Cell; 2], head: &Element) -> Read<Rule> {
        let goals = self.goals.iter().map(|&goal| (chart::Element::Goal, goal));
        self.body.extend(goals);
        let rule = Rule::new(self.store, roots, &self.body, &self.names, head.origin);
        rule.ok_or_else(|| Fault::new(head.origin, "expected a non-terminal"))
    }
}
