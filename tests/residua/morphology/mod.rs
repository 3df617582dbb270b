//! Tests: morphology.
