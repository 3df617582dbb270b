//! Single words for fragments: by a gloss, or by lemma and inflection.

use rustc_hash::FxHashMap;

use super::{Prepared, RuleUse, Translator};
use crate::api::morphology::WordForm;
use crate::lexicon::{Attachment, Lexeme};
use crate::term::{Cell, Symbol};
use crate::translate::{Cost, cost_of};

/// Tables that only fragments need.
pub(super) struct Words {
    /// The best gloss of each text.
    glosses: FxHashMap<String, usize>,
    /// The word pairs of each lemma, best first.
    pairs: FxHashMap<Cell, Vec<u32>>,
    /// The positions in the target's lexicon of the lexemes of each lemma.
    lexemes: FxHashMap<Symbol, Vec<usize>>,
}

/// Texts are compared without their spaces, and with one kind of apostrophe.
fn key(text: &str) -> String {
    text.replace('’', "'").split_whitespace().collect()
}

impl Words {
    fn new(prepared: &Prepared) -> Self {
        let direction = &prepared.rules.direction;
        let mut glosses: FxHashMap<String, usize> = FxHashMap::default();
        let all = &direction.set.glosses;
        for (id, gloss) in all
            .iter()
            .enumerate()
            .filter(|(_, one)| one.weights[0].is_some())
        {
            let best = glosses.entry(key(&gloss.words[0])).or_insert(id);
            if gloss.weights[0] > all[*best].weights[0] {
                *best = id;
            }
        }
        let mut pairs: FxHashMap<Cell, Vec<u32>> = FxHashMap::default();
        for (id, rule) in (0..).zip(&direction.set.rules) {
            if let (Some([from, _]), Some(_)) = (rule.lemmas, rule.weights[0]) {
                pairs.entry(from).or_default().push(id);
            }
        }
        let rank = |&id: &u32| {
            (
                !direction.rule(id).1.is_plain_class(),
                cost_of(direction.weight(id)),
            )
        };
        pairs
            .values_mut()
            .for_each(|ids| ids.sort_by_key::<(bool, Cost), _>(rank));
        let mut lexemes: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        let lexicon = prepared.languages[1].description.content().lexicon();
        for (at, lexeme) in lexicon
            .iter()
            .flat_map(|own| own.lexemes.iter().enumerate())
        {
            lexemes.entry(lexeme.lemma).or_default().push(at);
        }
        Self {
            glosses,
            pairs,
            lexemes,
        }
    }
}

/// The form whose tags are most like those of one of `like`, and how alike they are.
fn closest_form(lexeme: &Lexeme, like: &[&WordForm]) -> Option<(i32, String)> {
    let mut best: Option<(i32, String)> = None;
    // A lexeme with a flaw is refused when it is read.
    let _ = lexeme.inflect(|cell, attachment, words| {
        let likeness = |form: &&WordForm| {
            let tags = cell.name.as_str().split(';');
            tags.map(|tag| if form.has_tags(tag) { 2 } else { -1 })
                .sum::<i32>()
        };
        let likeness = like.iter().map(likeness).max().unwrap_or(0);
        if best.as_ref().is_none_or(|(most, _)| likeness > *most) {
            best = Some(match attachment {
                Attachment::Apart => (likeness, format!("{words} {}", lexeme.shape.prefix)),
                _ => (likeness, words.to_owned()),
            });
        }
    });
    best
}

impl Translator {
    fn words(&self) -> &Words {
        self.0.words.get_or_init(|| Words::new(&self.0))
    }

    pub(super) fn gloss(&self, text: &str) -> Option<(String, RuleUse)> {
        let gloss = &self.0.rules.direction.set.glosses[*self.words().glosses.get(&key(text))?];
        let rule = RuleUse {
            text: format!("gloss: {}", gloss.words.join(" = ")),
            place: self.0.rules.home.content().sources.place(gloss.origin),
        };
        Some((gloss.words[1].clone(), rule))
    }

    /// A word by the pairs of its lemmas, in the form whose tags are most like its own.
    pub(super) fn word(&self, text: &str) -> Option<(String, RuleUse)> {
        let forms = self.0.languages[0].description.analyse_word(text);
        let mut lemmas: Vec<&str> = forms.iter().map(|form| form.lemma.as_str()).collect();
        // A lemma with a part that stands apart comes last, as that part was not seen.
        lemmas.sort_by_key(|lemma| !forms.iter().any(|f| f.lemma == *lemma && f.form == text));
        lemmas.push(text);
        lemmas.into_iter().find_map(|lemma| {
            let atom = Cell::atom(Symbol::existing(&lemma.replace(' ', "_"))?);
            let like: Vec<&WordForm> = forms.iter().filter(|form| form.lemma == lemma).collect();
            let ids = self.words().pairs.get(&atom)?;
            let target = |id: u32| self.0.rules.direction.rule(id).0.lemmas?[1].text();
            let best = *ids.first()?;
            Some((self.inflected(&target(best)?, &like), self.rule_use(best)))
        })
    }

    /// A lemma that the lexicon does not have whole inflects in the longest word that it has.
    fn inflected(&self, lemma: &str, like: &[&WordForm]) -> String {
        let whole = lemma.replace('_', " ");
        let form_of = |lemma: &str| {
            let lexicon = self.0.languages[1].description.content().lexicon()?;
            let positions = self.words().lexemes.get(&Symbol::existing(lemma)?)?;
            let forms =
                (positions.iter().rev()).filter_map(|&at| closest_form(&lexicon.lexemes[at], like));
            forms
                .max_by_key(|&(likeness, _)| likeness)
                .map(|(_, form)| form)
        };
        if like.iter().all(|form| form.tags.is_empty()) {
            return whole;
        }
        let mut parts: Vec<&str> = whole.split(' ').collect();
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        let in_part = |part: &&str| Some(whole.replacen(part, &form_of(part)?, 1));
        let form = form_of(&whole).or_else(|| parts.iter().find_map(in_part));
        form.unwrap_or_else(|| whole.clone())
    }
}
