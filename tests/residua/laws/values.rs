//! Values of every kind, written in the notation.

use super::case::Case;

/// `gerund` and `participle` both lie below two types, so those two have no single meet.
pub const TYPES: &str = "type sign {f}. type noun < sign {g}. type verb < sign {h}. \
    type gerund < noun, verb. type participle < noun, verb {3}. type name < noun {'A b'}.\n";

pub const KINDS: &[&str] = &[
    "atom",
    "odd atom",
    "any text",
    "small integer",
    "large integer",
    "positive disjunction",
    "negative disjunction",
    "list",
    "open list",
    "tree",
    "variable label",
    "structure",
    "instance",
    "variable",
    "re-entrancy",
    "cycle",
];

const CONSTANTS: &[(&str, &str)] = &[
    ("atom", "a"),
    ("atom", "b"),
    ("atom", "für"),
    ("odd atom", "'Peter'"),
    ("odd atom", "''"),
    ("odd atom", "'[]'"),
    ("odd atom", "'3'"),
    ("odd atom", "'_'"),
    ("odd atom", r"'it\'s % a\n\\'"),
    ("odd atom", "'+'"),
    ("odd atom", "'*'"),
    ("odd atom", "','"),
    ("odd atom", "'='"),
    ("odd atom", "where"),
    ("odd atom", "noun"),
    ("small integer", "0"),
    ("small integer", "3"),
    ("small integer", "-7"),
    ("large integer", "268435456"),
    ("large integer", "-9223372036854775808"),
    ("large integer", "123456789012345678901234567890"),
];

pub fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('\'', r"\'");
    format!("'{}'", escaped.replace('\n', r"\n"))
}

fn constant(case: &mut Case) -> String {
    if case.one_in(8) {
        case.note("any text");
        return quoted(&case.any::<String>().replace(char::is_control, ""));
    }
    case.pick_kind(CONSTANTS).to_owned()
}

/// Values that are alike enough to unify often. Each has variables of its own.
pub fn alike(case: &mut Case, count: usize) -> Vec<String> {
    let names: Vec<String> = (0..count).map(|index| format!("V{index}")).collect();
    nodes(case, &names, 3)
}

/// One node for each value. `names` are the variables that may tag these nodes.
fn nodes(case: &mut Case, names: &[String], depth: usize) -> Vec<String> {
    let values = match case.below(if depth == 0 { 1 } else { 6 }) {
        0 => atoms(case, names.len()),
        1 => lists(case, names, depth),
        2 => trees(case, names, depth),
        _ => structures(case, names, depth),
    };
    let is_compound = |value: &str| value.ends_with([')', '}']);
    let vary = |(value, name): (String, &String)| match case.below(24) {
        0 | 1 if depth < 3 => "_".to_owned(),
        2 | 3 if depth < 3 => {
            case.note("variable");
            format!("{name}_{}", case.below(2))
        }
        4 if depth < 3 => constant(case),
        5..=7 if is_compound(&value) => {
            let tag = format!("{name}_{}", case.below(2));
            case.note(if value.contains(&tag) {
                "cycle"
            } else {
                "re-entrancy"
            });
            format!("{tag} & {value}")
        }
        _ => value,
    };
    values.into_iter().zip(names).map(vary).collect()
}

fn atoms(case: &mut Case, count: usize) -> Vec<String> {
    let (common, others) = (constant(case), [constant(case), constant(case)]);
    let atom = |_| {
        let some = case.several(1, 2, |case| case.pick(&others)).join(", ");
        case.pick_kind(&[
            ("constant", common.clone()),
            ("positive disjunction", format!("/{some}, {common}/")),
            ("negative disjunction", format!("~/{some}/")),
        ])
    };
    (0..count).map(atom).collect()
}

/// For each value, its nodes at `width` places.
fn parts(case: &mut Case, names: &[String], depth: usize, width: usize) -> Vec<Vec<String>> {
    let places: Vec<_> = (0..width).map(|_| nodes(case, names, depth - 1)).collect();
    let of_value = |index: usize| places.iter().map(|place| place[index].clone()).collect();
    (0..names.len()).map(of_value).collect()
}

fn lists(case: &mut Case, names: &[String], depth: usize) -> Vec<String> {
    let length = case.below(4);
    let parts = parts(case, names, depth, length);
    let list = |(parts, name): (Vec<String>, &String)| {
        if length > 0 && case.one_in(3) {
            case.note("open list");
            let known = parts[..=case.below(length)].join(", ");
            return match case.below(6) {
                0 => format!("{name}_2 & [{known} | {name}_2]"),
                _ => format!("[{known} | _]"),
            };
        }
        case.note("list");
        format!("[{}]", parts.join(", "))
    };
    parts.into_iter().zip(names).map(list).collect()
}

fn trees(case: &mut Case, names: &[String], depth: usize) -> Vec<String> {
    let (label, width) = (constant(case), 1 + case.below(2));
    let parts = parts(case, names, depth, width);
    let tree = |(parts, name): (Vec<String>, &String)| {
        let label = case.pick_kind(&[
            ("tree", label.clone()),
            ("tree", label.clone()),
            ("variable label", format!("{name}_label")),
            ("variable label", "(~/c/)".to_owned()),
        ]);
        format!("{label}({})", parts.join(", "))
    };
    parts.into_iter().zip(names).map(tree).collect()
}

fn structures(case: &mut Case, names: &[String], depth: usize) -> Vec<String> {
    let mut features = ["f", "g", "h", "3", "'A b'"];
    case.shuffle(&mut features[1..]);
    let width = 1 + case.below(3);
    let parts = parts(case, names, depth, width);
    let structure = |parts: Vec<String>| {
        let pairs = features.iter().zip(parts).filter(|_| !case.one_in(3));
        let mut pairs: Vec<String> = pairs
            .map(|(name, part)| format!("{name}: {part}"))
            .collect();
        case.shuffle(&mut pairs);
        let name = match case.one_in(3) {
            true => case.pick(&["sign", "noun", "noun", "verb", "verb", "gerund", "name"]),
            false => "",
        };
        case.note(if name.is_empty() {
            "structure"
        } else {
            "instance"
        });
        format!("{name}{{{}}}", pairs.join(", "))
    };
    parts.into_iter().map(structure).collect()
}
