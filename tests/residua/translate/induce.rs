//! Learning rules from examples.

use std::num::NonZeroUsize;

use residua::{Induced, Pairs};

use super::*;

fn induce(pairs: &str, existing: Option<&str>) -> Induced {
    let [setup, _] = grammars(ENGLISH, ITALIAN);
    let setup = existing
        .iter()
        .fold(setup, |setup, text| setup.rules_text("rules.ron", text));
    setup
        .induce(&Pairs::from_text("pairs.tsv", pairs).unwrap(), None)
        .unwrap()
}

#[test]
fn twenty_examples_make_a_translator_from_nothing() {
    let pairs = [
        ["The small books jumped.", "I libri piccoli saltavano."],
        [
            "The old horses liked the dog.",
            "Il cane piaceva ai cavalli vecchi.",
        ],
        ["The cats are hungry.", "I gatti hanno fame."],
        [
            "The dogs wait for the horses.",
            "I cani aspettano i cavalli.",
        ],
        ["The cats usually saw Bob.", "I gatti solevano vedere Bob."],
    ];
    check_both_ways(&translators(&[induce(PAIRS, None).to_ron()]), &pairs);
}

#[test]
fn one_example_generalises_to_other_words_tenses_and_numbers() {
    let old = RULES.replace("like = piacere", "adore < piacere");
    let sentence = "The old dogs liked the horses.";
    assert_eq!(best(&translators(&[&old])[0], sentence), "");
    let new = induce("Tom likes the cat.\tIl gatto piace a Tom.", Some(&old));
    let pairs = [[sentence, "I cavalli piacevano ai cani vecchi."]];
    check_both_ways(&translators(&[new.to_ron(), &old]), &pairs);
}

#[test]
fn a_correction_leaves_the_other_outputs_alone() {
    let examples = "The cat sleeps.\tIl gatto dorme.\nThe cats swim.\tI gatti nuotano.\n\
                    The small cat swims.\tIl micio piccolo nuota.";
    let [before, _] = translators(&[RULES]);
    let [after, _] = translators(&[induce(examples, Some(RULES)).to_ron(), RULES]);
    assert_eq!(
        best(&before, "The small cats slept."),
        "I gatti piccoli dormivano."
    );
    assert_eq!(
        best(&after, "The small cats slept."),
        "I mici piccoli dormivano."
    );
    for sentence in [
        "The cat sees Tom.",
        "The old cat swims.",
        "The small dog swims.",
    ] {
        assert_eq!(best(&after, sentence), best(&before, sentence));
    }
}

#[test]
fn a_lone_example_replaces_the_translation_of_its_word() {
    let new = induce("The cat sleeps.\tIl micio dorme.", Some(RULES));
    assert_eq!(new.rule_count(), 1);
    let [after, _] = translators(&[new.to_ron(), RULES]);
    assert_eq!(
        best(&after, "The cats saw the dog."),
        "I mici vedevano il cane."
    );
}

#[test]
fn what_the_rules_get_right_adds_nothing() {
    let new = induce("Tom likes the cat.\tIl gatto piace a Tom.", Some(RULES));
    assert_eq!(new.rule_count(), 0, "{}", new.to_ron());
}

#[test]
fn the_file_quotes_its_examples_and_is_the_same_on_any_number_of_threads() {
    let pairs = Pairs::from_text("pairs.tsv", PAIRS).unwrap();
    let [one, many] = [1, 5].map(|threads| {
        let [setup, _] = grammars(ENGLISH, ITALIAN);
        setup.induce(&pairs, NonZeroUsize::new(threads)).unwrap()
    });
    assert_eq!(one.to_ron(), many.to_ron());
    assert!(
        one.to_ron()
            .contains("// 18: The dog is hungry. = Il cane ha fame.\n")
    );
}

#[test]
fn unusable_pairs_are_listed_and_unknown_words_get_entries() {
    let more = "The cows sleep.\tI cani dormono.\nIl cane dorme.\tThe dog sleeps.\nThe sleeps.\tTom dorme.";
    let new = induce(
        &format!("Tom swims.\tTom nuota.\nAnn swims.\tAnn nuota.\n{more}"),
        None,
    );
    let skipped = new.skipped().iter().map(|line| &line.warning);
    let skipped: Vec<_> = skipped
        .map(|own| (own.place.as_ref().unwrap().line, &*own.message))
        .collect();
    let reasons = [
        (3, "`english` has no word `cows`"),
        (4, "its columns are swapped"),
        (5, "`english` has no analysis of its side"),
    ];
    assert_eq!(skipped, reasons);
    let entries: Vec<&str> = new.proposals().iter().map(|own| &*own.entry).collect();
    assert_eq!(entries, [r#""cow": "noun""#]);
}
