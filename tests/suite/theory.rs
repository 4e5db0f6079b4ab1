//! The derived theory, against publications, exact solutions and the integrator.

use apsidal::{Paper, Rounding, Secular, Status, Work};

use crate::support::{Folder, run};

#[allow(dead_code, reason = "its main is for people")]
#[path = "../../examples/stability.rs"]
mod stability;

fn assert_proved(claim: &str, assumptions: &[&str]) {
    let report = Paper::lara()
        .verify_claim(claim, assumptions, Work::default())
        .unwrap();
    assert_eq!(report.status(), Status::Passed, "{report}");
}

/// The counts are those of Lara (2020).
#[test]
fn each_order_has_its_published_number_of_terms_at_any_depth() {
    let terms = Secular::derive(6, 2).unwrap().terms();
    let count = |order| terms.iter().filter(|term| term.order == order).count();
    assert_eq!([1, 2, 3, 4, 5, 6].map(count), [2, 9, 29, 55, 106, 152]);
    for (degree, highest) in [(2, 8), (4, 6), (8, 4)] {
        let all = Secular::derive(highest, degree).unwrap().terms();
        for order in 1..highest {
            let lower = Secular::derive(order, degree).unwrap().terms();
            assert!(
                all.starts_with(&lower) && all[lower.len()].order > order,
                "{degree} {order}"
            );
        }
    }
}

/// On a circle in the equator L = G = H, and the radius is where the forces balance.
#[test]
fn the_energy_of_an_equatorial_circle_is_exact_to_each_order() {
    let r = "((1 + sqrt(1 - 6*J))/2)";
    assert_proved(
        &format!("1/(2*{r}^2) - 1/{r} - J/(2*{r}^3) = secular(10, 1, 1, 1, 1, 1, J) + O(J^11)"),
        &[],
    );
    let energy = "(1/(2*r^2) - 1/r - J/(2*r^3) + J^2*(3/8*2/r^5 - 5/16*3/r^7 + 35/128*5/r^9))";
    let derived = "secular(4, 1, 1, 1, 1, 1, J, 0, 2*J^2, 0, 3*J^2, 0, 5*J^2)";
    assert_proved(
        &format!("subs({energy}, r, root(diff({energy}, r), r, 1)) = {derived} + O(J^5)"),
        &[],
    );
}

/// The value is from the derivation on python-flint, benches/secular_peer.py.
#[test]
fn the_tenth_order_agrees_with_another_program() {
    let energy = |order| format!("secular({order}, 11/5, 1, 4/5, 1, 1, 1)");
    assert_proved(
        &format!(
            "({} - {})*(11/5)^3 ~ -3561.395216348237454182115646461900283824",
            energy(10),
            energy(9)
        ),
        &[],
    );
}

#[test]
fn the_printed_rows_and_the_typed_terms_add_up_to_the_function() {
    let rows = run("secular --order 4 --degree 5 --format csv").rows();
    let printed = rows
        .iter()
        .map(|row| format!("sigma^{}*({})", row[0], row[1]));
    let typed = Secular::derive(4, 5).unwrap().terms().into_iter().map(|t| {
        let ratios: String = t.zonals.iter().map(|k| format!("*j{k}")).collect();
        let powers = format!(
            "sigma^{}*eta^{}*s^{}/(5*s^2 - 4)^{}",
            t.order, t.eta_power, t.s_power, t.divisor_power
        );
        format!("({})*{powers}{ratios}", t.coefficient)
    });
    let derived =
        "secular(4, 1/eta, 1, sqrt(1 - s^2), 1, 1, sigma, j3*sigma^2, j4*sigma^2, j5*sigma^2)";
    for terms in [printed.collect::<Vec<_>>(), typed.collect()] {
        assert_proved(
            &format!("{derived} = -eta^2/2 + eta^3*({})", terms.join(" + ")),
            &["0 < s < 1"],
        );
    }
}

#[test]
fn a_paper_keeps_its_own_function_of_a_new_name() {
    let text = "format = 1\ndefine = ['secular(x) = 2*x', 'stability_edge = 3', 'f(x) = secular(x) + stability_edge']";
    let paper = Paper::parse("own.toml", text).unwrap();
    let value = |text| {
        paper
            .formula(text)
            .unwrap()
            .eval(Rounding::Digits(2))
            .unwrap()
            .to_f64()
    };
    assert_eq!(
        [value("f(5)"), value("stability_edge(0, 1, 1) + secular(1)")],
        [13.0, 2.2]
    );
    assert!(Paper::parse("own.toml", "format = 1\ndefine = ['parallax(x) = x']").is_err());
}

#[test]
fn integration_confirms_both_edges_to_20_digits() {
    for (integrated, side) in stability::changes().unwrap().into_iter().zip([-1, 1]) {
        let series = Paper::lara().formula(&format!("stability_edge(9, {}, {side})", stability::J));
        let series = series.unwrap().eval(Rounding::Digits(30)).unwrap();
        let miss = (stability::real(series) - &integrated).abs();
        assert!(miss < 1e-24, "{integrated} misses by {miss}");
    }
    let stable = [0.1999, 0.19996, 0.20002].map(|square| stability::is_stable(square).unwrap());
    assert_eq!(stable, [true, false, true]);
}

fn positions(arguments: &str) -> Vec<Vec<rug::Float>> {
    // An orbit of the Earth is long, and needs fewer places.
    let places = if arguments.contains("earth") { 12 } else { 44 };
    let rows = run(&format!("orbit {arguments} --decimals {places}")).rows();
    rows.iter()
        .map(|row| row[1..4].iter().map(stability::real).collect())
        .collect()
}

fn distance(first: &[Vec<rug::Float>], second: &[Vec<rug::Float>]) -> f64 {
    let length = |(a, b): (&Vec<rug::Float>, &Vec<rug::Float>)| {
        (0..3)
            .map(|k| (a[k].clone() - &b[k]).to_f64().powi(2))
            .sum::<f64>()
            .sqrt()
    };
    first.iter().zip(second).map(length).fold(0.0, f64::max)
}

#[test]
fn the_error_of_the_solution_falls_with_the_next_power_of_j2() {
    for start in [
        "a=1 e=0 i=50 raan=10 argp=0 M=30",
        "a=1 e=0 i=0 raan=0 argp=0 M=0",
        "a=1 e=0.2 i=180 raan=20 argp=40 M=180",
        "x=1 y=0 z=0.1 vx=0 vy=-0.7 vz=0.6",
        "a=20 e=0.95 i=30 raan=0 argp=70 M=359",
    ] {
        for (others, highest) in [("", 5), ("J3=-2*#^2 J4=-1.5*#^2 J5=#^2/2 J6=#^2", 2)] {
            let fields = ["1e-5", "1e-6"].map(|j2| {
                format!(
                    "mu=1 alpha=0.8 J2={j2} {} {start} t=-9,0,3,14",
                    others.replace('#', j2)
                )
            });
            let truths = fields
                .each_ref()
                .map(|field| positions(&format!("--model zonal {field}")));
            for order in 1..=highest {
                let error = |k: usize| {
                    distance(
                        &positions(&format!("--model brouwer --order {order} {}", fields[k])),
                        &truths[k],
                    )
                };
                let power = (error(0) / error(1)).log10() - f64::from(order);
                assert!(
                    (0.9..1.1).contains(&power),
                    "{start} {others} {order}: {power}"
                );
            }
        }
    }
}

/// The orbit and the span are those of Lara (2020).
#[test]
fn thirty_days_err_by_metres_to_micrometres() {
    let orbit =
        "--body earth a=6878.137 e=0.001 i=97.42 raan=168.162 argp=20 M=30 t=0..2592000:step=40500";
    let truth = positions(&format!("--model j2 {orbit}"));
    for (order, km) in [(1, 60e-3), (2, 20e-5), (3, 1e-6), (4, 10e-9)] {
        let error = distance(
            &positions(&format!("--model brouwer --order {order} {orbit}")),
            &truth,
        );
        assert!(km / 100.0 < error && error < km, "{order}: {error}");
    }
}

#[test]
fn mean_elements_stand_still_or_turn_at_the_secular_rates() {
    let orbit = "--body earth --degree 5 --mean a=8000 e=0.1 i=40 raan=30 argp=0 M=0 t=0,20000 --coordinates mean";
    let rate = |action: &str| {
        let rate = format!("diff(secular(4, L, G, H, mu, alpha, J2, J3, J4, J5), {action})");
        let rate = format!(
            "subs(subs(subs({rate}, H, G*cos(rad(40))), G, L*sqrt(0.99)), L, sqrt(8000*mu))"
        );
        let turn = run(&format!("eval 'deg(20000*{rate})' --body earth --degree 5")).out;
        turn.trim().parse::<f64>().unwrap()
    };
    let expected = [
        8000.0,
        0.1,
        40.0,
        30.0 + rate("H"),
        rate("G"),
        rate("L") % 360.0,
    ];
    for (model, tolerance) in [("brouwer", 1e-11), ("zonal", 1e-6)] {
        let rows = run(&format!(
            "orbit --model {model} --order 3 {orbit} --digits 16"
        ))
        .rows();
        let row =
            |k: usize| -> Vec<f64> { rows[k][1..7].iter().map(|x| x.parse().unwrap()).collect() };
        assert_eq!(row(0), [8000.0, 0.1, 40.0, 30.0, 0.0, 0.0]);
        let misses = row(1)
            .into_iter()
            .zip(expected)
            .map(|(found, right)| (found - right).abs());
        assert!(
            misses.fold(0.0, f64::max) < tolerance,
            "{model}: {:?} {expected:?}",
            row(1)
        );
    }
}

/// Brouwer's first-order term in a is 3 J2 alpha^2 s^2 cos(2 theta)/(2 a) on a circle.
#[test]
fn a_start_in_mean_elements_serves_every_model_and_keeps_its_zeros() {
    for model in ["brouwer", "j2", "zonal", "intermediary"] {
        let start = "mu=1 alpha=1 J2=1e-6 --mean a=2 e=0 i=30 raan=40 argp=0 M=0 t=0 --coordinates elements";
        let row = &run(&format!("orbit --model {model} {start} --decimals 10")).rows()[0];
        assert_eq!(
            [&row[1], &row[4], &row[7]],
            ["2.0000001875", "40.0000000000", "estimated"],
            "{model}"
        );
    }
    let symmetric =
        "--body earth --mean a=7000 e=0.01 i=50 raan=40 argp=0 M=0 t=0 --coordinates elements";
    assert_eq!(
        run(&format!("orbit --model brouwer --order 2 {symmetric}")).rows()[0][5..7],
        ["0", "0"]
    );
}

#[test]
fn near_the_critical_inclination_the_series_warn_and_then_refuse() {
    let orbit = |flags: &str, i: f64| {
        run(&format!(
            "orbit {flags} --body earth a=26554 e=0.72 i={i} raan=0 argp=270 M=10 t=1000"
        ))
    };
    for flags in [
        "--model brouwer",
        "--model brouwer --order 3 --mean",
        "--model j2 --coordinates mean",
    ] {
        for (i, code, is_near) in [
            (50.0, 0, false),
            (62.5, 0, true),
            (63.4, 2, true),
            (116.56, 2, true),
        ] {
            let ran = orbit(flags, i);
            assert!(ran.err.contains("last term"), "{ran:?}");
            assert_eq!(
                (ran.code, ran.err.contains("critical inclination")),
                (code, is_near),
                "{ran:?}"
            );
        }
    }
}

/// The series still come nearer to the true orbit, order by order, until they are refused.
#[test]
fn the_last_term_bounds_the_error_near_the_critical_inclination() {
    let orbit = "mu=1 alpha=0.5 J2=1e-3 a=2 e=0.72 i=63.2 raan=0 argp=30 M=100 t=0..300:4";
    let truth = positions(&format!("--model j2 {orbit}"));
    for order in [1, 3, 5] {
        let arguments = format!("--model brouwer --order {order} {orbit}");
        let record = run(&format!("orbit {arguments} --format json")).json();
        let last: f64 = record["last_term"].as_str().unwrap().parse().unwrap();
        let error = distance(&positions(&arguments), &truth);
        assert!(
            last / 1000.0 < error && error < last,
            "{order}: {error} {last}"
        );
    }
}

#[test]
fn an_orbit_that_escapes_follows_keplers_hyperbola_or_parabola() {
    let anomaly = "root(3*sinh(F) - F - 5 - pi/2, F, 2)";
    let expected = run(&format!("eval '3 - cosh({anomaly})' --digits 30")).out;
    let hyperbola = "mu=1 alpha=0.5 J2=0 a=-1 e=3 i=0 raan=0 argp=0 M=90 --digits 30";
    for model in ["j2", "zonal"] {
        assert_eq!(
            run(&format!("orbit --model {model} {hyperbola} t=5")).rows()[0][1],
            expected.trim()
        );
    }
    let elements = run(&format!(
        "orbit --model j2 {hyperbola} t=-5*pi --coordinates elements"
    ))
    .rows();
    assert_eq!(
        [1, 2, 6].map(|k| elements[0][k].parse::<f64>().unwrap().round()),
        [-1.0, 3.0, -810.0]
    );
    // By Barker's equation, the true anomaly is then a quarter turn.
    let parabola =
        "orbit --model j2 mu=1 alpha=0.5 J2=0 x=2 y=0 z=0 vx=0 vy=1 vz=0 t=16/3 --decimals 3";
    assert_eq!(run(parabola).rows()[0][1..3], ["0.000", "4.000"]);
    let elements = &run(&format!("{parabola} --coordinates elements")).rows()[0];
    assert_eq!(
        [&elements[1], &elements[2], &elements[6]],
        ["", "1.000", ""]
    );
    // From far away, no step may leap the body: the path turns by 2 asin(1/e).
    let flyby = run(
        "orbit --model j2 mu=1 alpha=0.1 J2=0 x=-1e20 y=1 z=0 vx=1 vy=0 vz=0 t=2e20 --digits 4 --coordinates polar-nodal",
    );
    assert_eq!(flyby.rows()[0][2], "90.00");
}

#[test]
fn any_zonal_field_keeps_its_energy_and_an_odd_one_lifts_an_orbit_off_the_equator() {
    let start = "mu=1 alpha=0.9 J2=0.001 J7=0.002 J40=0.01 a=1 e=0.02 raan=0 argp=0 M=0 t=9";
    let ran = run(&format!(
        "orbit --model zonal {start} i=0 --coordinates elements"
    ));
    assert!(ran.rows()[0][3].parse::<f64>().unwrap() > 0.01);
    let drift = ran
        .err
        .split("energy ")
        .nth(1)
        .and_then(|rest| rest.split(',').next());
    assert!(drift.unwrap().parse::<f64>().unwrap() < 1e-25, "{ran:?}");
}

#[test]
fn a_step_gives_the_points_that_stay_within_the_range() {
    let points = |range: &str| -> Vec<String> {
        run(&format!("table t 't={range}'"))
            .rows()
            .into_iter()
            .map(|row| row[0].clone())
            .collect()
    };
    assert_eq!(points("0..0.35:step=0.1"), ["0", "0.1", "0.2", "0.3"]);
    assert_eq!(
        points("60..-60:step=-60,5..6:step=2"),
        ["60", "0", "-60", "5"]
    );
    assert_eq!(points("0..2*pi:step=pi/2").len(), 5);
}

#[test]
fn an_ephemeris_is_scored_against_the_theory() {
    let (folder, start) = (
        Folder::new(),
        "--body earth --degree 4 --mean a=7000 e=0.01 i=50 raan=0 argp=0 M=0",
    );
    folder.run(&format!(
        "orbit --model zonal --order 3 {start} t=0..6000:7 --out e.csv"
    ));
    let code = |order: u32| {
        folder
            .run(&format!(
                "check --model brouwer --order {order} {start} e.csv --abs 1e-5"
            ))
            .code
    };
    assert_eq!([code(1), code(3)], [1, 0]);
}

/// A state whose energy were out by J2^2 would drift by 3 km in this time.
#[test]
fn a_mean_start_gives_the_integrator_the_mean_motion_of_the_theory() {
    let orbit =
        "--body earth --mean a=6878.137 e=0.001 i=97.42 raan=168.162 argp=20 M=30 t=2592000";
    let [theory, truth] =
        ["brouwer", "j2"].map(|model| positions(&format!("--model {model} {orbit}")));
    assert!(distance(&theory, &truth) < 0.06);
}

#[test]
fn slow_series_and_a_path_below_the_surface_warn_at_any_inclination() {
    let field = "mu=324858 alpha=6052 J2=4.4e-6 J3=-2.1e-6 J4=-2.1e-6";
    let slow = run(&format!(
        "orbit --model brouwer {field} a=7000 e=0.05 i=40 raan=10 argp=20 M=30 t=0"
    ));
    assert!(slow.err.contains("fall slowly"), "{slow:?}");
    let low = run("orbit --model brouwer --body earth a=6385 e=0 i=0 raan=0 argp=0 M=0 t=2500");
    assert!(low.err.contains("hits the body"), "{low:?}");
    let level = "--body earth --degree 4 --mean a=42164 e=0 i=0 raan=0 argp=0 M=0 t=1000 --coordinates elements";
    assert_eq!(
        run(&format!("orbit --model brouwer {level} --decimals 3")).rows()[0][3],
        "0.000"
    );
}
