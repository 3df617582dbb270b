//! Rules that name what no word has, and word lists whose columns are swapped.

use rustc_hash::FxHashSet;

use super::Language;
use crate::api::{Description, Error};
use crate::notation::ron::transfer::{Rule, RuleSet};
use crate::notation::{Diagnostic, Fault, Speller};
use crate::term::{Cell, Symbol};

const MOST_WARNINGS: usize = 50;

/// Every atom that a description mentions. It holds all that its meanings can, but for the words
/// of open classes.
struct Vocabulary<'a> {
    language: &'a Language,
    atoms: FxHashSet<Symbol>,
    speller: std::cell::OnceCell<Speller>,
}

pub(super) fn atoms_of(description: &Description) -> FxHashSet<Symbol> {
    let content = description.content();
    let graphs = (content.rules.iter().map(|rule| &rule.graph))
        .chain(content.clauses.iter().map(|clause| &clause.graph));
    let cells = graphs.flat_map(|graph| graph.cells());
    let lexemes = content.lexicon().into_iter().flat_map(|own| &own.lexemes);
    let lemmas = lexemes.flat_map(|lexeme| {
        [
            lexeme.lemma,
            Symbol::new(&lexeme.lemma.as_str().replace(' ', "_")),
        ]
    });
    cells
        .filter_map(|cell| cell.as_atom())
        .chain(lemmas)
        .collect()
}

impl<'a> Vocabulary<'a> {
    fn new(language: &'a Language) -> Self {
        Self {
            language,
            atoms: atoms_of(&language.description),
            speller: std::cell::OnceCell::new(),
        }
    }

    /// A lemma may be put together from others, as a verb and its particle are.
    fn has(&self, atom: Symbol) -> bool {
        let is_known = |part| Symbol::existing(part).is_some_and(|own| self.atoms.contains(&own));
        let mut open = self.language.description.content().lexicon().into_iter();
        self.atoms.contains(&atom)
            || atom.as_str().contains('_') && atom.as_str().split('_').any(is_known)
            || open.any(|lexicon| {
                (lexicon.open.iter()).any(|class| class.pattern.matches(atom.as_str()))
            })
    }

    fn fault(&self, atom: Symbol, rule: &Rule) -> Fault {
        let language = &self.language.names[0];
        let fault = Fault::warning(rule.origin, format!("no word of `{language}` has `{atom}`"));
        let speller = || Speller::new(self.atoms.iter().map(|atom| atom.as_str()));
        match self.speller.get_or_init(speller).closest(atom.as_str()) {
            Some(close) => fault.help(format!("did you mean `{close}`?")),
            None => fault,
        }
    }
}

/// The atoms of one side of a rule: names of predications, and their values.
fn atoms(set: &RuleSet, rule: &Rule, side: usize) -> Vec<Symbol> {
    let pattern = &set.patterns[rule.pattern as usize];
    let mut cells: Vec<Cell> = pattern.sides[side].predications().collect();
    let terms = pattern.graph.terms();
    for node in terms.reachable(&cells) {
        terms.for_each_part(node, |part| cells.push(part));
    }
    cells.extend(rule.lemmas.map(|lemmas| lemmas[side]));
    cells.into_iter().filter_map(Cell::as_atom).collect()
}

/// The warnings of the grammars, and those about the rules that the caller gave.
pub(super) fn warnings(
    set: &RuleSet,
    home: &Description,
    languages: &[Language; 2],
) -> Result<Vec<Diagnostic>, Error> {
    let descriptions = languages.iter().map(|one| &one.description).chain([home]);
    let mut warnings: Vec<_> = descriptions
        .flat_map(|one| one.warnings())
        .cloned()
        .collect();
    if set.given.is_empty() {
        return Ok(warnings);
    }
    let (known, sources) = (
        languages.each_ref().map(Vocabulary::new),
        &home.content().sources,
    );
    for &(source, is_word_list) in &set.given {
        let mut rules: Vec<&Rule> = set.rules.iter().collect();
        rules.retain(|rule| rule.origin.source == source);
        if is_word_list {
            check_columns(&rules, &known).map_err(|fault| Error::invalid(fault.among(sources)))?;
        }
        let mut unknown: Vec<(&Rule, usize, Symbol)> = Vec::new();
        for (rule, side) in rules.iter().flat_map(|&rule| [(rule, 0), (rule, 1)]) {
            let mut own = atoms(set, rule, side).into_iter();
            unknown.extend(
                own.find(|&atom| !known[side].has(atom))
                    .map(|atom| (rule, side, atom)),
            );
        }
        unknown.dedup_by_key(|(rule, ..)| rule.origin);
        let faults = unknown.iter().take(MOST_WARNINGS);
        let faults = faults.map(|&(rule, side, atom)| known[side].fault(atom, rule));
        let rest = unknown.get(MOST_WARNINGS).map(|(rule, ..)| {
            let count = unknown.len() - MOST_WARNINGS;
            let message = format!("from here on, {count} more rules name what no word has");
            Fault::warning(rule.origin, message)
        });
        warnings.extend(faults.chain(rest).map(|fault| fault.among(sources)));
    }
    Ok(warnings)
}

fn check_columns(rules: &[&Rule], known: &[Vocabulary<'_>; 2]) -> Result<(), Fault> {
    let fits = |rule: &Rule, order: [usize; 2]| {
        let has = |lemma: Cell, at: usize| {
            lemma
                .as_atom()
                .is_some_and(|a| known[at].atoms.contains(&a))
        };
        (rule.lemmas).is_some_and(|[left, right]| has(left, order[0]) && has(right, order[1]))
    };
    let straight = rules.iter().filter(|rule| fits(rule, [0, 1])).count();
    let is_swapped = |rule: &&&Rule| fits(rule, [1, 0]) && !fits(rule, [0, 1]);
    let swapped: Vec<&&Rule> = rules.iter().filter(is_swapped).collect();
    match swapped.first().filter(|_| swapped.len() > straight) {
        Some(first) => {
            let [from, to] = known.each_ref().map(|one| &one.language.names[0]);
            let help = format!(
                "the first column is read as `{from}` and the second as `{to}`: swap them, or \
                 include the list in a rule file that has `languages`"
            );
            Err(Fault::new(first.origin, "the columns seem to be swapped").help(help))
        }
        None => Ok(()),
    }
}
