//! The typed calls of the library, against exact mathematics and the standard library.

use apsidal::{
    Body, Cartesian, Check, Coordinates, Elements, ErrorKind, Field, Inputs, Model, Number, Orbit,
    Paper, Precision, Rounding, Status, Tolerance, Trial,
};
use num_rational::BigRational;
use proptest::prelude::*;

use crate::support::{number, read, seeded};

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn numbers_convert_exactly(above in any::<i128>(), below in 1..u128::MAX, x in any::<f64>(), digits in any::<i64>(), power in -345..310) {
        let (ours, theirs) = (Number::ratio(above, below).unwrap(), BigRational::new(above.into(), below.into()));
        prop_assert_eq!(ours.numerator().to_string(), theirs.numer().to_string());
        prop_assert_eq!(ours.denominator().to_string(), theirs.denom().to_string());
        prop_assert_eq!(&BigRational::from(ours.clone()), &theirs);
        prop_assert_eq!(Number::try_from(theirs).unwrap(), ours);
        prop_assert_eq!(i128::try_from(Number::ratio(above, 1).unwrap()).unwrap(), above);
        prop_assert_eq!(Number::try_from(x).unwrap().to_f64(), x);
        let decimal = format!("{digits}e{power}");
        prop_assert_eq!(number(&decimal).to_f64(), decimal.parse::<f64>().unwrap());
    }
}

#[test]
fn what_does_not_fit_is_an_error_and_a_long_literal_still_converts() {
    assert!(i64::try_from(number("1/2")).is_err() && u32::try_from(number("-1")).is_err());
    assert!(Number::try_from(BigRational::new_raw(1.into(), 0.into())).is_err());
    assert_eq!(Number::from(3_155_760_000 * 4), number("12623040000"));
}

#[test]
fn a_coefficient_is_a_number_only_if_it_is_rational() {
    let formula = Paper::lara()
        .formula("pi + k*x - a*x^2 + x^4/10^40")
        .unwrap();
    let series = formula
        .with_number("k", number("-2/3"))
        .unwrap()
        .series("x", 4, &[])
        .unwrap();
    let found: Vec<_> = series.coefficients().map(|term| term.1).collect();
    assert_eq!(
        found,
        [None, Some("-2/3"), None, Some("0"), Some("1e-40")].map(|text| text.map(number))
    );
}

#[test]
fn each_name_of_a_state_has_its_own_number() {
    // At the perigee, which is at the node on the y axis: r = 1 and v = 3, so Theta = 3, e = 1/2 and a = 2.
    let field = Inputs::of_field(Field {
        mu: 6.into(),
        alpha: number("0.1"),
        j2: 0.into(),
    })
    .unwrap();
    let start = Cartesian {
        x: "0",
        y: "1",
        z: "0",
        vx: "-1.8",
        vy: "0",
        vz: "2.4",
    }
    .map(number);
    let mut orbit = Orbit::from_state(
        &field,
        start.clone(),
        Model::Intermediary,
        Rounding::Decimals(3),
    )
    .unwrap();
    let (now, exact) = (Number::from(0), |value: apsidal::Value| {
        value.to_number().unwrap()
    });
    assert_eq!(orbit.cartesian(&now).unwrap().map(exact), start);
    let elements = Elements {
        a: "2",
        e: "0.5",
        i: "53.13",
        raan: "90",
        argp: "0",
        mean_anomaly: "0",
    };
    assert_eq!(
        orbit.elements(&now).unwrap().map(exact),
        elements.map(number)
    );
    let polar = orbit.polar_nodal(&now).unwrap().map(|value| value.to_f64());
    assert_eq!(
        [
            polar.r,
            polar.theta,
            polar.nu,
            polar.radial_velocity,
            polar.momentum,
            polar.polar_momentum
        ],
        [1.0, 0.0, 90.0, 0.0, 3.0, 1.8]
    );
    // n = sqrt(3)/2 radians is 49.620 degrees.
    assert_eq!(
        orbit.elements(&1.into()).unwrap().mean_anomaly.to_f64(),
        49.62
    );
}

#[test]
fn named_elements_start_the_orbit_that_their_text_does() {
    let (earth, rounding, t) = (
        Body::named("earth").unwrap(),
        Rounding::Digits(12),
        number("600"),
    );
    let text = [
        "a=7000", "e=0.1", "i=20", "raan=30", "argp=40", "M=50", "J3=1e-5",
    ];
    let inputs = Inputs::new(&Paper::lara(), &text, Some(earth)).unwrap();
    let expected = Orbit::new(&inputs, Model::Zonal, Coordinates::Cartesian, rounding)
        .unwrap()
        .state(&t);
    let field = Inputs::of_body(earth)
        .unwrap()
        .zonal(3, number("1e-5"))
        .unwrap();
    let start = Elements {
        mean_anomaly: "50",
        argp: "40",
        raan: "30",
        i: "20",
        e: "0.1",
        a: "7000",
    }
    .map(number);
    let found = Orbit::from_elements(&field, start.clone(), Model::Zonal, rounding)
        .unwrap()
        .cartesian(&t);
    assert_eq!(found.unwrap().into_array()[..], expected.unwrap());
    let unbound = Orbit::from_elements(
        &field,
        Elements {
            e: 2.into(),
            ..start
        },
        Model::Brouwer,
        rounding,
    );
    assert_eq!(unbound.unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn a_closure_is_scored_and_diagnosed() {
    let over = |text: &str| {
        Check::over(&Paper::lara().formula(text).unwrap(), [("x", 1e-3..=1.0)]).unwrap()
    };
    let trial = Trial::default();
    over("[sqrt(x), x/3]")
        .function(|[x]| [x.sqrt(), x / 3.0], trial)
        .unwrap()
        .assert_passed();
    let radians = over("deg(asin(x))")
        .function(|[x]| x.asin(), trial)
        .unwrap();
    assert!(radians.failed() == 1000 && radians.diagnoses().any(|text| text.contains("radians")));
    let single = |[x]: [f64; 1]| f64::from((x as f32).sqrt());
    assert_eq!(
        over("sqrt(x)").function(single, trial).unwrap().status(),
        Status::Failed
    );
    let half = over("sqrt(x)")
        .inputs(Precision::F32)
        .tolerance(Tolerance::Ulps(number("0.5")));
    half.function(single, trial).unwrap().assert_passed();
    assert_eq!(
        over("sqrt(x)")
            .function(|[_]| f64::NAN, trial)
            .unwrap()
            .failed(),
        1000
    );
    assert!(over("sqrt(x)").function(|[x, y]| x + y, trial).is_err());
    assert!(over("sqrt(x)").function(|[x]| [x, x], trial).is_err());
    assert!(
        over("sqrt(x)")
            .answers("few", &over("x").sample(trial).unwrap(), &[vec!["1"]])
            .is_err()
    );
}

#[test]
fn the_wheels_notice_names_the_versions_that_are_linked() {
    let (lock, notice) = (read("Cargo.lock"), read("python/licenses/NOTICE.txt"));
    for name in ["rug", "gmp-mpfr-sys", "hifitime"] {
        let after = lock
            .split_once(&format!("name = \"{name}\"\nversion = \""))
            .unwrap()
            .1;
        assert!(
            notice.contains(&format!("{name} {}", after.split('"').next().unwrap())),
            "{name}"
        );
    }
    use gmp_mpfr_sys::{gmp, mpfr};
    assert!(notice.contains(&format!(
        "MP {}.{}.{}",
        gmp::VERSION,
        gmp::VERSION_MINOR,
        gmp::VERSION_PATCHLEVEL
    )));
    assert!(notice.contains(&format!(
        "MPFR {}.{}.{}",
        mpfr::VERSION_MAJOR,
        mpfr::VERSION_MINOR,
        mpfr::VERSION_PATCHLEVEL
    )));
}
