//! Analysing and inflecting words.
