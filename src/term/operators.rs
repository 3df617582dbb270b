//! The infix operators of `#( ... )`, which the printer and the reader must agree on.

/// Priorities are Prolog's: a lower one binds tighter.
#[derive(Clone, Copy)]
pub(crate) struct Infix {
    pub(crate) priority: u16,
    /// The highest priority that each operand may have without brackets.
    pub(crate) left: u16,
    pub(crate) right: u16,
}

pub(crate) fn infix(name: &str) -> Option<Infix> {
    let (priority, left, right) = match name {
        "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "==" | "\\==" | "=.." | "\\=" | "@<"
        | "@>" | "@=<" | "@>=" => (700, 699, 699),
        "+" | "-" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | "rem" | "div" => (400, 400, 399),
        "**" => (200, 199, 199),
        "^" => (200, 199, 200),
        _ => return None,
    };
    Some(Infix {
        priority,
        left,
        right,
    })
}
