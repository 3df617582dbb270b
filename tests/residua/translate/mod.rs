//! Tests: translate.
