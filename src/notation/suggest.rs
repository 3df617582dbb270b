//! Likely corrections for misspelt names.

/// The nearest of the candidates that are a slip away from `name`. Case is ignored, and ties
/// go to the first in alphabetical order.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let wanted = name.to_lowercase();
    let length = wanted.chars().count();
    let allowed = slips_allowed(length);
    let near = candidates.into_iter().filter(|candidate| {
        *candidate != name && length <= 100 && candidate.chars().count().abs_diff(length) <= allowed
    });
    let scored = near.map(|candidate| {
        (
            strsim::osa_distance(&wanted, &candidate.to_lowercase()),
            candidate,
        )
    });
    scored
        .min()
        .filter(|&(distance, _)| distance <= allowed)
        .map(|(_, candidate)| candidate)
}

/// A large vocabulary to suggest from. Most words are ruled out by their letters alone.
pub(crate) struct Speller {
    words: Vec<(u64, &'static str)>,
}

fn letters(word: &str) -> u64 {
    word.chars()
        .flat_map(char::to_lowercase)
        .fold(0, |set, c| set | 1 << (u32::from(c) % 64))
}

impl Speller {
    pub(crate) fn new(words: impl Iterator<Item = &'static str>) -> Self {
        Self {
            words: words.map(|word| (letters(word), word)).collect(),
        }
    }

    pub(crate) fn closest(&self, word: &str) -> Option<&'static str> {
        let (own, slips) = (letters(word), slips_allowed(word.chars().count()) as u32);
        let is_near = |other: u64| {
            (own & !other).count_ones() <= slips && (other & !own).count_ones() <= slips
        };
        closest(
            word,
            self.words
                .iter()
                .filter(|&&(other, _)| is_near(other))
                .map(|&(_, word)| word),
        )
    }
}

fn slips_allowed(length: usize) -> usize {
    (length / 3).clamp(usize::from(length > 1), 3)
}
