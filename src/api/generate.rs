//! Generating sentences.
