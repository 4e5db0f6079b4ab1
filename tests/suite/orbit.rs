//! The intermediary and the integrated J2 problem.

use crate::support::{Folder, run};

const STARTS: [&str; 7] = [
    "a=1 e=0 i=50 raan=10 argp=0 M=30",
    "a=1 e=0.1 i=0 raan=0 argp=0 M=0",
    "a=1 e=0 i=90 raan=90 argp=0 M=0",
    "a=1 e=0.2 i=180 raan=20 argp=40 M=180",
    "a=1 e=0.1 i=130 raan=300 argp=100 M=200",
    "a=2 e=0.72 i=63.4 raan=0 argp=270 M=0",
    "x=1 y=0 z=0.1 vx=0 vy=-0.7 vz=0.6",
];

fn orbit(arguments: &str) -> Vec<Vec<String>> {
    run(&format!("orbit mu=1 alpha=0.5 {arguments}"))
        .rows()
        .into_iter()
        .map(|row| row[1..7].to_vec())
        .collect()
}

fn doubles(row: &[String]) -> Vec<f64> {
    row.iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn without_j2_both_models_are_keplers_motion() {
    for start in STARTS {
        for coordinates in ["cartesian", "polar-nodal", "elements"] {
            let arguments =
                format!("J2=0 {start} t=-30..30:5 --decimals 25 --coordinates {coordinates}");
            assert_eq!(
                orbit(&format!("--model intermediary {arguments}")),
                orbit(&format!("--model j2 {arguments}")),
                "{arguments}"
            );
        }
    }
    let eccentric = "root(E - 0.6*sin(E) - 7, E, 7)";
    let x = run(&format!("eval 'cos({eccentric}) - 0.6' --digits 40")).out;
    assert_eq!(
        orbit("--model j2 J2=0 a=1 e=0.6 i=0 raan=0 argp=0 M=0 t=7 --digits 40")[0][0],
        x.trim()
    );
}

#[test]
fn the_error_of_the_intermediary_falls_with_the_square_of_j2() {
    for start in STARTS {
        let error = |j2: &str| {
            let [ours, full] = ["intermediary", "j2"]
                .map(|model| orbit(&format!("--model {model} J2={j2} {start} t=-25,0,40")));
            ours.iter()
                .zip(&full)
                .flat_map(|(a, b)| doubles(a).into_iter().zip(doubles(b)))
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max)
        };
        let ratio = error("1e-4") / error("1e-5");
        assert!((95.0..105.0).contains(&ratio), "{start}: {ratio}");
    }
}

#[test]
fn a_resonant_rosette_closes_and_at_the_critical_inclination_the_perigee_stands_still() {
    // At r = Theta = 1 with sigma = 0.1, the start is an apsis. For k = p/q the latitude gains q turns in p periods.
    for (k, periods) in [("1", 1), ("4/5", 4), ("14/13", 14)] {
        let i = format!("rad(inclination({k}, 0.1))");
        let q2 = format!("(1 + 0.1*(1/2 - 3/2*cos({i})^2))");
        let t = format!("{periods}*2*pi/(2 - 0.09 - {q2})^(3/2)");
        let start = format!("J2=0.4 x=1 y=0 z=0 vx=0.3 'vy=cos({i})' 'vz=sin({i})' 't={t}'");
        let end = orbit(&format!(
            "--model intermediary --primed {start} --coordinates polar-nodal --decimals 9"
        ));
        assert_eq!(
            [&end[0][0], &end[0][1], &end[0][3]],
            ["1.000000000", "0.000000000", "0.300000000"],
            "{k}"
        );
    }
}

#[test]
fn estimated_digits_say_so_and_a_path_below_the_surface_warns() {
    for model in ["intermediary", "j2"] {
        let ran = run(&format!(
            "orbit --model {model} --body earth a=6395 e=0 i=0 raan=0 argp=0 M=0 t=3000"
        ));
        assert!(
            ran.code == 0 && ran.err.contains("hits the body"),
            "{ran:?}"
        );
        assert_eq!(
            [ran.out.contains("estimated"), ran.err.contains("drift")],
            [model == "j2"; 2]
        );
    }
}

#[test]
fn an_ephemeris_is_scored_against_either_model() {
    let folder = Folder::new();
    folder.run(
        "orbit --model j2 --body earth a=7000 e=0.01 i=50 raan=0 argp=0 M=0 t=100..6000:7 --digits 17 --out e.csv",
    );
    assert_eq!(folder.run("check --model j2 --body earth e.csv").code, 0);
    assert_eq!(
        folder
            .run("check --model j2 --body earth a=7000 e=0.01 i=50 raan=0 argp=0 M=1e-6 e.csv")
            .code,
        1
    );
    let coarse = folder.run("check --model intermediary --body earth e.csv --abs 1 --format json");
    assert!(coarse.code == 0 && coarse.json()["largest_position_error"].as_f64().unwrap() > 1e-3);
    folder.write(
        "slow.csv",
        "t,x,y,z,vx,vy,vz\n0,1,0,0,0,1,0\n1,0.540302,0.841471,0,0,0,0\n",
    );
    assert_eq!(
        folder
            .run("check --model j2 mu=1 alpha=0.5 J2=0 slow.csv --abs 0.001")
            .code,
        1
    );
}
