//! Finds where the near-circular orbit of the full J2 problem changes stability:
//! `cargo run --release --example stability`.
//!
//! With mu = 1 and the energy -1/2, an orbit crosses the equator at a radius r with a radial velocity
//! R. The map of (r, R) from one crossing to the next has a fixed point, the near-circular orbit.
//! Its Jacobian there is [[a, b], [c, a]] with a^2 - b c = 1, so the orbit is stable just where
//! b c < 0, and changes stability where b or c is zero.

use apsidal::{Coordinates, Inputs, Model, Number, Orbit, Paper, Result, Rounding};

/// J2 (alpha/a_E)^2.
const J: f64 = 0.001;

/// The next crossing after (r, R), for N^2 = 1/5 + `offset` J.
fn next_crossing(offset: f64, r: f64, radial: f64) -> Result<[f64; 2]> {
    let along = (0.2 + offset * J).sqrt() / r;
    let speed_squared = -1.0 + 2.0 / r * (1.0 + J / (2.0 * r * r));
    let up = (speed_squared - radial * radial - along * along).sqrt();
    let start = format!(
        "mu=1 alpha=0.5 J2={} x={r} y=0 z=0 vx={radial} vy={along} vz={up}",
        4.0 * J
    );
    let inputs = Inputs::new(&Paper::lara(), &start.split(' ').collect::<Vec<_>>(), None)?;
    let mut orbit = Orbit::new(
        &inputs,
        Model::J2,
        Coordinates::Cartesian,
        Rounding::Decimals(18),
    )?;
    let (mut t, mut state) = (std::f64::consts::PI, Vec::new());
    for _ in 0..4 {
        state = orbit
            .state(&Number::try_from(t)?)?
            .iter()
            .map(apsidal::Value::to_f64)
            .collect();
        t -= state[2] / state[5];
    }
    let radius = state[0].hypot(state[1]);
    Ok([radius, (state[0] * state[3] + state[1] * state[4]) / radius])
}

/// The entries b and c, by central differences.
fn off_diagonal(offset: f64) -> Result<[f64; 2]> {
    const STEP: f64 = 1e-5;
    // The map nearly reflects r about the fixed point, so the average is far nearer to it.
    let r = (0..5).try_fold(1.0, |r, _| {
        next_crossing(offset, r, 0.0).map(|next| (r + next[0]) / 2.0)
    })?;
    let b = next_crossing(offset, r, STEP)?[0] - next_crossing(offset, r, -STEP)?[0];
    let c = next_crossing(offset, r + STEP, 0.0)?[1] - next_crossing(offset, r - STEP, 0.0)?[1];
    Ok([b, c].map(|difference| difference / (2.0 * STEP)))
}

/// The two offsets at which the stability changes, in rising order. Each entry is close to linear.
pub fn changes() -> Result<[f64; 2]> {
    let (low, high) = (-0.12, 0.04);
    let (first, last) = (off_diagonal(low)?, off_diagonal(high)?);
    let zeros =
        [0, 1].map(|entry| low + (high - low) * first[entry] / (first[entry] - last[entry]));
    Ok([zeros[0].min(zeros[1]), zeros[0].max(zeros[1])])
}

/// Whether the orbit is stable.
pub fn is_stable(offset: f64) -> Result<bool> {
    off_diagonal(offset).map(|[b, c]| b * c < 0.0)
}

pub fn main() -> Result<()> {
    let [first, second] = changes()?;
    println!(
        "For J = {J}, the stability changes where (N^2/(mu a_E) - 1/5)/J is {first:.4} and {second:.4} (estimated)."
    );
    for offset in [first - 0.04, (first + second) / 2.0, second + 0.04] {
        println!(
            "At {offset:7.4} the orbit is {}.",
            if is_stable(offset)? {
                "stable"
            } else {
                "unstable"
            }
        );
    }
    Ok(())
}
