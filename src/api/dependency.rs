//! Dependency trees.
