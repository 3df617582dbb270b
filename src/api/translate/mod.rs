//! Translating.
