//! Descriptions as RON.
