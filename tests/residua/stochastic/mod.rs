//! Tests: stochastic.
