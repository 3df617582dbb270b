//! The shipped descriptions of German, French and English.

mod english;
mod french;
mod german;
mod transfer;
