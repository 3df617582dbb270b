//! Tests: ron.
