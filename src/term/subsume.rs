//! Subsumption: whether one value holds all that another does, sharing included.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::is_subset;
use super::{Cell, Node, Tag, Terms};

/// Whether `specific` holds all that `general` does. The two may lie in different arrays.
pub(crate) fn subsumes(general: (Terms<'_>, Cell), specific: (Terms<'_>, Cell)) -> bool {
    let mut images: FxHashMap<Cell, Cell> = FxHashMap::default();
    let mut visited = FxHashSet::default();
    let mut pending = vec![(general.1, specific.1)];
    let mut shared = Vec::new();
    while let Some((a, b)) = pending.pop() {
        let (a, b) = (general.0.resolve(a), specific.0.resolve(b));
        if a.tag() == Tag::Ref
            && let Some(&image) = images.get(&a)
        {
            shared.push((image, b));
        } else if !a.is_pointer() || visited.insert((a, b)) {
            images.extend((a.tag() == Tag::Ref).then_some((a, b)));
            if !covers(general.0.node(a), specific.0.node(b), &mut pending) {
                return false;
            }
        }
    }
    all_identical(specific.0, shared)
}

/// Compares two outermost layers, and queues their parts.
fn covers(general: Node<'_>, specific: Node<'_>, parts: &mut Vec<(Cell, Cell)>) -> bool {
    let within = |x: &[Cell], y: &[Cell]| x.iter().all(|member| y.binary_search(member).is_ok());
    match (general, specific) {
        (Node::Variable, _) | (Node::Nil, Node::Nil) => true,
        (Node::Constant(x), Node::Constant(y)) => x == y,
        (Node::Cons(x, xs), Node::Cons(y, ys)) => {
            parts.extend([(xs, ys), (x, y)]);
            true
        }
        (Node::Tree(x, xs), Node::Tree(y, ys)) if xs.len() == ys.len() => {
            parts.push((x, y));
            parts.extend(xs.iter().copied().zip(ys.iter().copied()));
            true
        }
        (Node::OneOf(x), Node::Constant(y)) => x.contains(&y),
        (Node::OneOf(x), Node::OneOf(y)) => within(y, x),
        (Node::NoneOf(x), Node::Constant(y)) => !x.contains(&y),
        (Node::NoneOf(x), Node::OneOf(y)) => y.iter().all(|member| !x.contains(member)),
        (Node::NoneOf(x), Node::NoneOf(y)) => within(x, y),
        (Node::Structure(x), Node::Structure(y)) => {
            let types_fit = |types| y.types.is_some_and(|own| is_subset(own, types));
            x.types.is_none_or(types_fit)
                && x.features.iter().all(|&[feature, value]| {
                    let found = y.get(feature);
                    parts.extend(found.map(|other| (value, other)));
                    found.is_some()
                })
        }
        _ => false,
    }
}

/// Open nodes are identical only to themselves; lists and trees are if their parts are.
fn all_identical(terms: Terms<'_>, mut pending: Vec<(Cell, Cell)>) -> bool {
    let mut visited = FxHashSet::default();
    while let Some((a, b)) = pending.pop() {
        let (a, b) = (terms.resolve(a), terms.resolve(b));
        if a != b
            && visited.insert((a, b))
            && (a.tag() == Tag::Ref || !covers(terms.node(a), terms.node(b), &mut pending))
        {
            return false;
        }
    }
    true
}
