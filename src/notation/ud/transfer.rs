//! Reading a transfer rule.
