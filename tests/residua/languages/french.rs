//! Tests: french.
