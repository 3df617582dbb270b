//! The shipped descriptions are built in, so a file added to them must trigger a build.

fn main() {
    println!("cargo::rerun-if-changed=descriptions");
    println!("cargo::rerun-if-changed=lexicon");
}
