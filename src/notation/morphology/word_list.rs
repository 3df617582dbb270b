//! Files of tab-separated rows: a lemma and its entry, or UniMorph's lemma, form and tags.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Declared, Names, Quote};
use crate::lexicon::Tags;
use crate::notation::{Draft, Fault, Source};
use crate::solve::Origin;
use crate::term::Symbol;

pub(crate) struct Row {
    lemma: Box<str>,
    form: Box<str>,
    tags: Symbol,
    origin: Origin,
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
}

/// Whether a text with an unknown extension is a word list. UniMorph's files have none.
pub(crate) fn recognise(text: &str) -> bool {
    let is_row = |line: &str| {
        let columns: Vec<&str> = line.trim_end().split('\t').collect();
        let is_tag = |c: char| c.is_ascii_alphanumeric() || ";.+/_()".contains(c);
        matches!(columns[..], [lemma, form, tags] if !lemma.is_empty() && !form.is_empty()
            && tags.starts_with(char::is_uppercase) && !tags.ends_with('.') && tags.chars().all(is_tag))
    };
    filled_lines(text).next().is_some_and(is_row)
}

pub(crate) fn read(source: &Source, draft: &mut Draft) {
    let origin = |part: &str| source.origin(part.as_ptr().addr() - source.text.as_ptr().addr());
    let quote = |part| Quote::new(part, origin(part), &[]);
    for line in filled_lines(&source.text) {
        if draft.is_hopeless() {
            return;
        }
        let declared = draft.morphology.get_or_insert_default();
        let columns: Vec<&str> = line.trim_end().split('\t').map(str::trim).collect();
        let fault = match (
            &columns[..],
            columns.iter().find(|column| column.is_empty()),
        ) {
            (_, Some(empty)) => Fault::new(origin(empty), "this column is empty"),
            (&[lemma, entry], _) => {
                declared.lemmas.push((quote(lemma), quote(entry)));
                continue;
            }
            (&[lemma, form, tags], _) => {
                let (lemma, form, tags, origin) =
                    (lemma.into(), form.into(), Symbol::new(tags), origin(tags));
                declared.rows.push(Row {
                    lemma,
                    form,
                    tags,
                    origin,
                });
                continue;
            }
            ([_], _) => Fault::new(origin(line), "this row has no tab"),
            _ => Fault::new(origin(columns[3]), "this row has more than three columns"),
        };
        let help = "a row is a lemma and an entry, or a lemma, a form and tags, with tabs between";
        draft.faults.push(fault.help(help));
    }
}

fn escaped(text: &str) -> String {
    let is_special = |c: char| "\\[]{}|=~+/,:-".contains(c);
    let letters = text
        .chars()
        .flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c]));
    letters.collect()
}

/// Makes an entry of the rows of each lemma and paradigm, with every form an irregular one.
pub(super) fn add_unimorph(declared: &mut Declared, names: &Names, faults: &mut Vec<Fault>) {
    let rows = std::mem::take(&mut declared.rows);
    let takers: Vec<(&Quote, &Quote)> = (declared.paradigms.iter())
        .filter_map(|(name, paradigm)| Some((name, paradigm.unimorph.as_ref()?)))
        .collect();
    let cell_for = |tags: Symbol| {
        let tags = Tags::new(tags.as_str().split(';'));
        takers.iter().enumerate().find_map(|(taker, (name, _))| {
            let cells = &names.paradigms.get(&name.text)?.cells;
            Some((taker, cells.iter().find(|cell| cell.tags == tags)?.name))
        })
    };
    let (mut cells, mut unplaced) = (FxHashMap::default(), FxHashSet::default());
    let (mut numbers, mut entries) = (FxHashMap::default(), Vec::new());
    for row in &rows {
        let Some((taker, cell)) = *cells.entry(row.tags).or_insert_with(|| cell_for(row.tags))
        else {
            if takers.is_empty() {
                let fault = Fault::new(row.origin, "no paradigm takes rows of UniMorph");
                return faults.push(
                    fault.help("give one cells with these tags, and a field `unimorph: \"goals\"`"),
                );
            }
            let message = format!(
                "no cell has the tags `{}`, so such rows are left out",
                row.tags
            );
            faults.extend(
                unplaced
                    .insert(row.tags)
                    .then(|| Fault::warning(row.origin, message)),
            );
            continue;
        };
        let number = *numbers.entry((&row.lemma, taker)).or_insert(entries.len());
        if number == entries.len() {
            entries.push((row, taker, Vec::<(Symbol, String)>::new()));
        }
        let forms = &mut entries[number].2;
        match forms.iter_mut().find(|(known, _)| *known == cell) {
            Some((_, variants)) => *variants += &format!("/{}", escaped(&row.form)),
            None => forms.push((cell, escaped(&row.form))),
        }
    }
    for (row, taker, forms) in entries {
        let (paradigm, goals) = takers[taker];
        let forms: String = forms
            .iter()
            .map(|(cell, form)| format!(", {cell} = {form}"))
            .collect();
        let entry = format!("{}(* = -{forms}): {}", paradigm.text, goals.text);
        let [lemma, entry] = [format!("[{}]", escaped(&row.lemma)), entry]
            .map(|text| Quote::made(text.into(), row.origin));
        declared.lemmas.push((lemma, entry));
    }
}
