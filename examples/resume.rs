//! A partial solution is saved, loaded and resumed when more is known:
//! `cargo run --example resume`.

use residua::{Description, Solution};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let german = Description::load("de")?;

    // A verb wants an accusative object among its complements. There could be any number of
    // others, so the solver does not guess: the goal comes back as the residual.
    let mut solutions = german.solve("takes(fills(object(acc)), Valence, Rest)")?;
    let partial = solutions.next().ok_or("no solution")??;
    assert!(partial.is_partial());
    println!("still open: {}", partial.residual()[0]);

    // The text can go to a file, or to another process.
    let saved = partial.to_ron();
    print!("{saved}");
    let loaded = Solution::from_ron(&german, &saved)?;

    // Now the valence is known, and the goal wakes.
    let mut solutions = loaded.constrain("Valence = [subject, object(dat), object(acc)]")?;
    let complete = solutions.next().ok_or("no solution")??;
    let rest = complete.get("Rest").ok_or("no rest")?;
    println!("resumed: {rest}");
    assert_eq!(rest.to_string(), "[subject, object(dat)]");

    // Resuming changed nothing, so the same partial solution can go another way too.
    assert!(loaded.is_partial() && !complete.is_partial());
    for other in loaded.constrain("Valence = [object(acc)]")? {
        println!("or else: {}", other?.get("Rest").ok_or("no rest")?);
    }
    Ok(())
}
