//! Tolerances, diagnoses and programs.

use crate::support::{Folder, Ran, run};

fn check(arguments: &str, file: &str) -> Ran {
    Folder::new()
        .write("f.csv", file)
        .run(&format!("check {arguments} f.csv --format json"))
}

#[test]
fn a_correctly_rounded_double_is_within_half_an_ulp_however_it_is_spelt() {
    let rows = (1..400).map(|n| f64::from(n) / 7.0).map(|x| {
        format!(
            "{x},{}\n{x:e},{:.17e}\n{x:.30},{:.40}\n",
            x.sqrt(),
            x.sqrt(),
            x.sqrt()
        )
    });
    let ran = check(
        "'sqrt(x)' --ulps 0.5",
        &format!("x,y\n{}", rows.collect::<String>()),
    );
    assert_eq!((ran.code, &ran.json()["passed"]), (0, &1197.into()));
}

#[test]
fn the_edge_of_each_tolerance_is_decided_exactly() {
    let passes = |arguments: &str, result: &str| {
        check(
            &format!("'sqrt(x)^2' {arguments}"),
            &format!("x,y\n3,{result}\n"),
        )
        .code
            == 0
    };
    for (arguments, last, next) in [
        ("", "0x1.8000000000004p1", "0x1.8000000000005p1"),
        ("--ulps 0", "3", "0x1.7ffffffffffffp1"),
        ("--ulps 1.5 --inputs f32", "0x1.800002p1", "0x1.800004p1"),
        (
            "--abs 0.1 --inputs exact",
            "2.9",
            "2.89999999999999999999999999999999999999999",
        ),
        (
            "--rel 0.1 --inputs exact",
            "3.3",
            "3.30000000000000000000000000000000000000001",
        ),
        ("--rel 1e-30 --abs 0.25", "3.25", "3.26"),
        (
            "--printed",
            "3.0000000000000000000000000000000000000000",
            "3.0000000000000000000000000000000000000001",
        ),
    ] {
        assert!(
            passes(arguments, last) && !passes(arguments, next),
            "{arguments}"
        );
    }
}

#[test]
fn a_value_must_be_there_just_where_one_exists() {
    let report = check("'sqrt(x)'", "x,y\n4,nan\n4,\n4,inf\n-4,2\n-4,NaN\n4,2\n").json();
    let counts = ["missing", "spurious", "outside", "passed", "failed"]
        .map(|key| report[key].as_u64().unwrap());
    assert_eq!(
        (counts, &report["worst"][0]["line"]),
        ([3, 1, 1, 2, 4], &2.into())
    );
    assert_eq!(check("'sin(exp(exp(x)))'", "x,y\n30,0.5\n").code, 3);
}

#[test]
fn constants_are_rounded_like_inputs_and_columns_can_be_named() {
    let file = format!("1e9,{},0\n", 0.1f64.mul_add(1e9, -1e8));
    assert_eq!(
        check("'a*x - 1e8' a=0.1 --columns x,y,z --column y", &file).code,
        0
    );
    assert_eq!(
        check(
            "'a*x - 1e8' a=0.1 --columns x,y,z --column z --inputs exact",
            &file
        )
        .code,
        0
    );
}

fn eq21(sigma: f64) -> f64 {
    1.0 / 6.0 - 5.0 / (12.0 * sigma) * (1.0 - (1.0 + 4.0 / 25.0 * sigma).sqrt())
}

fn stable(sigma: f64) -> f64 {
    1.0 / 6.0 + 1.0 / (3.0 * (5.0 + (25.0 + 4.0 * sigma).sqrt()))
}

fn inclination(k: f64) -> f64 {
    (((1.0 + 24.4 * k * k).sqrt() - 1.0 - 3.8 * k * k) / (1.2 * k * k))
        .sqrt()
        .acos()
        .to_degrees()
}

#[test]
fn a_diagnosis_is_given_only_when_the_data_bear_it_out() {
    type Program = fn(f64) -> String;
    let (by_k, by_sigma) = (
        ("inclination sigma=0.1", "k", 0.94, 0.002),
        ("eq21", "sigma", 1e-4, 1e-4),
    );
    let programs: [(_, Program, &[&str]); 13] = [
        (
            by_k,
            |k| inclination(k).to_radians().to_string(),
            &["radians"],
        ),
        (
            by_k,
            |k| (180.0 - inclination(k)).to_string(),
            &["retrograde"],
        ),
        (by_k, |k| inclination(1.0 / k).to_string(), &["inverted"]),
        (by_k, |k| (-inclination(k)).to_string(), &["sign"]),
        (
            by_k,
            |k| f64::from(inclination(k) as f32).to_string(),
            &["single-precision"],
        ),
        (by_k, |k| format!("{:.6}", inclination(k)), &["few-digits"]),
        (by_k, |k| (inclination(k) + 0.3).to_string(), &[]),
        (
            by_sigma,
            |sigma| (0.2 - sigma / 750.0 + sigma * sigma / 9375.0).to_string(),
            &["other-function"],
        ),
        (by_sigma, |sigma| eq21(sigma).to_string(), &["cancellation"]),
        (
            ("critical_cos2i", "sigma", 1e-8, 1e-7),
            |sigma| eq21(sigma).to_string(),
            &["cancellation"],
        ),
        (by_sigma, |sigma| (stable(sigma) + 1e-13).to_string(), &[]),
        (
            ("eq21", "sigma", 1e-7, 1e-8),
            |sigma| (0.2 - sigma / 760.0).to_string(),
            &[],
        ),
        (
            ("'log(x/3)'", "x", 3.0001, 1e-5),
            |x| (x / 3.0).ln().to_string(),
            &["ill-conditioned"],
        ),
    ];
    for ((arguments, name, first, step), program, expected) in programs {
        let rows: String = (0..40)
            .map(|n| first + step * f64::from(n))
            .map(|x| format!("{x},{}\n", program(x)))
            .collect();
        let ran = check(arguments, &format!("{name},y\n{rows}"));
        let report = ran.json();
        let kinds: Vec<&str> = report["diagnoses"]
            .as_array()
            .unwrap()
            .iter()
            .map(|diagnosis| diagnosis["kind"].as_str().unwrap())
            .collect();
        assert_eq!(
            (ran.code, &kinds[..]),
            (1, expected),
            "{}",
            report["diagnoses"]
        );
    }
}

#[test]
fn the_naive_examples_fail_and_the_stable_ones_pass() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .shell("cc examples/naive.c -o naive -lm && cc examples/stable.c -o stable -lm")
            .code,
        0
    );
    for (program, code) in [
        ("./naive", 1),
        ("./stable", 0),
        ("python3 examples/naive.py", 1),
        ("python3 examples/stable.py", 0),
    ] {
        let ran = folder.run(&format!("check eq21 --run '{program}' --plot errors.svg"));
        assert_eq!(
            (
                ran.code,
                ran.out.contains("A stable form is critical_cos2i")
            ),
            (code, code == 1),
            "{ran:?}"
        );
    }
    assert!(folder.read("errors.svg").contains(">sigma</text>"));
}

#[test]
fn points_follow_the_seed_and_crowd_at_the_hard_places() {
    let folder = Folder::new();
    let points = |seed| {
        folder.run(&format!(
            "check inclination --seed {seed} --run 'tee points | cut -d \" \" -f 1'"
        ));
        folder.read("points")
    };
    assert!(points(1) != points(2) && points(3) == points(3));
    let pairs: Vec<Vec<f64>> = points(1)
        .lines()
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
        .collect();
    let at_equator = |k: f64, sigma: f64| {
        (k * (1.0 + 2.5 * sigma) / (1.0 - sigma).sqrt() - 1.0).abs() < 1e-7 * sigma.abs()
    };
    assert!(
        pairs.iter().filter(|pair| pair[1].abs() < 1e-6).count() > 30
            && pairs.iter().any(|pair| at_equator(pair[0], pair[1]))
    );
}

#[test]
fn a_program_that_misbehaves_gets_a_message() {
    assert_eq!(run("check x --points 50000 --run 'tac | tac'").code, 0);
    for (program, cause) in [
        ("head -n 3", "answered only 3 of 1000"),
        ("echo oops >&2; exit 7", "oops"),
        ("kill -s SEGV $$", "signal"),
        ("yes 1", "more than 1000 lines"),
        ("cat; sleep 60", "did not end"),
        ("sed s/$/x/", "is not a number"),
    ] {
        let ran = run(&format!("check x --timeout 2 --run '{program}'"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_that_hangs_leaves_no_process_behind() {
    let folder = Folder::new();
    let ran = folder.run("check x --timeout 2 --run 'sleep 90 & echo $! >ids; setsid sleep 90 & echo $! >>ids; wait'");
    assert!(ran.err.contains("gave no answer"), "{ran:?}");
    let running = |id: &str| {
        std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| stat.contains(") S "))
    };
    assert_eq!(
        folder.read("ids").lines().map(running).collect::<Vec<_>>(),
        [false; 2]
    );
}
