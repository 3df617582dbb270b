//! One seeded case of a property, and the loop over seeds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use quickcheck::{Arbitrary, Gen};

/// A source of choices, which remembers what to print should the property fail.
pub struct Case {
    random: Gen,
    shown: String,
    kinds: BTreeSet<&'static str>,
}

impl Case {
    pub fn below(&mut self, end: usize) -> usize {
        // Single bytes are uniform; wider numbers favour their extremes.
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        let mut byte = || usize::from(*self.random.choose(&bytes).unwrap());
        (byte() << 8 | byte()) % end
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        self.random.choose(items).unwrap().clone()
    }

    /// Picks an item and notes its kind.
    pub fn pick_kind<T: Clone>(&mut self, items: &[(&'static str, T)]) -> T {
        let (kind, item) = self.pick(items);
        self.note(kind);
        item
    }

    pub fn any<T: Arbitrary>(&mut self) -> T {
        T::arbitrary(&mut self.random)
    }

    pub fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let count = least + self.below(most - least + 1);
        (0..count).map(|_| make(self)).collect()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Records that the case has something that a property must reach.
    pub fn note(&mut self, kind: &'static str) {
        self.kinds.insert(kind);
    }

    /// Adds to what a failure prints.
    pub fn show(&mut self, text: impl Display) {
        self.shown += &format!("{text}\n");
    }
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().expect("a number"))
}

/// Runs a property, which panics if it fails and otherwise says whether its case was a telling
/// one. A quarter must be, and among those each of `kinds` must have been noted.
pub fn check(cases: u64, kinds: &[&str], property: impl Fn(&mut Case) -> bool) {
    let cases = cases * setting("RESIDUA_CASES").unwrap_or(1);
    let only = setting("RESIDUA_SEED");
    let (mut telling, mut reached, mut failed) = (0, BTreeMap::new(), Vec::new());
    for seed in only.map_or(0..cases, |seed| seed..seed + 1) {
        let mut case = Case {
            random: Gen::from_size_and_seed(6, seed),
            shown: String::new(),
            kinds: BTreeSet::new(),
        };
        match catch_unwind(AssertUnwindSafe(|| property(&mut case))) {
            Ok(false) => {}
            Ok(true) => {
                telling += 1;
                for kind in case.kinds {
                    *reached.entry(kind).or_insert(0) += 1;
                }
            }
            Err(_) => {
                eprintln!("RESIDUA_SEED={seed} fails on:\n{}", case.shown);
                failed.push(seed);
            }
        }
        if failed.len() == 3 {
            break;
        }
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    println!("{telling} of {cases} cases tell, and reach {reached:?}");
    if only.is_none() {
        let missed = kinds.iter().filter(|kind| !reached.contains_key(**kind));
        assert_eq!(missed.collect::<Vec<_>>(), [&""; 0], "never reached");
        assert!(4 * telling >= cases, "too many cases are trivial");
    }
}
