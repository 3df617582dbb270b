//! Sentences from a category or a meaning.
