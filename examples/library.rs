//! Proves, refutes, evaluates and expands, through the library: `cargo run --example library`.

use apsidal::{Paper, Rounding, Work};

fn main() -> apsidal::Result<()> {
    let lara = Paper::lara();
    for outcome in lara
        .verify(Work::default())?
        .outcomes()
        .iter()
        .filter(|outcome| outcome.id().starts_with("eq22"))
    {
        println!("{}: {}", outcome.id(), outcome.verdict());
    }

    let misprint = "eq21(sigma) = 1/5 - sigma/750 + sigma^2/9376 + O(sigma^3)";
    print!("{}", lara.verify_claim(misprint, &[], Work::default())?);

    let inclination = lara
        .formula("inclination")?
        .with("k", "19/25")?
        .with("sigma", "0.1")?;
    println!("{}", inclination.eval(Rounding::Digits(50))?);
    println!("{}", lara.formula("eq21")?.series("sigma", 4, &[])?);
    Ok(())
}
