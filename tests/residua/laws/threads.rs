//! The ways in which a generated rule hands values between its mother and its daughters.

use super::case::Case;

#[derive(Clone, Copy, PartialEq)]
pub enum Thread {
    Agreement,
    Tree,
    /// It takes two places: the list, and its tail.
    DifferenceList,
    Concatenation,
    Inherited,
    Counter,
    /// Structures whose features are handed on under other names, or together with the whole.
    Wiring,
    Anything,
}

/// One rule as it is being written: the values of the mother and of each daughter, and goals.
pub struct Draft {
    pub nodes: Vec<Vec<String>>,
    pub goals: Vec<String>,
}

impl Thread {
    /// What a rule or a start category might demand of it.
    pub fn test(self, case: &mut Case) -> &'static str {
        case.pick(match self {
            Self::Agreement | Self::Inherited => &["x", "y", "~/x/"],
            Self::Tree => &["t(_)", "t(_, _)", "_(x)", "t(t(_))", "{f: x}"],
            Self::DifferenceList | Self::Concatenation => &["[x | _]", "[_]", "[]", "[_, _ | _]"],
            Self::Counter => &["z", "s(z)", "s(s(z))"],
            Self::Wiring => &["{f: x}", "{g: y}", "{f: {g: x}}", "{f: E, g: E}"],
            Self::Anything => &["x", "t(x)", "{f: y}", "verb{}", "[_ | _]"],
        })
    }

    pub fn weave(self, case: &mut Case, draft: &mut Draft) {
        let (place, daughters) = (draft.nodes[0].len(), draft.nodes.len() - 1);
        let name = |node: usize| format!("V{place}_{node}");
        let (leaf, own) = (case.pick(&["x", "y"]), name(0));
        let mut values: Vec<String> = (0..=daughters).map(name).collect();
        let below = values[1..].to_vec();
        let mut choose = |choices: &[&str]| {
            values
                .iter_mut()
                .for_each(|value| *value = case.pick(choices).to_owned())
        };
        match self {
            Self::Agreement if daughters == 0 => choose(&["x", "y", "/x, y/", "_"]),
            Self::Agreement => choose(&[&own, &own, &own, "_", "x", "y"]),
            Self::Inherited => choose(&[&own, &own, &own, &own, "_"]),
            Self::Anything => choose(&[
                "A",
                "B",
                "_",
                "_",
                "_",
                "x",
                "t(A)",
                "{f: A}",
                "{g: B}",
                "noun{f: B}",
                "[A | B]",
            ]),
            Self::Wiring => values = wiring(case, daughters),
            Self::Tree if daughters == 0 => values[0] = format!("t({leaf})"),
            Self::Tree => {
                let all = below.join(", ");
                let goal = format!("wrap({}, {own})", below[0]);
                values[0] = case.pick(&[
                    format!("t({all})"),
                    format!("t({all})"),
                    format!("{{f: {leaf}, g: [{all}]}}"),
                    name(1),
                    name(0),
                ]);
                draft.goals.extend((values[0] == own).then_some(goal));
            }
            Self::Concatenation if daughters == 0 => {
                choose(&["[x]", "[x]", "[y]", "[y]", "[]", "x"])
            }
            Self::Concatenation => {
                values[0] = [below, vec![format!("[{leaf}]")]].concat().join(" ++ ")
            }
            Self::Counter => {
                values[0] = below.first().map_or("z".to_owned(), |n| format!("s({n})"))
            }
            Self::DifferenceList => {
                values[0] = if daughters == 0 {
                    format!("[{leaf} | {}]", name(1))
                } else {
                    name(1)
                };
                for (node, values) in draft.nodes.iter_mut().enumerate() {
                    values.push(name(if node == 0 { daughters + 1 } else { node + 1 }));
                }
            }
        }
        for (node, value) in draft.nodes.iter_mut().zip(values) {
            node.push(value);
        }
    }
}

/// The daughters mostly name their parts, and the mother is mostly made of those.
fn wiring(case: &mut Case, daughters: usize) -> Vec<String> {
    let shapes = [
        "#",
        "#",
        "{f: #}",
        "{g: #}",
        "{f: #, g: #}",
        "# & {f: #}",
        "{f: {g: #}}",
        "{f: # & {}, g: #}",
        "verb{f: #}",
        "noun{f: t(#)}",
        "{f: {f: {f: {f: {g: #}}}}}",
        "{g: !turned(#)}",
    ];
    let mut names = vec!["x".to_owned(), "y".to_owned(), "_".to_owned()];
    let value = |node: usize| {
        let mut value = case.pick(&shapes).to_owned();
        while value.contains('#') {
            let is_new = node > 0 && !case.one_in(8);
            let (fresh, is_leaf) = (
                format!("W{}", names.len()),
                value.contains(": #") && !value.starts_with('#'),
            );
            names.extend(is_new.then(|| fresh.clone()));
            let name = if is_new {
                fresh
            } else {
                case.pick(&names[if is_leaf { 0 } else { 2 }..])
            };
            value = value.replacen('#', &name, 1);
        }
        value
    };
    let mut values: Vec<String> = (0..=daughters).rev().map(value).collect();
    values.reverse();
    values
}

pub fn thread(case: &mut Case) -> Thread {
    case.pick_kind(&[
        ("agreement", Thread::Agreement),
        ("agreement", Thread::Agreement),
        ("tree", Thread::Tree),
        ("tree", Thread::Tree),
        ("difference list", Thread::DifferenceList),
        ("concatenation", Thread::Concatenation),
        ("inherited", Thread::Inherited),
        ("counter", Thread::Counter),
        ("wiring", Thread::Wiring),
        ("wiring", Thread::Wiring),
        ("anything", Thread::Anything),
    ])
}
