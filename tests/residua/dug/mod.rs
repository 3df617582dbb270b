//! Tests: dug.
