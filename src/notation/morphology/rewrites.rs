//! Reading patterns and the rules that use them: rewrite rules, and those of the tokenizer.

use rustc_hash::FxHashSet;

use super::declared::{split_at, unescaped};
use super::{DeclaredTokenizer, Names, Quote, distinct};
use crate::lexicon::{Force, Lexicon, Rewrite, Sandhi, Tokenizer};
use crate::notation::Fault;
use crate::solve::builtin::word::{Pattern, Vocabulary};

/// The four parts of `old -> new / before _ after`.
fn parts_of(rule: &Quote) -> Result<[&str; 4], Fault> {
    let malformed = |part, message| {
        let fault = rule.fault(part, message);
        fault.help("a rule is `old -> new` or `old -> new / before _ after`")
    };
    let text = &*rule.text;
    let (old, rest) = text
        .split_once("->")
        .ok_or_else(|| malformed(text, "this rule has no `->`"))?;
    let (new, context) = split_at(rest, '/').unwrap_or((rest, "_"));
    let (before, after) =
        split_at(context, '_').ok_or_else(|| malformed(context, "this context has no `_`"))?;
    match [old, new].into_iter().find(|side| side.trim().is_empty()) {
        Some(side) => Err(malformed(side, "one side of `->` is empty")),
        None => Ok([old, new, before, after].map(str::trim)),
    }
}

impl Names {
    /// Reads the named patterns, each after those that it uses.
    pub(super) fn read_patterns(&mut self, declared: &[(Quote, Quote)], faults: &mut Vec<Fault>) {
        let (firsts, mut begun) = (distinct("pattern", declared, faults), FxHashSet::default());
        let mut pending: Vec<&(Quote, Quote)> = Vec::new();
        for first in declared {
            pending.extend(begun.insert(&first.0.text).then_some(first));
            while let Some(&(name, quote)) = pending.last() {
                let missing = Pattern::read(&quote.text, &|name| self.patterns.get(name)).err();
                let used = missing.and_then(|mistake| firsts.get(mistake.unknown?.as_str()));
                if let Some(&used) = used.filter(|used| begun.insert(&used.0.text)) {
                    pending.push(used);
                    continue;
                }
                pending.pop();
                match (used, self.pattern(quote, &quote.text)) {
                    (_, Ok(pattern)) => drop(self.patterns.insert(name.text.clone(), pattern)),
                    (None, Err(fault)) => faults.push(fault),
                    (Some(&used), _)
                        if used.0.text == name.text
                            || pending.iter().any(|open| std::ptr::eq(*open, used)) =>
                    {
                        let message = format!("the pattern `{}` contains itself", name.text);
                        faults.push(Fault::new(quote.origin, message).help("repeat with `*`"));
                    }
                    // The pattern that it uses has been reported.
                    _ => {}
                }
            }
        }
    }

    pub(super) fn pattern(&self, quote: &Quote, part: &str) -> Result<Pattern, Fault> {
        Pattern::read(part, &|name| self.patterns.get(name)).map_err(|mistake| {
            let fault = Fault::new(quote.locate(part, mistake.at), mistake.message);
            let names = self.patterns.keys().map(|name| &**name);
            match mistake.unknown {
                Some(name) => fault.suggest(&name, names.chain(Pattern::BUILT_IN)),
                None => fault,
            }
        })
    }

    pub(super) fn read_changes(
        &mut self,
        declared: &[(Quote, Vec<Quote>)],
        faults: &mut Vec<Fault>,
    ) {
        distinct("change", declared, faults);
        for (name, rules) in declared {
            let read = |rule| self.rewrite(rule).map_err(|fault| faults.push(fault)).ok();
            let rules = rules.iter().filter_map(read).collect();
            self.changes.insert(name.text.clone(), rules);
        }
    }

    fn rewrite(&self, rule: &Quote) -> Result<Rewrite, Fault> {
        let [old, new, before, after] = parts_of(rule)?;
        let [old, new] = [old, new].map(|side| if side == "0" { "" } else { side });
        let [before, old, after] = [before, old, after].map(|part| self.pattern(rule, part));
        let letters = unescaped(new).filter(|&letter| letter != (' ', false));
        let new = letters.map(|letter| (letter != ('&', false)).then_some(letter.0));
        Ok(Rewrite::new(
            [before?, old?, after?],
            new.collect(),
            rule.origin,
        ))
    }

    pub(super) fn spelling_rule(&self, rule: &Quote) -> Result<Rewrite, Fault> {
        let rewrite = self.rewrite(rule)?;
        match rewrite.endless_example() {
            Some(word) => Err(feeds_itself(rule.origin, &word)),
            None => Ok(rewrite),
        }
    }

    pub(super) fn tokenizer(
        &self,
        declared: &DeclaredTokenizer,
        lexicon: &Lexicon,
        faults: &mut Vec<Fault>,
    ) -> Tokenizer {
        let mut tokenizer = Tokenizer::default();
        tokenizer.capital = declared.capital == Some(true);
        let apostrophes = declared.apostrophes.iter().flat_map(|all| all.text.chars());
        tokenizer.apostrophes = apostrophes.filter(|c| !c.is_whitespace()).collect();
        let Tokenizer {
            opening,
            closing,
            spaced,
            ends,
            ..
        } = &mut tokenizer;
        for (list, marks) in [opening, closing, spaced, ends]
            .into_iter()
            .zip(&declared.marks)
        {
            for mark in marks {
                match mark.text.is_empty() || mark.text.contains(char::is_whitespace) {
                    true => faults.push(Fault::new(
                        mark.origin,
                        "a mark cannot be empty or hold a space",
                    )),
                    false => list.push(mark.text.to_string()),
                }
            }
        }
        let forces = [Force::Obligatory, Force::Preferred, Force::Optional];
        for (force, rules) in forces.into_iter().zip(&declared.rules) {
            for quote in rules {
                let rule = self.sandhi(quote, force);
                match rule.and_then(|rule| check_length(rule, quote, &tokenizer, lexicon)) {
                    Ok(rule) => tokenizer.add_rule(rule),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        tokenizer
    }

    fn sandhi(&self, rule: &Quote, force: Force) -> Result<Sandhi, Fault> {
        let [words, written, before, after] = parts_of(rule)?;
        if written.contains(char::is_whitespace) {
            let fault = rule.fault(written, "what a rule writes cannot hold a space");
            return Err(
                fault.help("a word that stays as it is belongs in the context: `/ _ word#`")
            );
        }
        let plain = |text| unescaped(text).map(|(c, _)| c).collect();
        Ok(Sandhi {
            words: words.split_whitespace().map(plain).collect(),
            written: plain(written),
            before: self.pattern(rule, before)?,
            after: self.pattern(rule, after)?,
            force,
        })
    }
}

/// All readings of what is written must have the same number of words.
fn check_length(
    rule: Sandhi,
    quote: &Quote,
    tokenizer: &Tokenizer,
    lexicon: &Lexicon,
) -> Result<Sandhi, Fault> {
    let (written, words) = (&rule.written, rule.words.join(" "));
    let mut others = tokenizer.rules_written(written);
    if let Some(other) = others.find(|other| other.words.len() != rule.words.len()) {
        let other = other.words.join(" ");
        let message = format!("`{written}` stands for both `{other}` and `{words}`");
        return Err(Fault::new(quote.origin, message).help("give both the same number of words"));
    }
    if rule.words.len() > 1 && lexicon.has(written) {
        let message =
            format!("`{written}` is a word of the grammar, but is always read as `{words}`");
        return Err(
            Fault::new(quote.origin, message).help(format!("write `{words}` in its entries"))
        );
    }
    Ok(rule)
}

pub(super) fn feeds_itself(rule: crate::solve::Origin, word: &str) -> Fault {
    Fault::new(
        rule,
        format!("this spelling rule feeds itself: it never stops on `{word}`"),
    )
    .help("give it a context that its own result no longer fits")
}
