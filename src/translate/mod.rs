//! Transfer, equivalences and induction.
