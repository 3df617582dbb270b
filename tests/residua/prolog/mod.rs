//! Tests: prolog.
