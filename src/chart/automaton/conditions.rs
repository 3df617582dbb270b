//! The conditions under which the rules of phrases are chosen.

use std::sync::Arc;

use super::{Automaton, Key, Outcome, PhraseId};
use crate::chart::Condition;
use crate::term::{Cell, Terms};

impl Automaton {
    /// Reads the condition off `head`, which a rule has just made the stored phrase `id` of.
    /// It is an error if the phrase's call did not already have it.
    #[cold]
    pub(super) fn note_condition(
        &mut self,
        id: u32,
        head: Cell,
        key: Key,
        rule: u32,
    ) -> Outcome<()> {
        let rule = self.tables.rule(rule);
        let given = rule.attributes.given;
        if given == 0 {
            return Ok(());
        }
        let call = key
            .checked_sub(self.bare_phrases)
            .map(|call| Terms(self.calls.get(call)));
        let is_bound = |call: Terms<'_>| {
            Condition::text(call, &Condition::values(call, call.0[0], given)).is_some()
        };
        let condition = Condition::of(&mut self.machine.store, head, given)
            .filter(|_| call.is_none_or(is_bound));
        let condition = condition.ok_or_else(|| Condition::unbound(rule))?;
        self.conditions
            .resize(self.conditions.len().max(id as usize + 1), None);
        self.conditions[id as usize] = Some(Arc::new(condition));
        Ok(())
    }

    #[inline]
    pub(in crate::chart) fn condition(&self, phrase: PhraseId) -> Option<&Arc<Condition>> {
        self.conditions
            .get(phrase.wrapping_sub(self.bare_phrases) as usize)?
            .as_ref()
    }
}
