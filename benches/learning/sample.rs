//! Sentences of `english.sdcg`. It reads only what that grammar uses: a rule a line, with atoms
//! and variables for arguments.

use std::collections::HashMap;

const RULES: [&str; 2] = [include_str!("english.sdcg"), include_str!("words.sdcg")];
const LONGEST: usize = 60;

/// A name with its arguments, or a word in brackets.
type Element = Vec<&'static str>;

struct Rule {
    head: Element,
    body: Vec<Element>,
    weight: u64,
}

fn elements(text: &'static str) -> Vec<Element> {
    let (mut elements, mut is_open) = (Vec::<Element>::new(), false);
    for piece in text.split(", ") {
        let names = piece.trim_end_matches(')').split('(');
        match elements.last_mut() {
            Some(element) if is_open => element.extend(names),
            _ => elements.push(names.collect()),
        }
        is_open = (is_open || piece.contains('(')) && !piece.ends_with(')');
    }
    elements
}

pub struct Sampler {
    rules: HashMap<&'static str, Vec<Rule>>,
    random: u64,
}

impl Sampler {
    pub fn new() -> Self {
        let mut rules: HashMap<&str, Vec<Rule>> = HashMap::new();
        for (head, rest) in RULES
            .iter()
            .flat_map(|text| text.lines())
            .filter_map(|line| line.split_once(" ==> "))
        {
            let (bodies, weight) = rest.split_once('%').unwrap_or((rest, "1"));
            let (head, weight) = (elements(head).remove(0), weight.trim().parse().unwrap());
            for body in bodies
                .trim_end()
                .trim_end_matches('.')
                .split(" ; ")
                .map(elements)
            {
                rules.entry(head[0]).or_default().push(Rule {
                    head: head.clone(),
                    body,
                    weight,
                });
            }
        }
        Self { rules, random: 1 }
    }

    /// Short sentences are thinned out, which makes the lengths more like those of real text.
    pub fn sentence(&mut self) -> String {
        loop {
            let mut words = Vec::new();
            let ended = expand(&self.rules, &mut self.random, "start", &[], &mut words).is_some();
            if ended
                && (2..=LONGEST).contains(&words.len())
                && below(&mut self.random, 12) < words.len() as u64
            {
                return words.join(" ");
            }
        }
    }
}

/// Knuth's linear congruential generator.
fn below(state: &mut u64, end: u64) -> u64 {
    *state = state
        .wrapping_mul(6364136223846793005)
        .wrapping_add(1442695040888963407);
    (*state >> 33) % end
}

fn is_variable(argument: &str) -> bool {
    argument.starts_with(|c: char| c == '_' || c.is_uppercase())
}

/// Chooses among the rules that fit, and returns the values of the arguments. `_` is no value.
fn expand(
    rules: &HashMap<&str, Vec<Rule>>,
    random: &mut u64,
    name: &str,
    given: &[&'static str],
    words: &mut Vec<&'static str>,
) -> Option<Element> {
    let fits = |rule: &&Rule| {
        rule.head[1..]
            .iter()
            .zip(given)
            .all(|(a, b)| a == b || is_variable(a) || *b == "_")
    };
    let mut fitting = rules[name].iter().filter(fits);
    let mut ticket = below(random, fitting.clone().map(|rule| rule.weight).sum());
    let rule = fitting.find(|rule| {
        ticket
            .checked_sub(rule.weight)
            .map(|rest| ticket = rest)
            .is_none()
    })?;
    let mut values: HashMap<&str, &'static str> = rule.head[1..]
        .iter()
        .copied()
        .zip(given.iter().copied())
        .collect();
    let known = |values: &HashMap<&str, &'static str>, element: &Element| -> Element {
        let value = |&own: &&'static str| match own {
            _ if own == "_" || !is_variable(own) => own,
            _ => values.get(own).copied().unwrap_or("_"),
        };
        element[1..].iter().map(value).collect()
    };
    for element in &rule.body {
        if words.len() > LONGEST {
            return None;
        } else if element[0].starts_with('[') {
            words.push(element[0].trim_matches(['[', '\'', ']']));
        } else {
            let found = expand(rules, random, element[0], &known(&values, element), words)?;
            values.extend(
                element[1..]
                    .iter()
                    .copied()
                    .zip(found)
                    .filter(|&(_, value)| value != "_"),
            );
        }
    }
    Some(known(&values, &rule.head))
}
