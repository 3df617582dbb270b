//! Parses a German sentence and prints its meaning: `cargo run --example first`.

fn main() -> Result<(), residua::Error> {
    let german = residua::Description::load("de")?;
    for analysis in german.parse("die Katze schläft")?.analyses() {
        let meaning = analysis?.get("sem").expect("a sentence has a meaning");
        println!("{meaning}");
    }
    Ok(())
}
