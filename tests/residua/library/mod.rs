//! Tests: library.
