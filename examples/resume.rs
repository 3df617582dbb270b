//! A partial solution is saved, loaded and resumed when more is known:
//! `cargo run --example resume`.

use residua::{Description, Solution};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let german = Description::load("de")?;

    // Some modifiers of an event mean `Sem`. There could be any number of them, so the solver
    // does not guess: the goal comes back as the residual.
    let mut solutions = german.solve("modifiers(Modifiers, v, e, Sem)")?;
    let partial = solutions.next().ok_or("no solution")??;
    assert!(partial.is_partial());
    println!("still open: {}", partial.residual()[0]);

    // The text can go to a file, or to another process.
    let saved = partial.to_ron();
    print!("{saved}");
    let loaded = Solution::from_ron(&german, &saved)?;

    // Now the modifiers are known, and the goal wakes.
    let mut solutions = loaded.constrain("Modifiers = [!adverb(heute), !adverb(gern)]")?;
    let complete = solutions.next().ok_or("no solution")??;
    let meaning = complete.get("Sem").ok_or("no meaning")?;
    println!("resumed: {meaning}");
    assert_eq!(meaning.to_string(), "[heute(e), gern(e)]");

    // Resuming changed nothing, so the same partial solution can go another way too.
    assert!(loaded.is_partial() && !complete.is_partial());
    for other in loaded.constrain("Modifiers = []")? {
        println!("or else: {}", other?.get("Sem").ok_or("no meaning")?);
    }
    Ok(())
}
