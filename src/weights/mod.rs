//! Probabilities over any forest.
