//! Ephemerides as other programs write them. The states are Orekit's.

use crate::support::{Folder, Ran, read};

pub const CHECK: &str = "check --model j2 --body earth";
pub const START: &str = "a=7000 e=0.01 i=50 raan=40 argp=30 M=10";

pub fn sample(name: &str) -> String {
    read(&format!("tests/data/ephemerides/{name}"))
}

pub fn check(text: &str, flags: &str) -> Ran {
    Folder::new()
        .write("file", text)
        .run(&format!("{CHECK} file {flags}"))
}

/// The five states, 600 s apart.
fn states() -> Vec<Vec<f64>> {
    let numbers = |line: &str| {
        line.split(',')
            .skip(1)
            .map(|cell| cell.parse().unwrap())
            .collect()
    };
    sample("good.csv").lines().skip(1).map(numbers).collect()
}

pub fn joined(state: &[f64], factor: f64, between: &str) -> String {
    state
        .iter()
        .map(|x| (x * factor).to_string())
        .collect::<Vec<_>>()
        .join(between)
}

/// A header, and a line for each state, given its minutes from the first.
pub fn table(header: &str, row: impl Fn(usize, &[f64]) -> String) -> String {
    let rows = states()
        .into_iter()
        .enumerate()
        .map(|(k, state)| row(10 * k, &state) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

fn xml() -> String {
    let state = |minutes: usize, state: &[f64]| {
        let names = ["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"];
        let parts: String = names
            .iter()
            .zip(state)
            .map(|(name, x)| format!("<{name}>{x}</{name}>"))
            .collect();
        format!(
            "<stateVector><EPOCH>2024-061T00:{minutes:02}:00Z</EPOCH>{parts}<X_DDOT>1</X_DDOT></stateVector>"
        )
    };
    let head = "<?xml version=\"1.0\"?>\n<oem id=\"CCSDS_OEM_VERS\" version=\"2.0\"><body><segment><metadata><!-- a remark -->\n\
        <CENTER_NAME>EARTH</CENTER_NAME><REF_FRAME>EME2000</REF_FRAME><TIME_SYSTEM>UTC</TIME_SYSTEM></metadata><data>";
    table(head, state)
        + "<covarianceMatrix><EPOCH>2024-061T00:00:00</EPOCH><CX_X>1</CX_X></covarianceMatrix></data></segment></body></oem>"
}

/// The OEM in two segments that share a state, with a comment, an acceleration and a covariance.
fn segmented(burn: f64) -> String {
    let whole = sample("leo.oem");
    let metadata = &whole[whole.find("META_START").unwrap()..whole.find("META_STOP").unwrap() + 10];
    let mut state = states()[2].clone();
    state[3] += burn;
    let joint = format!(
        "COVARIANCE_START\nEPOCH = 2024-03-01T00:20:00\n1.0\n1.0 2.0\nCOVARIANCE_STOP\n{metadata}COMMENT a = 1\n2024-03-01T00:20:00 {} 0 0 0\n2024-03-01T00:30",
        joined(&state, 1.0, " ")
    );
    whole.replace("2024-03-01T00:30", &joint)
}

/// Each layout, with how many rows it has.
fn layouts() -> Vec<(String, u64)> {
    let files = "good.csv iso.csv days_unitrow.csv minutes_labelled.csv metres_labelled.csv suffix_header.csv et.csv \
        leo.oem leo.e gmat_greg.txt gmat_mjd.txt horizons.txt horizons.csv";
    let csv = |state: &[f64]| joined(state, 1.0, ",");
    let made = [
        xml(),
        table("t,x,y,z,vx,vy,vz,dx,dy,dz,X", |m, s| {
            format!("{},{},1,2,3,4", 60 * m, csv(s))
        }),
        table("epoch,time_s,X.km,Y.km,Z.km,xd,yd,zd", |m, s| {
            format!("2024-03-01,{},{}", 60 * m, csv(s))
        }),
        {
            let vectors = |from: usize| {
                states()
                    .iter()
                    .map(|s| s[from..from + 3].to_vec())
                    .collect::<Vec<_>>()
            };
            format!(
                "{{\"t\": [0, 600, 1200, 1800, 2400], \"r\": {:?}, \"v\": {:?}}}",
                vectors(0),
                vectors(3)
            )
        },
        sample("horizons.csv")
            .replace(',', ";")
            .replace('\n', ";;\r"),
        table(
            "Epoch (UTC);Pos X [km];Pos Y [km];Pos Z [km];Vel X [km/s];Vel Y [km/s];Vel Z [km/s]",
            |m, s| {
                format!(
                    "1 Mar 2024 00:{m:02}:00;{}",
                    joined(s, 1.0, ";").replace('.', ",")
                )
            },
        ),
        table("# date x_m y_m z_m vx_mps vy_mps vz_mps", |m, s| {
            format!("2024-03-01 00:{m:02}:00.000 UTC  {}", joined(s, 1e3, " "))
        }),
        table("name,mjd,rx,ry,rz,x_dot,y_dot,z_dot,x_err", |m, s| {
            format!("A,{:.15},{},9", m as f64 / 1440.0, csv(s))
        }),
        table(
            "Sat.ElapsedDays Sat.EarthICRF.X Sat.EarthICRF.Y Sat.EarthICRF.Z Sat.EarthICRF.VX Sat.EarthICRF.VY Sat.EarthICRF.VZ",
            |m, s| format!("{} {}", m as f64 / 1440.0, joined(s, 1.0, "  ")),
        ),
        table("", |m, s| {
            format!(
                "{{\"epoch\": \"2024-03-01T01:{m:02}:00+01:00\", \"position_m\": [{}], \"velocity_m_s\": [{}]}}",
                joined(&s[..3], 1e3, ","),
                joined(&s[3..], 1e3, ",")
            )
        }),
        // The last minute of 2016 had 61 seconds.
        table("utc,x,y,z,vx,vy,vz", |m, s| match m {
            0 => format!("2016-12-31T23:55:00,{}", csv(s)),
            _ => format!("2017-01-01T00:{:02}:59,{}", m - 6, csv(s)),
        }),
        sample("leo.e")
            .replace("CentralBody", "DistanceUnit Kilometers\nCentralBody")
            .lines()
            .map(|line| {
                let words: Vec<&str> = line.split_whitespace().collect();
                if words.len() == 7 {
                    format!(
                        "{} {}\n",
                        words[0],
                        joined(
                            &states()[(words[0].parse::<f64>().unwrap() / 600.0) as usize],
                            1.0,
                            " "
                        )
                    )
                } else {
                    format!("{line}\n")
                }
            })
            .collect(),
    ];
    let all = files
        .split(' ')
        .map(sample)
        .chain(made)
        .map(|text| (text, 5));
    all.chain([(sample("elements.csv"), 3), (segmented(0.0), 6)])
        .collect()
}

#[test]
fn every_layout_passes_and_fails_for_another_orbit() {
    for (text, rows) in layouts() {
        for start in ["", START] {
            let ran = check(&text, &format!("{start} --format json"));
            assert_eq!(
                (ran.code, ran.json()["passed"].as_u64()),
                (0, Some(rows)),
                "{text}{ran:?}"
            );
        }
        let other = check(
            &text,
            "a=7000 e=0.01 i=50 raan=40 argp=30 M=10.00001 --format json",
        );
        assert_eq!(
            (other.code, other.json()["failed"].as_u64()),
            (1, Some(rows)),
            "{text}{other:?}"
        );
    }
}

#[test]
fn positions_alone_are_scored_from_a_start_or_a_fit() {
    let positions = sample("positions.csv");
    assert_eq!(
        [START, "--fit", ""].map(|flags| check(&positions, flags).code),
        [0, 0, 2]
    );
    assert_eq!(
        check(&positions.replace("4285.175", "4285.176"), "--fit").code,
        1
    );
    let unnamed = check(&sample("good.csv").replace("vx,vy,vz", "u,v,w"), START).out;
    assert!(
        unnamed.contains("positions alone") && unnamed.contains("and not `u`, `v`, `w`"),
        "{unnamed}"
    );
    let two: String = positions
        .lines()
        .take(3)
        .map(|line| format!("{line}\n"))
        .collect();
    assert!(
        check(&two, &format!("--fit {START}"))
            .err
            .contains("nothing to score")
    );
}

#[test]
fn what_cannot_be_scored_is_named() {
    let (oem, stk, horizons) = (sample("leo.oem"), sample("leo.e"), sample("horizons.txt"));
    let tle = "ISS\n1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927\n2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537\n";
    for (text, cause) in [
        (
            oem.replace("GCRF", "ITRF2014"),
            "line 10: the frame `ITRF2014` is rotating",
        ),
        (
            oem.replace("= EARTH", "= EARTH BARYCENTER"),
            "the centre is `EARTH BARYCENTER`",
        ),
        (oem.replace("TAI", "MET"), "the time system `MET`"),
        (oem.replace("REF_FRAME", "COMMENT"), "has no REF_FRAME"),
        (oem[..oem.len() - 30].to_owned(), "it has 5 numbers"),
        (
            oem.replace("T00:20:00", "T00:20:61"),
            "a second that TAI does not have",
        ),
        (
            oem[..oem.find("META_STOP").unwrap()].to_owned(),
            "holds no states",
        ),
        (oem.replace("OEM", "OPM"), "a CCSDS OPM"),
        (
            segmented(0.001),
            "a manoeuvre between the segments: the velocity changes by 1.00e-3 km/s",
        ),
        (
            segmented(0.0).replace("COVARIANCE_STOP", ""),
            "no COVARIANCE_STOP",
        ),
        (xml().replace("EME2000", "ECLIPJ2000"), "is ecliptic"),
        (xml().replace("</body></oem>", ""), "cut short"),
        (xml().replace("<Z>", "<Z units=\"m\">"), "Z is in `m`"),
        (stk.replace("J2000", "Fixed"), "is rotating"),
        (stk.replace("CoordinateSystem", "#"), "STK's rotating one"),
        (
            stk.replace("EphemerisTimePosVel", "EphemerisLLATimePosVel"),
            "the layout `EphemerisLLATimePosVel`",
        ),
        (stk.replace("END Ephemeris", ""), "cut short"),
        (
            horizons.replace("Earth (399)", "Sun (10)"),
            "the centre is `Sun (10)`",
        ),
        (
            horizons.replace(
                "Output units",
                "Reference frame : Ecliptic of J2000.0\nOutput units",
            ),
            "is ecliptic",
        ),
        (horizons.replace("$$EOE", ""), "it has no $$EOE"),
        (
            sample("gmat_greg.txt").replace("MJ2000Eq", "Fixed"),
            "is rotating",
        ),
        (
            sample("gmat_greg.txt").replace("MJ2000Eq", "MJ2000Ec"),
            "is ecliptic",
        ),
        (
            sample("gmat_greg.txt").replace("Earth", "Luna"),
            "the centre is `luna`",
        ),
        (
            sample("good.csv").replacen("x,", "x_ecef,", 1),
            "is rotating",
        ),
        (sample("good.csv").replacen("vy", "w", 1), "no column `vy`"),
        (
            "#dP2024  3  1  0  0  0.00000000      96 ORBIT IGS20 HLM  IGS\n".to_owned(),
            "an SP3 file",
        ),
        (
            sample("good.csv").replace("vx,vy,vz", "v_i,v_j,v_k"),
            "no column `vx`",
        ),
        (
            horizons.replace(
                "2460370.527777778 = A.D. 2024-Mar-01 00:40:00.0000 TDB\n",
                "",
            ),
            "another state follows",
        ),
        (
            oem.clone() + "2024-03-01T00:50:00 1 1 1 1 1 1 dv=0\n",
            "it has 7 numbers",
        ),
        (
            "{\"frame\": \"ITRF\", \"rows\": []}".to_owned(),
            "is rotating",
        ),
        (
            table("epoch,x,y,z,vx,vy,vz", |m, s| {
                format!("{},{}", 60_000 * m, joined(s, 1.0, ","))
            }),
            "add --units ms",
        ),
        (tle.to_owned(), "two-line element set (TLE)"),
        (
            "Dear colleague,\nthe orbit follows.\n".to_owned(),
            "holds no states in a format",
        ),
    ] {
        let ran = check(&text, "");
        assert!(ran.code == 2 && ran.err.contains(cause), "{cause}: {ran:?}");
    }
}

#[test]
fn our_own_oem_has_orekits_states_and_counts_a_leap_second() {
    let folder = Folder::new();
    let orbit = format!("orbit --model j2 --body earth {START} --format oem --digits 16");
    folder.run(&format!(
        "{orbit} t=0..2400:step=600 --epoch 2016-12-31T23:50:00 --out e.oem"
    ));
    let oem = folder.read("e.oem");
    assert!(
        oem.contains("\n2016-12-31T23:59:60.000 -1692.8394202")
            && oem.contains("STOP_TIME = 2017-01-01T00:29:59.000"),
        "{oem}"
    );
    assert_eq!(folder.run(&format!("{CHECK} e.oem")).code, 0);
    for flags in [
        "t=60,0",
        "t=0 --epoch yesterday",
        "t=0 --coordinates elements",
        "t=1e12",
    ] {
        assert_eq!(
            folder.run(&format!("{orbit} {flags} --out e.oem")).code,
            2,
            "{flags}"
        );
    }
    assert_eq!(folder.read("e.oem"), oem);
}
