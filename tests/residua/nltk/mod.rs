//! Tests: nltk.
