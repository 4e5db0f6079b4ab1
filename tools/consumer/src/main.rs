//! A separate crate that uses each part of the library through its public API.

use apsidal::{
    Body, Check, Coordinates, Format, Inputs, Model, Orbit, Paper, Parallax, Resonances, Rounding,
    Status, Table, Work,
};

fn main() -> apsidal::Result<()> {
    let lara = Paper::lara();
    assert_eq!(lara.verify(Work::default())?.status(), Status::Passed);
    assert_eq!(
        lara.formula("critical_inclination(0)")?
            .eval(Rounding::Decimals(1))?
            .to_string(),
        "63.4"
    );
    assert_eq!(
        lara.formula("eq21")?.series("sigma", 1, &[])?.to_string(),
        "1/5 - sigma/750 + O(sigma^2)"
    );
    assert_eq!(Parallax::derive(6)?.terms().len(), 139);

    let sigma = Inputs::new(&lara, &["sigma=0.1"], None)?;
    assert_eq!(Resonances::new(&sigma, 25)?.ratios().count(), 63);

    let (inclination, mut vectors) = (lara.formula("inclination(k, 1/8)")?, Vec::new());
    let table = Table::new(vec![inclination.clone()], vec![lara.axis("k=0.8..1:9")?])?;
    table
        .rounding(Rounding::Binary64)
        .write(&Format::Csv.into(), &mut vectors, |_| {})?;
    let none = Inputs::new(&lara, &[] as &[&str], None)?;
    assert_eq!(
        Check::new(&inclination, &none)?
            .file("vectors", &vectors[..])?
            .passed(),
        9
    );

    let start = ["a=26554", "e=0.72", "i=63.4", "raan=0", "argp=270", "M=0"];
    let molniya = Inputs::new(&lara, &start, Some(Body::named("earth")?))?;
    let mut orbit = Orbit::new(
        &molniya,
        Model::J2,
        Coordinates::Elements,
        Rounding::Decimals(0),
    )?;
    assert_eq!(orbit.state(&43_000.into())?[4].to_string(), "270");
    println!("the library works from another crate");
    Ok(())
}
