//! Tests: gidg.
