//! Conversions of mean elements. The right one is Brouwer's, as examples/lyddane.py has it.

use crate::diagnoses::kinds;
use crate::support::{Folder, Ran};

fn conversion(flags: &str, filter: &str) -> Ran {
    let program = format!("python3 examples/lyddane.py {filter}");
    Folder::new().run(&format!("check --conversion mean-to-osculating --body earth --points 300 --format json --run \"{program}\" {flags}"))
}

#[test]
fn a_right_first_order_conversion_passes_and_is_no_second_order_one() {
    for ranges in ["", "a=24400 e=0.7", "e=0..0.001 i=0.01..5", "i=150..178"] {
        let ran = conversion(ranges, "");
        assert_eq!(
            (ran.code, ran.json()["passed"].as_u64()),
            (0, Some(300)),
            "{ranges}: {ran:?}"
        );
    }
    let second = conversion("--order 2", "");
    assert!(
        second.code == 1
            && second
                .out
                .contains("right to the first order in J2, and errs at the second"),
        "{second:?}"
    );
}

#[test]
fn a_faulty_conversion_is_traced_to_its_element_and_harmonic() {
    assert_eq!(kinds(&conversion("", "fault")), ["centre-turn"]);
    // This adds 0.3 km times cos(2 (argp + M)) to a.
    let wave = conversion(
        "e=0.001",
        r#"| awk '{ OFMT = \"%.17g\"; print \$1 + 0.3*cos((\$5 + \$6)/28.6478897565), \$2, \$3, \$4, \$5, \$6 }'"#,
    );
    assert!(
        wave.code == 1
            && wave.out.contains("lies in the semi-major axis")
            && wave.out.contains("as cos(2g + 2f)"),
        "{wave:?}"
    );
    let unchanged = Folder::new()
        .run("check --conversion osculating-to-mean --body earth --run cat --format json");
    assert_eq!(kinds(&unchanged), ["no-j2"]);
}

#[test]
fn a_conversion_is_read_from_a_file_either_way() {
    let folder = Folder::new();
    let mean = "7000 0.01 50 40 30 10";
    let osculating = folder
        .shell(&format!("echo {mean} | python3 examples/lyddane.py"))
        .out;
    for (header, code) in [
        (
            "mean_a mean_e mean_i mean_raan mean_argp mean_M a e i raan argp M",
            0,
        ),
        (
            "a_osc e_osc i_osc raan_osc argp_osc M_osc sma ecc inc raan aop ma",
            1,
        ),
    ] {
        folder.write("c.txt", format!("{header}\n{mean} {osculating}"));
        for direction in ["mean-to-osculating", "osculating-to-mean"] {
            assert_eq!(
                folder
                    .run(&format!(
                        "check --conversion {direction} --body earth c.txt"
                    ))
                    .code,
                code,
                "{header}"
            );
        }
    }
}
