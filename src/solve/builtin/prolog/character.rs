//! `char_type/2` and `code_type/2`. Both take a character or its code.

use super::Outcome;
use super::text::character;
use crate::solve::Machine;
use crate::solve::machine::{Goal, Verdict};
use crate::term::Cell;

fn is_of_class(c: char, class: &str) -> Option<bool> {
    let is_visible = !c.is_whitespace() && !c.is_control();
    Some(match class {
        "alnum" => c.is_alphanumeric(),
        "alpha" => c.is_alphabetic(),
        "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "digit" => c.is_ascii_digit(),
        "space" => c.is_whitespace(),
        "white" => c == ' ' || c == '\t',
        "upper" => c.is_uppercase(),
        "lower" => c.is_lowercase(),
        "punct" => is_visible && !c.is_alphanumeric(),
        "graph" => is_visible,
        "print" => !c.is_control(),
        "cntrl" => c.is_control(),
        "ascii" => c.is_ascii(),
        "end_of_line" => c == '\n' || c == '\r',
        "newline" => c == '\n',
        "period" => ".?!".contains(c),
        "quote" => "'\"`".contains(c),
        "paren" => "()[]{}".contains(c),
        _ => return None,
    })
}

/// The argument of a class such as `digit(Weight)`: a weight, or another character.
enum Detail {
    Weight(Option<u32>),
    Letter(Option<char>),
}

fn detail(c: char, class: &str) -> Option<Detail> {
    let only = |letters: String| letters.parse().unwrap_or(c);
    let (lower, upper) = (
        only(c.to_lowercase().collect()),
        only(c.to_uppercase().collect()),
    );
    Some(match class {
        "digit" => Detail::Weight(c.to_digit(10)),
        "xdigit" => Detail::Weight(c.to_digit(16)),
        "upper" => Detail::Letter(c.is_uppercase().then_some(lower)),
        "lower" => Detail::Letter(c.is_lowercase().then_some(upper)),
        // As in SWI-Prolog 9.0, the character is what the argument converts to.
        "to_lower" => Detail::Letter(Some(upper)),
        "to_upper" => Detail::Letter(Some(lower)),
        _ => return None,
    })
}

pub(super) fn has_class(machine: &mut Machine, goal: Goal<'_>, name: &str) -> Outcome {
    let (terms, given, class) = (machine.store.terms(), goal.arguments[0], goal.arguments[1]);
    let Some(c) = character(given) else {
        return machine.need_type(given, name, "a character or a code", goal);
    };
    match terms
        .functor(class)
        .map(|(class, arguments)| (class.as_str(), arguments))
    {
        Some((class, [])) if let Some(holds) = is_of_class(c, class) => Ok(holds.into()),
        Some((class, &[argument])) if let Some(detail) = detail(c, class) => match detail {
            Detail::Weight(Some(weight)) => machine.give(argument, Cell::integer(weight.into())),
            Detail::Letter(Some(letter)) => match character(terms.resolve(argument)) {
                Some(known) if class == "to_lower" => Ok(known.to_lowercase().eq([c]).into()),
                Some(known) if class == "to_upper" => Ok(known.to_uppercase().eq([c]).into()),
                Some(known) => Ok((known == letter).into()),
                None if name == "code_type" => machine.give(argument, Cell::integer(letter as i64)),
                None => machine.give(argument, Cell::named(&letter.to_string())),
            },
            _ => Ok(Verdict::Fails),
        },
        _ => machine.need_type(class, name, "a class of characters", goal),
    }
}
