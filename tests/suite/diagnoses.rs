//! How the error of an ephemeris is split up, and the causes that are named for it.

use crate::ephemerides::{CHECK, START, check, joined, sample, table};
use crate::support::{Folder, Ran};

pub fn kinds(ran: &Ran) -> Vec<String> {
    let all = ran.json()["diagnoses"].as_array().unwrap().clone();
    all.iter()
        .map(|diagnosis| diagnosis["kind"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn unstated_units_are_named_with_what_to_type() {
    let header = "t,x,y,z,vx,vy,vz";
    for (text, units) in [
        (sample("metres.csv"), "m"),
        (
            table(header, |m, s| format!("{m},{}", joined(s, 1.0, ","))),
            "min",
        ),
        (
            table(header, |m, s| {
                format!(
                    "{},{},{}",
                    60 * m,
                    joined(&s[..3], 1.0, ","),
                    joined(&s[3..], 1e3, ",")
                )
            }),
            "m/s",
        ),
    ] {
        let ran = check(&text, "--format json");
        assert!(
            ran.code == 1
                && kinds(&ran) == ["units"]
                && ran.out.contains(&format!("add --units {units}\"")),
            "{ran:?}"
        );
        assert_eq!(check(&text, &format!("--units {units}")).code, 0);
    }
    let folder = Folder::new();
    folder
        .write("m.csv", sample("metres.csv"))
        .write("stk.e", sample("leo.e"));
    assert!(
        folder
            .run("check --model brouwer --body earth m.csv")
            .err
            .contains("add --units m")
    );
    // Without a body, a stated unit is that of mu, if it can be.
    for field in [
        "mu=398600.4415e9 alpha=6378136.3",
        "mu=398600.4415 alpha=6378.1363",
    ] {
        assert_eq!(
            folder
                .run(&format!(
                    "check --model j2 {field} J2=1.0826261738522227e-3 stk.e"
                ))
                .code,
            0
        );
    }
}

#[test]
fn coarse_times_leave_rows_undecided_but_round_ones_excuse_nothing() {
    let julian = table("jd,x,y,z,vx,vy,vz", |m, s| {
        format!(
            "{:.7},{}",
            2_460_370.5 + m as f64 / 1440.0,
            joined(s, 1.0, ",")
        )
    });
    let ran = check(&julian, "--format json");
    assert_eq!(
        (ran.code, kinds(&ran)),
        (3, vec!["coarse-times".to_owned()]),
        "{ran:?}"
    );
    assert_eq!(check(&julian, "--abs 0.1").code, 0);
    assert_eq!(check(&julian.replace("4285.175", "4285.185"), "").code, 1);
    assert_eq!(
        check(
            &sample("good.csv"),
            "a=7000 e=0.01 i=50 raan=40 argp=30 M=10.0001"
        )
        .code,
        1
    );
}

#[test]
fn a_rounded_start_is_blamed_and_a_fit_mends_it() {
    let ran = check(&sample("rounded.csv"), "--abs 0.001 --format json");
    assert_eq!(
        (ran.code, kinds(&ran)),
        (1, vec!["rounded-start".to_owned()])
    );
    let piped = Folder::new()
        .write("file", sample("rounded.csv"))
        .shell(&format!("cat file | apsidal {CHECK} - --abs 0.001 --fit"));
    assert_eq!(piped.code, 0, "{piped:?}");
}

#[test]
fn each_other_field_is_named_and_no_other_cause() {
    let folder = Folder::new();
    for (flags, wanted, said) in [
        (
            "j2 --body earth mu=398600.5",
            "mu",
            "398600.5 is that of GRS 80",
        ),
        ("j2 --body earth alpha=6371", "radius", "mean radius"),
        ("j2 --body earth-egm96", "j2", "--body earth-egm96"),
        ("j2 --body earth J2=1.1e-3", "j2", "1.1e-3 fits"),
        ("j2 --body earth-wgs72", "mu j2", "WGS-72"),
        (
            "j2 --body earth J2=-1.0826261738522227e-3",
            "j2-sign",
            "wrong sign",
        ),
        ("j2 --body earth J2=0", "no-j2", "no J2"),
        (
            "zonal --body earth --degree 5",
            "higher-zonals",
            "--degree 5",
        ),
        ("zonal --body earth J3=3e-6", "higher-zonals", "were fitted"),
        (
            "intermediary --body earth",
            "order",
            "right to the first order",
        ),
        (
            "intermediary --primed --body earth",
            "order",
            "wrong at the first order",
        ),
    ] {
        folder.run(&format!(
            "orbit --model {flags} {START} t=0..43200:73 --digits 17 --out e.csv"
        ));
        for fit in ["", "--fit"] {
            let ran = folder.run(&format!("{CHECK} e.csv {fit} --format json"));
            let found: Vec<String> = kinds(&ran)
                .into_iter()
                .filter(|kind| kind != "start")
                .collect();
            assert!(
                found.join(" ") == wanted && ran.out.contains(said),
                "{flags} {fit}: {}",
                ran.json()["diagnoses"]
            );
        }
    }
}

/// A circle in Kepler's field, at so many times, moved radially, along its track and across it.
fn circle(rows: usize, step: f64, moved: impl Fn(f64) -> [f64; 3]) -> String {
    let row = |k: usize| {
        let t = step * k as f64;
        let ([out, along, across], (sine, cosine)) = (moved(t), t.sin_cos());
        format!(
            "{t},{},{},{across}\n",
            (1.0 + out) * cosine - along * sine,
            (1.0 + out) * sine + along * cosine
        )
    };
    format!("t,x,y,z\n{}", (0..rows).map(row).collect::<String>())
}

const CIRCLE: &str =
    "check --model j2 mu=1 alpha=0.5 J2=0 x=1 y=0 z=0 vx=0 vy=1 vz=0 c.csv --format json";

#[test]
fn the_error_is_split_into_its_parts_and_into_drift() {
    let folder = Folder::new();
    folder.write(
        "c.csv",
        circle(1001, std::f64::consts::PI / 50.0, |t| {
            [2e-6 * (5.0 * t).cos(), 1e-6 * t, 3e-6]
        }),
    );
    let report = folder.run(&format!("{CIRCLE} --plot c.svg")).json();
    let span = 20.0 * std::f64::consts::PI;
    for (found, right) in [
        (&report["largest_radial_error"], 2e-6),
        (&report["largest_along_track_error"], 1e-6 * span),
        (&report["largest_cross_track_error"], 3e-6),
        (&report["parts"]["along_track"]["drift"], 1e-6),
        (
            &report["parts"]["radial"]["periodic_rms"],
            2e-6 / 2f64.sqrt(),
        ),
        (
            &report["rms_position_error"],
            1e-6 * (2.0 + span * span / 3.0 + 9.0).sqrt(),
        ),
    ] {
        assert!(
            (found.as_f64().unwrap() / right - 1.0).abs() < 1e-3,
            "{found} {right}"
        );
    }
    assert!(
        ["radial", "along-track", "cross-track"]
            .iter()
            .all(|part| folder.read("c.svg").contains(part))
    );
}

#[test]
fn one_wrong_row_among_many_fails_and_noise_has_no_cause() {
    let folder = Folder::new();
    let moved = |t: f64| {
        [
            if t == 777.25 {
                1.001e-9
            } else if t == 888.25 {
                0.999e-9
            } else {
                0.0
            },
            0.0,
            0.0,
        ]
    };
    let report = folder
        .write("c.csv", circle(5000, 0.25, moved))
        .run(CIRCLE)
        .json();
    assert_eq!(
        [
            &report["passed"],
            &report["failed"],
            &report["first_failure"]["t"]
        ]
        .map(|x| x.as_f64().unwrap()),
        [4999.0, 1.0, 777.25]
    );
    let noise = |t: f64, k: f64| 1e-6 * ((t * t * 1e3 + k).sin() * 1e4).fract();
    let ran = folder
        .write(
            "c.csv",
            circle(300, 0.25, |t| [1.0, 2.0, 3.0].map(|k| noise(t, k))),
        )
        .run(CIRCLE);
    assert_eq!((ran.code, kinds(&ran).len()), (1, 0), "{ran:?}");
}

#[test]
fn unstated_frames_and_misplaced_times_are_named() {
    let header = "t,x,y,z,vx,vy,vz";
    let tilted = table(header, |m, s| {
        let (sine, cosine) = 23.439_291f64.to_radians().sin_cos();
        let turned = |v: &[f64]| {
            [
                v[0],
                cosine * v[1] + sine * v[2],
                cosine * v[2] - sine * v[1],
            ]
        };
        format!(
            "{},{}",
            60 * m,
            joined(&[turned(s), turned(&s[3..])].concat(), 1.0, ",")
        )
    });
    let spun = table("t,x,y,z", |m, s| {
        let (sine, cosine) = (7.292_115e-5 * 60.0 * m as f64).sin_cos();
        format!(
            "{},{},{},{}",
            60 * m,
            cosine * s[0] + sine * s[1],
            cosine * s[1] - sine * s[0],
            s[2]
        )
    });
    let late = table(header, |m, s| {
        format!("{},{}", 500 + 60 * m, joined(s, 1.0, ","))
    });
    let still = table(header, |_, s| format!("0,{}", joined(s, 1.0, ",")));
    for (text, flags, kind, said) in [
        (&tilted, "", "frame", "ecliptic"),
        (&spun, START, "frame", "rotates"),
        (&late, START, "epoch", "--epoch first"),
        (&still, "", "same-time", "the same time"),
    ] {
        let ran = check(text, &format!("{flags} --format json"));
        assert!(
            kinds(&ran) == [kind] && ran.out.contains(said),
            "{kind}: {}",
            ran.json()["diagnoses"]
        );
    }
    assert_eq!(
        ["first", "500"].map(|epoch| check(&late, &format!("{START} --epoch {epoch}")).code),
        [0, 0]
    );
    let folder = Folder::new();
    let ran = folder
        .write("e.csv", sample("good.csv"))
        .run("check --model intermediary --body earth e.csv --format json");
    assert_eq!(kinds(&ran), ["model"]);
}
