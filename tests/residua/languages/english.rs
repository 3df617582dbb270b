//! Tests: english.
