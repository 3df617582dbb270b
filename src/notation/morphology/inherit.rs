//! Reading paradigms, each with all that it inherits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::clauses::Desugarer;
use super::declared::split_at;
use super::{Declared, DeclaredParadigm, DeclaredSeparable, Names, Quote, distinct, undeclared};
use crate::lexicon::{Paradigm, ParadigmCell, Rewrite, Separable, Tags};
use crate::notation::Fault;
use crate::term::Symbol;

/// Replaces the item that is the same thing, or else adds it.
fn put<T>(items: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) {
    match items.iter().position(|other| is_same(other, &item)) {
        Some(index) => items[index] = item,
        None => items.push(item),
    }
}

/// Lays a parent over what earlier parents gave.
fn inherit(paradigm: &mut Paradigm, parent: &Paradigm) {
    paradigm.category = parent.category.or(paradigm.category);
    paradigm.parts = parent.parts.clone().or(paradigm.parts.take());
    paradigm.separable = parent.separable.clone().or(paradigm.separable.take());
    for &goals in &parent.goals {
        put(&mut paradigm.goals, goals, u32::eq);
    }
    for stem in &parent.stems {
        put(&mut paradigm.stems, stem.clone(), |a, b| a.0 == b.0);
    }
    for cell in &parent.cells {
        put(&mut paradigm.cells, cell.clone(), |a, b| a.tags == b.tags);
    }
    // A rule that both have is an ancestor's, and so runs after those of either.
    let is_new = |rule: &&Arc<Rewrite>| !paradigm.spelling.iter().any(|own| Arc::ptr_eq(own, rule));
    let new: Vec<_> = parent.spelling.iter().filter(is_new).cloned().collect();
    paradigm.spelling.splice(..0, new);
}

impl Names {
    pub(super) fn read_paradigms(&mut self, declared: &Declared, desugarer: &mut Desugarer<'_>) {
        let common = self.spelling(&declared.spelling, &mut desugarer.draft.faults);
        let firsts = distinct("paradigm", &declared.paradigms, &mut desugarer.draft.faults);
        let (mut begun, mut pending) = (FxHashSet::default(), Vec::new());
        for first in &declared.paradigms {
            pending.extend(begun.insert(&first.0.text).then_some(first));
            while let Some(&(name, own)) = pending.last() {
                let mut parents = own
                    .inherits
                    .iter()
                    .filter_map(|parent| firsts.get(&parent.text));
                if let Some(&parent) = parents.find(|parent| begun.insert(&parent.0.text)) {
                    pending.push(parent);
                    continue;
                }
                pending.pop();
                let mut paradigm = Paradigm::new(Symbol::new(&name.text), common.clone());
                for parent in &own.inherits {
                    match self.paradigms.get(&parent.text) {
                        Some(parent) => inherit(&mut paradigm, parent),
                        None if firsts.contains_key(&parent.text) => {
                            let message =
                                format!("the paradigm `{}` inherits from itself", name.text);
                            desugarer
                                .draft
                                .faults
                                .push(Fault::new(parent.origin, message));
                        }
                        None => (desugarer.draft.faults).push(undeclared(
                            "paradigm",
                            &parent.text,
                            parent,
                            &firsts,
                        )),
                    }
                }
                self.add_own(&mut paradigm, own, desugarer);
                self.paradigms.insert(name.text.clone(), Arc::new(paradigm));
            }
        }
    }

    fn spelling(&self, rules: &[Quote], faults: &mut Vec<Fault>) -> Vec<Arc<Rewrite>> {
        let read = |rule| {
            self.spelling_rule(rule)
                .map_err(|fault| faults.push(fault))
                .ok()
        };
        rules.iter().filter_map(read).map(Arc::new).collect()
    }

    fn add_own(
        &self,
        paradigm: &mut Paradigm,
        own: &DeclaredParadigm,
        desugarer: &mut Desugarer<'_>,
    ) {
        let faults = &mut desugarer.draft.faults;
        paradigm
            .spelling
            .splice(..0, self.spelling(&own.spelling, faults));
        if let Some(category) = &own.category {
            let name = category.text.trim();
            paradigm.category = Some(Symbol::new(name));
            if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
                let fault = Fault::new(category.origin, "a paradigm's category is a plain name");
                faults.push(fault.help("its one argument is the `*` of the goals"));
            }
        }
        if let Some(parts) = &own.parts {
            paradigm.parts = Some(parts.iter().map(|part| Symbol::new(&part.text)).collect());
        }
        let names = own
            .stems
            .iter()
            .map(|(name, _)| name)
            .chain(own.parts.iter().flatten());
        for name in names.filter(|name| matches!(&*name.text, "lemma" | "prefix")) {
            let message = format!("`{}` is built in, and cannot name a stem", name.text);
            faults.push(Fault::new(name.origin, message));
        }
        for (name, quote) in &own.stems {
            match self.template(quote, &quote.text) {
                Ok(template) => put(
                    &mut paradigm.stems,
                    (Symbol::new(&name.text), template),
                    |a, b| a.0 == b.0,
                ),
                Err(fault) => faults.push(fault),
            }
        }
        for (tags, quote) in &own.cells {
            let added = self.add_cell(paradigm, tags, quote, desugarer);
            desugarer.draft.faults.extend(added.err());
        }
        paradigm.goals.extend(
            own.goals
                .as_ref()
                .map(|goals| desugarer.shared_goals(goals)),
        );
        if let Some(DeclaredSeparable { cells, goals }) = &own.separable {
            paradigm.separable = Some(Separable {
                tags: Tags::new(cells.iter().map(|tag| &*tag.text)),
                goals: goals
                    .each_ref()
                    .map(|goals| Some(desugarer.shared_goals(goals.as_ref()?))),
            });
        }
        if let Some(goals) = &own.unimorph {
            desugarer.check_goals(goals);
        }
    }

    fn add_cell(
        &self,
        paradigm: &mut Paradigm,
        name: &Quote,
        quote: &Quote,
        desugarer: &mut Desugarer<'_>,
    ) -> Result<(), Fault> {
        let tags = Tags::new(name.text.split(';'));
        let split = split_at(&quote.text, ':');
        let (template, goals) = split.unwrap_or((&quote.text, ""));
        let inherited = paradigm
            .cells
            .iter()
            .find(|cell| split.is_none() && cell.tags == tags);
        let cell = ParadigmCell {
            name: Symbol::new(&name.text),
            template: self.template(quote, template)?,
            goals: match inherited {
                Some(cell) => cell.goals,
                None => desugarer.cell_goals(quote, goals)?,
            },
            tags,
        };
        put(&mut paradigm.cells, cell, |a, b| a.tags == b.tags);
        Ok(())
    }
}
