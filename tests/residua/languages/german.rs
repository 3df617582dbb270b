//! Tests: german.
