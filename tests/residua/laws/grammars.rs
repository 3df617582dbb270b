//! Grammars in the notation: a context-free backbone, whose categories carry a few *threads*.
//!
//! Most threads only pass a value along, which the chart may set aside. Now and then a rule or
//! the start category tests one after all.

use super::case::Case;
use super::threads::{Draft, Thread, thread};
use super::values::TYPES;

pub const KINDS: &[&str] = &[
    "empty rule",
    "left recursion",
    "shared prefix",
    "variable word",
    "goal that waits",
    "goal that splits",
    "goal that diverges",
    "goal that parses",
    "arguments",
    "features",
    "nested features",
    "templates",
    "shared structure",
    "agreement",
    "tree",
    "difference list",
    "concatenation",
    "inherited",
    "counter",
    "wiring",
    "anything",
    "tested by a rule",
    "tested by the start",
];

const WORDS: &[&str] = &["a", "b", "c", "d", "e", "f", "g", "h"];

const RELATIONS: &str = "same(X, X). opposite(x, y). opposite(y, x). wrap(X, t(X)).
turned(X) :- <* f> = X. turned({f: X}) :- <* g> = X.
peano(z). peano(s(N)) :- peano(N).
tag(x) --> \"a\". tag(y) --> \"a\". tag(y) --> \"b\".\n";

/// `@` stands for a value that some thread carries.
const GOALS: &[(&str, &str)] = &[
    ("goal that waits", "dif(@, @)"),
    ("goal that waits", "dif(@, x)"),
    ("goal that waits", "dif(@, F)"),
    ("goal that waits", "(dif(@, F) ; dif(@, t(F)) ; true)"),
    ("goal that waits", "<{x: A, y: y} @> = y"),
    ("goal that splits", "member(@, [x, y, x, [], z, t(_)])"),
    ("goal that splits", "(@ = x ; @ = @ ; opposite(@, A))"),
    ("goal that splits", "same(@, {@, _})"),
    ("goal that diverges", "peano(N), member(N, [z, s(z)])"),
    ("goal that diverges", "select(_, L, [_]), dif(L, @)"),
    ("goal that parses", "phrase(tag({@, _}), [a])"),
];

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Category(usize),
    Word(&'static str),
    AnyWord,
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Arguments,
    Features,
    Nested,
    Templates,
}

pub struct Grammar {
    backbone: Vec<(usize, Vec<Part>)>,
    threads: Vec<Thread>,
    layout: Layout,
}

impl Grammar {
    pub fn new(case: &mut Case) -> Self {
        let (categories, may_loop) = (2 + case.below(3), case.one_in(3));
        let mut backbone: Vec<(usize, Vec<Part>)> = Vec::new();
        for mother in 0..categories {
            backbone.push((mother, vec![Part::Word(case.pick(WORDS))]));
            for _ in 0..=case.below(2) + usize::from(mother == 0) {
                let mut body = Vec::new();
                if case.one_in(3) {
                    body = case.pick(&backbone).1;
                    body.truncate(2);
                    case.note("shared prefix");
                }
                let more = case.pick(&[0, 1, 1, 2, 2, 2, 3]).min(3 - body.len());
                body.extend((0..more).map(|_| part(case, categories)));
                let mut corner = body.iter().map_while(|part| match part {
                    Part::Category(daughter) => Some(*daughter),
                    _ => None,
                });
                if !may_loop && corner.any(|daughter| daughter <= mother) {
                    body.insert(0, Part::Word(case.pick(WORDS)));
                }
                match body[..] {
                    [] => case.note("empty rule"),
                    [Part::Category(first), _, ..] if first == mother => {
                        case.note("left recursion")
                    }
                    _ => {}
                }
                backbone.push((mother, body));
            }
        }
        Self {
            backbone,
            threads: case.several(0, 3, thread),
            layout: case.pick_kind(&[
                ("arguments", Layout::Arguments),
                ("features", Layout::Features),
                ("nested features", Layout::Nested),
                ("templates", Layout::Templates),
            ]),
        }
    }

    /// A grammar in which a unary rule counts up for ever, unless the start category bounds it.
    pub fn with_tower(case: &mut Case) -> Self {
        let mut grammar = Self::new(case);
        grammar.threads.truncate(1);
        grammar.threads.insert(0, Thread::Counter);
        grammar.backbone.push((0, vec![Part::Category(0)]));
        grammar
    }

    /// A grammar with no arguments, and so many categories and words that the filters tell them
    /// apart. Half of its categories can be empty.
    pub fn sparse(case: &mut Case) -> Self {
        let mut backbone = Vec::new();
        for (mother, &word) in WORDS.iter().enumerate() {
            let later = |case: &mut Case| match mother + 1 + case.below(4) {
                daughter if daughter < WORDS.len() => Part::Category(daughter),
                _ => Part::Word(case.pick(WORDS)),
            };
            backbone.push((mother, vec![Part::Word(word)]));
            backbone.push((mother, case.several(1, 3, later)));
            backbone.extend(case.one_in(2).then(|| (mother, Vec::new())));
        }
        Self {
            backbone,
            threads: Vec::new(),
            layout: Layout::Arguments,
        }
    }

    /// A grammar whose rules have the same daughters, and differ only in what they share.
    pub fn with_equal_bodies(case: &mut Case) -> Self {
        let body = case.several(2, 3, |_| Part::Category(1));
        let words = WORDS[..3].iter().map(|word| (1, vec![Part::Word(word)]));
        Self {
            backbone: vec![(0, body); 5].into_iter().chain(words).collect(),
            threads: case.several(1, 2, |case| {
                case.pick(&[Thread::Agreement, Thread::Anything])
            }),
            ..Self::new(case)
        }
    }

    /// A grammar of few rules, so that a feature is often set aside until one rule objects.
    pub fn with_wiring(case: &mut Case) -> Self {
        let rules = |mother: usize| {
            let body = match mother {
                2 => vec![Part::Word("a")],
                _ => case.several(1, 2, |case| {
                    Part::Category(mother + 1 + case.below(2 - mother))
                }),
            };
            (mother, body)
        };
        Self {
            backbone: [0, 0, 1, 2, 2].map(rules).into(),
            threads: case.several(1, 2, |_| Thread::Wiring),
            ..Self::new(case)
        }
    }

    /// The thread at each place.
    fn places(&self) -> Vec<Thread> {
        let width =
            |&thread: &Thread| vec![thread; 1 + usize::from(thread == Thread::DifferenceList)];
        self.threads.iter().flat_map(width).collect()
    }

    /// `shared` is a variable for the structure that holds the first two places.
    fn category(&self, name: usize, values: &[String], shared: &str) -> String {
        let known = values.iter().enumerate().filter(|(_, value)| *value != "_");
        let (inner, outer): (Vec<_>, Vec<_>) = known.partition(|(place, _)| *place < 2);
        let [inner, outer] = [inner, outer].map(|pairs| {
            let pairs = pairs
                .iter()
                .map(|(place, value)| format!("k{place}: {value}"));
            pairs.collect::<Vec<_>>()
        });
        let all = values.join(", ");
        let value = match self.layout {
            _ if values.is_empty() => return format!("c{name}"),
            Layout::Arguments => all,
            Layout::Templates => format!("{shared}!shape({all})"),
            Layout::Features => format!("{shared}{{{}}}", [inner, outer].concat().join(", ")),
            Layout::Nested => {
                let head = format!("head: {shared}{{{}}}", inner.join(", "));
                format!("{{{}}}", [vec![head], outer].concat().join(", "))
            }
        };
        format!("c{name}({})", value.replace(" & {}", ""))
    }

    fn draft(&self, case: &mut Case, daughters: usize, tests: bool) -> Draft {
        let mut draft = Draft {
            nodes: vec![Vec::new(); 1 + daughters],
            goals: Vec::new(),
        };
        for thread in &self.threads {
            thread.weave(case, &mut draft);
        }
        let places = self.places();
        if !tests || places.is_empty() {
            return draft;
        }
        if case.one_in(4) {
            let (place, node) = (case.below(places.len()), case.below(1 + daughters));
            let other = draft.nodes[case.below(1 + daughters)][place].clone();
            let test = if case.one_in(3) {
                &other
            } else {
                places[place].test(case)
            };
            draft.nodes[node][place] += &format!(" & {test}");
            case.note("tested by a rule");
        } else if case.one_in(4) {
            let mut goal = case.pick_kind(GOALS).to_owned();
            while goal.contains('@') {
                let place = case.below(places.len());
                let value = &mut draft.nodes[case.below(1 + daughters)][place];
                let name = format!("G{}", goal.matches('@').count());
                *value += &format!(" & {name}");
                goal = goal.replacen('@', &name, 1);
            }
            draft.goals.push(goal);
        }
        draft
    }

    fn rule(&self, case: &mut Case, mother: usize, body: &[Part], tests: bool) -> String {
        let daughters = body
            .iter()
            .filter(|part| matches!(part, Part::Category(_)))
            .count();
        let Draft {
            mut nodes,
            mut goals,
        } = self.draft(case, daughters, tests);
        let shares = daughters > 0
            && self.layout != Layout::Arguments
            && !self.threads.contains(&Thread::Counter)
            && case.one_in(4);
        let head = shares.then(|| 1 + case.below(daughters));
        if shares {
            let kept = if self.layout == Layout::Nested {
                2
            } else {
                usize::MAX
            };
            nodes[0]
                .iter_mut()
                .take(kept)
                .for_each(|value| *value = "_".to_owned());
            case.note("shared structure");
        }
        let shared = |node| {
            if head.is_some_and(|head| node == 0 || node == head) {
                "H & "
            } else {
                ""
            }
        };
        let mut node = 0;
        let mut write = |part: &Part| match *part {
            Part::Word(word) => format!("\"{word}\""),
            Part::AnyWord => case.pick(&["[_]", "[A]", "[~/a/]", "[/a, b/]"]).to_owned(),
            Part::Category(name) => {
                node += 1;
                self.category(name, &nodes[node], shared(node))
            }
        };
        let mut parts: Vec<String> = body.iter().map(&mut write).collect();
        if let Some(goal) = goals.pop_if(|_| case.one_in(2)) {
            parts.insert(case.below(parts.len() + 1), format!("{{{goal}}}"));
        }
        parts.extend(parts.is_empty().then(|| "[]".to_owned()));
        let mut mother = self.category(mother, &nodes[0], shared(0));
        if self.layout == Layout::Templates && !shares && !nodes[0].is_empty() && case.one_in(2) {
            goals.push(format!("shape({})", nodes[0].join(", ")));
            mother.replace_range(2.., "(_)");
        }
        let keyword = if goals.is_empty() { "" } else { " where " };
        format!(
            "{mother} --> {}{keyword}{}.\n",
            parts.join(", "),
            goals.join(", ")
        )
    }

    pub fn text(&self, case: &mut Case) -> String {
        let (mut text, tests) = (TYPES.to_owned(), !case.one_in(3));
        for (mother, body) in &self.backbone {
            text += &self.rule(case, *mother, body, tests);
        }
        let places = 0..self.places().len().max(1);
        let (values, paths): (Vec<_>, Vec<_>) = places
            .map(|n| (format!("K{n}"), format!("<* k{n}> = K{n}")))
            .unzip();
        text + &format!(
            "shape({}) :- {}.\n{RELATIONS}",
            values.join(", "),
            paths.join(", ")
        )
    }

    /// The start category, with a variable for each argument.
    pub fn open_start(&self) -> String {
        let names: Vec<String> = (0..self.places().len()).map(|n| format!("P{n}")).collect();
        match self.layout {
            Layout::Arguments => self.category(0, &names, ""),
            _ if names.is_empty() => "c0".to_owned(),
            _ => "c0(P0)".to_owned(),
        }
    }

    /// A start category that tests the given place, or else any.
    pub fn start(&self, case: &mut Case, place: Option<usize>) -> Option<String> {
        let places = self.places();
        let place = place.or_else(|| (!places.is_empty()).then(|| case.below(places.len())))?;
        let mut values = vec!["_".to_owned(); places.len()];
        values[place] = places[place].test(case).to_owned();
        case.note("tested by the start");
        Some(self.category(0, &values, ""))
    }

    /// Mostly a sentence of the backbone.
    pub fn sentence(&self, case: &mut Case) -> Vec<&'static str> {
        let (mut words, mut pending) = (Vec::new(), vec![Part::Category(0)]);
        for step in 0.. {
            match pending.pop() {
                None => break,
                Some(Part::Word(word)) => words.push(word),
                Some(Part::AnyWord) => words.push(case.pick(&["a", "b", "x"])),
                Some(Part::Category(name)) => {
                    let rules: Vec<_> =
                        self.backbone.iter().filter(|rule| rule.0 == name).collect();
                    let rule = if step < 6 {
                        case.pick(&rules[usize::from(step == 0)..])
                    } else {
                        rules[0]
                    };
                    pending.extend(rule.1.iter().rev());
                }
            }
        }
        if case.one_in(8) {
            case.shuffle(&mut words);
        }
        words.truncate(6);
        words
    }
}

fn part(case: &mut Case, categories: usize) -> Part {
    match case.below(12) {
        0 => {
            case.note("variable word");
            Part::AnyWord
        }
        1..=3 => Part::Word(case.pick(WORDS)),
        _ => Part::Category(case.below(categories)),
    }
}
