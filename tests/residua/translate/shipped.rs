//! The shipped translators.

use super::*;

#[test]
fn all_six_directions_translate() {
    let sentences = [
        ("de", "Die Katze schläft."),
        ("fr", "Le chat dort."),
        ("en", "The cat sleeps."),
    ];
    for (from, source) in sentences {
        for (to, target) in sentences.into_iter().filter(|(to, _)| *to != from) {
            let translator = Translator::load(from, to).unwrap();
            let found = translator.translate(source).unwrap().take(3);
            let found: Vec<String> = found.map(|one| one.unwrap().to_string()).collect();
            assert!(
                found.iter().any(|one| one == target),
                "{from} to {to}: {found:?}"
            );
        }
    }
}
