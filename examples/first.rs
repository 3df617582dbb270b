//! Parses a German sentence and prints its meaning: `cargo run --example first`.

fn main() -> Result<(), residua::Error> {
    let german = residua::Description::load("de")?;
    for analysis in german.parse("Die Katze schläft.")?.analyses() {
        let meaning = analysis?.solution().meaning();
        println!("{}", meaning.expect("a sentence has a meaning"));
    }
    Ok(())
}
