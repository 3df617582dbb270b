//! A rule that an example suggests, and whether another meaning would match it.

use super::facts::{Argument, Fact};

/// Its indices are numbered by their first appearance, so equal rules are equal values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sketch {
    pub(super) sides: [Vec<Fact>; 2],
    /// The `if` of each side.
    pub(super) contexts: [Vec<Fact>; 2],
    /// The side that has an `over`, and its two indices.
    pub(super) over: Option<(usize, [u8; 2])>,
}

/// Where a class would have `Left` and `Right`: a fact of each side.
pub(super) type Slots = [usize; 2];

impl Sketch {
    pub(super) fn new(
        sides: [&[&Fact]; 2],
        contexts: [&[&Fact]; 2],
        over: Option<(usize, [u8; 2])>,
    ) -> Self {
        let sorted = |facts: &[&Fact]| {
            let mut facts: Vec<Fact> = facts.iter().copied().cloned().collect();
            facts.sort_by_key(|fact| (fact.lemma().is_none(), fact.key.as_str()));
            facts.dedup();
            facts
        };
        let (sides, contexts) = (sides.map(sorted), contexts.map(sorted));
        let all = sides.iter().chain(&contexts).flatten();
        let mut order: Vec<u8> = Vec::new();
        for index in all
            .flat_map(Fact::indices)
            .chain(over.iter().flat_map(|own| own.1))
        {
            order.extend((!order.contains(&index)).then_some(index));
        }
        let new = |index: u8| order.iter().position(|&own| own == index).unwrap_or(0) as u8;
        let renamed = |facts: Vec<Fact>| facts.iter().map(|fact| fact.renamed(new)).collect();
        Self {
            sides: sides.map(renamed),
            contexts: contexts.map(renamed),
            over: over.map(|(side, indices)| (side, indices.map(new))),
        }
    }

    pub(super) fn wanted(&self, way: usize) -> impl Iterator<Item = &Fact> {
        self.sides[way].iter().chain(&self.contexts[way])
    }

    pub(super) fn size(&self) -> usize {
        self.wanted(0).count() + self.wanted(1).count()
    }

    /// As the rule's merit counts them.
    pub(super) fn points(&self, way: usize) -> i32 {
        let is_known = |argument: &&Argument| argument.text() != "_";
        let of = |fact: &Fact| 1 + fact.arguments.iter().filter(is_known).count() as i32;
        self.wanted(way).map(of).sum::<i32>() - 1
    }

    pub(super) fn matches(&self, way: usize, facts: &[Fact]) -> bool {
        extend(
            &self.wanted(way).collect::<Vec<_>>(),
            facts,
            &mut Vec::new(),
        )
    }

    /// The rule in the notation. With `slots`, it is the class that has this rule as a pair.
    pub(super) fn text(&self, arrow: &str, slots: Option<Slots>) -> String {
        let name = |index: u8| match "XYZUVW".chars().nth(index.into()) {
            Some(letter) => letter.to_string(),
            None => format!("X{index}"),
        };
        let written = |fact: &Fact, lemma: Option<&str>| {
            fact.written(|_, argument| match (argument, lemma) {
                (Argument::Index(index), _) => name(*index),
                (_, Some(variable)) => variable.to_owned(),
                _ => argument.text(),
            })
        };
        let side = |side: usize| {
            let slot = |at| {
                slots
                    .filter(|own| own[side] == at)
                    .map(|_| ["Left", "Right"][side])
            };
            let facts = self.sides[side].iter().enumerate();
            let mut parts: Vec<String> = facts.map(|(at, fact)| written(fact, slot(at))).collect();
            let context: Vec<_> = self.contexts[side]
                .iter()
                .map(|one| written(one, None))
                .collect();
            parts.extend((!context.is_empty()).then(|| format!("if({})", context.join(", "))));
            let over = self.over.filter(|own| own.0 == side);
            parts.extend(over.map(|(_, [a, b])| format!("over({}, {})", name(a), name(b))));
            parts.extend(parts.is_empty().then(|| "true".to_owned()));
            parts.join(", ")
        };
        format!("{} {arrow} {}", side(0), side(1))
    }
}

fn extend(wanted: &[&Fact], facts: &[Fact], bound: &mut Vec<(u8, u8)>) -> bool {
    let Some((first, rest)) = wanted.split_first() else {
        return true;
    };
    facts.iter().filter(|fact| fact.agrees(first)).any(|fact| {
        let before = bound.len();
        let fits = first
            .indices()
            .zip(fact.indices())
            .all(|(variable, index)| {
                bound.push((variable, index));
                bound
                    .iter()
                    .all(|&(own, value)| own != variable || value == index)
            });
        let holds = fits && extend(rest, facts, bound);
        bound.truncate(before);
        holds
    })
}
