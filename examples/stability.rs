//! Finds where the near-circular orbit of the full J2 problem changes stability, by integrating it:
//! `cargo run --release --example stability`.
//!
//! With mu = 1 and the energy -1/2, an orbit crosses the equator at a radius r with a radial velocity
//! R. The map of (r, R) from one crossing to the next has a fixed point, the near-circular orbit.
//! Its Jacobian there is [[a, b], [c, a]] with a^2 - b c = 1, so the orbit is stable just where
//! b c < 0, and changes stability where b or c is zero.

use apsidal::{Coordinates, Inputs, Model, Orbit, Paper, Result, Rounding};
use rug::Float;

/// J2 (alpha/a_E)^2.
pub const J: &str = "0.001";
const DECIMALS: u32 = 48;
/// The step of the central differences, whose error is of the order of its square.
const STEP: f64 = 1e-15;

/// A decimal, to more bits than the integration has.
pub fn real(decimal: impl ToString) -> Float {
    let parsed = Float::parse(decimal.to_string());
    Float::with_val(4 * DECIMALS, parsed.expect("only decimals are read"))
}

/// The next crossing after (r, R), for this N^2.
fn next_crossing(square: &Float, r: &Float, radial: f64) -> Result<[Float; 2]> {
    let start = [
        "mu=1".to_owned(),
        "alpha=1/2".to_owned(),
        format!("J2=4*{J}"),
        format!("x={r}"),
        "y=0".to_owned(),
        "z=0".to_owned(),
        format!("vx={radial}"),
        format!("vy=sqrt({square})/{r}"),
        format!("vz=sqrt(-1 + 2/{r} + {J}/{r}^3 - ({radial})^2 - {square}/{r}^2)"),
    ];
    let inputs = Inputs::new(&Paper::lara(), &start, None)?;
    let mut orbit = Orbit::new(
        &inputs,
        Model::J2,
        Coordinates::Cartesian,
        Rounding::Decimals(DECIMALS),
    )?;
    let (mut t, mut state) = (real(std::f64::consts::PI), Vec::new());
    for _ in 0..4 {
        state = orbit
            .state(&t.to_string().parse()?)?
            .iter()
            .map(real)
            .collect();
        t -= state[2].clone() / &state[5];
    }
    let radius = state[0].clone().hypot(&state[1]);
    let radial = (state[0].clone() * &state[3] + &state[1] * &state[4]) / &radius;
    Ok([radius, radial])
}

/// The entries b and c.
fn off_diagonal(square: &Float) -> Result<[Float; 2]> {
    // The map nearly reflects r about the fixed point, so the average is far nearer to it.
    let closer = |r: Float, _| next_crossing(square, &r, 0.0).map(|[next, _]| (r + next) / 2);
    let r = (0..5).try_fold(real(1), closer)?;
    let ([b, _], [less_b, _]) = (
        next_crossing(square, &r, STEP)?,
        next_crossing(square, &r, -STEP)?,
    );
    let (out, inside) = (r.clone() + STEP, r - STEP);
    let ([_, c], [_, less_c]) = (
        next_crossing(square, &out, 0.0)?,
        next_crossing(square, &inside, 0.0)?,
    );
    Ok([b - less_b, c - less_c].map(|difference| difference / (2.0 * STEP)))
}

/// The two values of N^2 at which the stability changes, in rising order. Each entry is close to linear
/// in N^2, so a few secants find its zero.
pub fn changes() -> Result<[Float; 2]> {
    let ends = [real(0.1999), real(0.2001)];
    let entries = [off_diagonal(&ends[0])?, off_diagonal(&ends[1])?];
    let zero = |entry: usize| -> Result<Float> {
        let [mut last, mut next] =
            [0, 1].map(|end| (ends[end].clone(), entries[end][entry].clone()));
        loop {
            let step = (last.0 - &next.0) * &next.1 / (next.1.clone() - last.1);
            let square = next.0.clone() + &step;
            if step.abs() < 1e-20 {
                return Ok(square);
            }
            let value = off_diagonal(&square)?[entry].clone();
            (last, next) = (next, (square, value));
        }
    };
    let [first, second] = [zero(0)?, zero(1)?];
    Ok([first.clone().min(&second), first.max(&second)])
}

/// Whether the orbit is stable.
pub fn is_stable(square: f64) -> Result<bool> {
    off_diagonal(&real(square)).map(|[b, c]| b * c < 0)
}

pub fn main() -> Result<()> {
    println!("For J = {J}, the stability changes where N^2/(mu a_E) is");
    for (change, side) in changes()?.iter().zip([-1, 1]) {
        let series = Paper::lara().formula(&format!("stability_edge(9, {J}, {side})"))?;
        println!(
            "{change:.25} by integration, and {} by the series.",
            series.eval(Rounding::Digits(25))?
        );
    }
    for square in [0.1999, 0.19996, 0.20002] {
        let verdict = if is_stable(square)? {
            "stable"
        } else {
            "unstable"
        };
        println!("At {square} the orbit is {verdict}.");
    }
    Ok(())
}
