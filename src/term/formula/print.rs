//! Writing a formula in NLTK's logic syntax.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Connective, Formula, Sign, Sort};
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// NLTK's own, which drops some brackets that matter.
    Nltk,
    /// With those brackets.
    Exact,
}

/// The number of each referent that has been written.
pub(crate) type Referents = FxHashMap<Cell, usize>;

pub(crate) fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "some" | "exists" | "exist" | "all" | "forall" | "iota"
    ) || matches!(word, "not" | "and" | "or" | "implies" | "iff")
}

/// The length of the name that a text starts with. A name may hold nearly anything.
pub(crate) fn name_length(text: &str) -> usize {
    let ends = |c: char| c.is_whitespace() || "\\.(),-!&^|=<>`".contains(c);
    text.find(ends).unwrap_or(text.len())
}

fn reads_back(name: &str) -> bool {
    !(name.is_empty() || name.starts_with(['?', '@']) || is_keyword(name))
        && name_length(name) == name.len()
}

enum Piece {
    Text(&'static str),
    /// The next subformula.
    Formula,
    /// The same, but it needs no brackets of its own if it has this connective.
    Within(Connective),
    /// The end of the scope of the innermost binder.
    Unbind,
}

struct Writer<'a> {
    /// The signs still to be written.
    signs: &'a [Sign],
    style: Style,
    referents: &'a mut Referents,
    free: FxHashSet<&'static str>,
    /// The names of the variables in scope, the innermost last.
    bound: Vec<String>,
    /// How many names of each sort have been given out.
    named: [usize; 3],
    out: String,
}

impl Formula {
    /// `None` if the style is exact and some name would not read back.
    pub(crate) fn text(&self, style: Style, referents: &mut Referents) -> Option<String> {
        let names = self.0.iter().filter_map(|sign| match sign {
            Sign::Name(name) => Some(name.as_str()),
            _ => None,
        });
        let free: FxHashSet<&str> = names.collect();
        if style == Style::Exact && !free.iter().all(|name| reads_back(name)) {
            return None;
        }
        let mut writer = Writer {
            signs: &self.0,
            style,
            referents,
            free,
            bound: Vec::new(),
            named: [0; 3],
            out: String::new(),
        };
        let mut stack = vec![Piece::Formula];
        while let Some(piece) = stack.pop() {
            // Each step lists what follows it in reading order.
            let next = stack.len();
            match piece {
                Piece::Text(text) => writer.out.push_str(text),
                Piece::Formula => writer.formula(None, &mut stack),
                Piece::Within(connective) => writer.formula(Some(connective), &mut stack),
                Piece::Unbind => drop(writer.bound.pop()),
            }
            stack[next..].reverse();
        }
        Some(writer.out)
    }
}

impl Writer<'_> {
    fn formula(&mut self, within: Option<Connective>, next: &mut Vec<Piece>) {
        let sign = self.signs[0];
        self.signs = &self.signs[1..];
        match sign {
            Sign::Name(name) => self.out.push_str(name.as_str()),
            Sign::Bound(index) => self.out += &self.bound[self.bound.len() - 1 - index as usize],
            Sign::Referent(variable) => {
                let new = self.referents.len() + 1;
                match *self.referents.entry(variable).or_insert(new) {
                    1 => self.out += "@x",
                    number => self.out += &format!("@x{number}"),
                }
            }
            Sign::Not => next.extend([Piece::Text("-"), Piece::Formula]),
            Sign::Bind(binder, sort) => self.binding(binder, sort, next),
            Sign::Apply => self.application(next),
            Sign::Join(connective) => {
                let bracketed = within != Some(connective);
                next.extend(bracketed.then_some(Piece::Text("(")));
                self.operands(connective, next);
                next.extend(bracketed.then_some(Piece::Text(")")));
            }
        }
    }

    fn operands(&self, connective: Connective, next: &mut Vec<Piece>) {
        let text = Piece::Text(match connective {
            Connective::Equals => " = ",
            Connective::And => " & ",
            Connective::Or => " | ",
            Connective::Implies => " -> ",
            Connective::Iff => " <-> ",
        });
        match (connective, self.style) {
            (Connective::And | Connective::Or, Style::Nltk) => {
                next.extend([Piece::Within(connective), text, Piece::Within(connective)]);
            }
            (Connective::And | Connective::Or, Style::Exact) => {
                next.extend([Piece::Within(connective), text, Piece::Formula]);
            }
            // A quantifier at the end of the left side would take the equation into its scope.
            (Connective::Equals, Style::Exact) if self.signs[0].operands() == 1 => {
                next.extend([Piece::Text("("), Piece::Formula, Piece::Text(")")]);
                next.extend([text, Piece::Formula]);
            }
            _ => next.extend([Piece::Formula, text, Piece::Formula]),
        }
    }

    fn binding(&mut self, binder: Binder, mut sort: Sort, next: &mut Vec<Piece>) {
        self.out.push_str(match binder {
            Binder::Lambda => "\\",
            Binder::Exists => "exists ",
            Binder::All => "all ",
            Binder::Iota => "iota ",
        });
        next.push(Piece::Formula);
        loop {
            let name = self.new_name(sort);
            self.out.push_str(&name);
            self.bound.push(name);
            next.push(Piece::Unbind);
            match self.signs[0] {
                Sign::Bind(inner, its_sort) if inner == binder => sort = its_sort,
                _ => return self.out.push('.'),
            }
            self.signs = &self.signs[1..];
            self.out.push(' ');
        }
    }

    /// Each binder of a formula gets a name of its own.
    fn new_name(&mut self, sort: Sort) -> String {
        let (letters, stem): (&[&str], _) = match sort {
            Sort::Individual => (&["x", "y", "z"], 'z'),
            Sort::Event => (&["e"], 'e'),
            Sort::Function => (&["P", "Q", "R"], 'F'),
        };
        loop {
            let number = self.named[sort as usize];
            self.named[sort as usize] += 1;
            let name = match letters.get(number) {
                Some(&letter) => letter.to_owned(),
                None => format!("{stem}{}", number + 1 - letters.len()),
            };
            if !self.free.contains(name.as_str()) {
                return name;
            }
        }
    }

    fn application(&mut self, next: &mut Vec<Piece>) {
        let more = self.signs.iter().take_while(|&&s| s == Sign::Apply).count();
        self.signs = &self.signs[more..];
        let is_plain = self.signs[0].operands() == 0;
        let [opening, first, between, closing] = match self.style {
            Style::Exact if !is_plain || self.sees_individual() => ["((", ")(", ",", "))"],
            Style::Nltk if !is_plain => {
                self.out.push_str(&"(".repeat(more));
                ["", "(", "))(", ")"]
            }
            _ => ["", "(", ",", ")"],
        };
        next.extend([Piece::Text(opening), Piece::Formula]);
        next.extend([Piece::Text(first), Piece::Formula]);
        for _ in 0..more {
            next.extend([Piece::Text(between), Piece::Formula]);
        }
        next.push(Piece::Text(closing));
    }

    /// Whether the next sign is a variable that may not be written as a predicate.
    fn sees_individual(&self) -> bool {
        let name = match self.signs[0] {
            Sign::Name(name) => name.as_str(),
            Sign::Bound(index) => &self.bound[self.bound.len() - 1 - index as usize],
            _ => return false,
        };
        Sort::of(name).is_some_and(|sort| sort != Sort::Function)
    }
}
