//! Formulas as values.
