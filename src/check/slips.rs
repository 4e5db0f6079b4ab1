//! The slips that a program may have made: each is a formula near the right one, tried on the failed rows.

use super::Diagnosis;
use super::diagnose::{Case, SAMPLE, double, mostly};
use super::scores::{Fate, ScoredRow};
use super::{Check, Output};
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::Formula;

/// How many times nearer to the results than the right values a changed formula must be. Another
/// function of the paper is a likely slip, and may differ by only a few ulps, so it needs less.
const MARGIN: f64 = 200.0;
const FUNCTION_MARGIN: f64 = 4.0;
/// Past so many turns, a chance fit is likelier than a wrapped angle.
const MOST_TURNS: f64 = 1e6;
/// Inputs that are tried in pairs, with each other or with the result.
const MOST_VARIED_INPUTS: usize = 6;

/// The results are right but for whole turns, or for half turns.
pub(super) fn turns(cases: &[Case<'_>]) -> Option<Diagnosis> {
    use std::f64::consts::TAU;
    let differ_by = |step: f64| {
        mostly(cases, |case| {
            let steps = ((case.found - case.right) / step).round();
            (1.0..=MOST_TURNS).contains(&steps.abs())
                && case.explained_by(case.right + steps * step, MARGIN)
        })
    };
    [(TAU, "2*pi", "pi"), (360.0, "360", "180")].into_iter().find_map(|(turn, whole, half)| {
        if differ_by(turn) {
            let text = format!("The results differ from the right ones by whole turns, multiples of {whole}. If that is meant, use --modulo {whole}.");
            return Some(("whole-turns", text));
        }
        let text = format!("The results differ from the right ones by half turns, multiples of {half}, as when atan stands for atan2.");
        differ_by(turn / 2.0).then_some(("half-turns", text))
    })
}

/// A unit of angle that a program may have used in place of the formula's.
pub(super) struct AngularUnit {
    pub(super) name: &'static str,
    /// How a heading states it.
    pub(super) marks: &'static [&'static str],
    /// From this unit to the formula's, and back: in the language, and on doubles.
    functions: [&'static str; 2],
    convert: [fn(f64) -> f64; 2],
}

pub(super) const ANGULAR_UNITS: [AngularUnit; 2] = [
    AngularUnit {
        name: "degrees",
        marks: &["deg", "degs", "degree", "degrees", "°"],
        functions: ["rad", "deg"],
        convert: [f64::to_radians, f64::to_degrees],
    },
    AngularUnit {
        name: "radians",
        marks: &["rad", "rads", "radian", "radians"],
        functions: ["deg", "rad"],
        convert: [f64::to_degrees, f64::to_radians],
    },
];

/// Several columns at once are in the other unit of angle: those whose headings say so, or the
/// results with one input or all of them.
pub(super) fn angular_units(report: &Output, cases: &[Case<'_>]) -> Option<Diagnosis> {
    let result = report.symbols.len();
    ANGULAR_UNITS.iter().find_map(|unit| {
        let states_it = |heading: &String| {
            let heading = heading.to_lowercase();
            let mut words = heading.split(|c: char| !c.is_alphabetic() && c != '°');
            words.any(|word| unit.marks.contains(&word))
        };
        let headings = &report.reading.headings;
        let stated: Vec<usize> = (0..headings.len())
            .filter(|&column| states_it(&headings[column]))
            .collect();
        let explains = |columns: &Vec<usize>| {
            mostly(cases, |case| {
                let mut inputs = case.row.inputs.clone();
                for &column in columns.iter().filter(|&&column| column < result) {
                    inputs[column] = Cell::double(unit.convert[0](inputs[column].approximate()));
                }
                let value = double(&report.compiled, &inputs);
                case.explained_by(
                    if columns.contains(&result) {
                        unit.convert[1](value)
                    } else {
                        value
                    },
                    MARGIN,
                )
            })
        };
        let with_result = stated
            .iter()
            .copied()
            .filter(|&column| column < result)
            .chain([result])
            .collect();
        let pairs = (0..result.min(MOST_VARIED_INPUTS)).map(|input| vec![input, result]);
        let columns = [stated.clone(), with_result, (0..=result).collect()]
            .into_iter()
            .chain(pairs)
            .filter(|columns| columns.len() > 1)
            .find(explains)?;
        let (mut names, mut formula) = (Vec::new(), report.formula.to_string());
        for &column in &columns {
            formula = match report.symbols.get(column) {
                Some(x) => format!("subs({formula}, {x}, {}({x}))", unit.functions[0]),
                None => format!("{}({formula})", unit.functions[1]),
            };
            names.push(
                report
                    .symbols
                    .get(column)
                    .map_or("the results", String::as_str),
            );
        }
        let source = if columns == stated {
            ", as the header says"
        } else {
            ""
        };
        let text = format!(
            "{} are in {}{source}. To score them so, check '{formula}'.",
            names.join(" and "),
            unit.name
        );
        Some((unit.name, text))
    })
}

/// The paper's functions that take only what the checked formula does, with its constants in them.
pub(super) fn other_functions(report: &Output) -> Vec<(Formula, Compiled)> {
    let definitions = &report.formula.definitions;
    let other = |name: &str| {
        let formula = Formula::new(
            definitions,
            crate::error::Place::whole(None, name),
            crate::graph::lower::Setting::Outside,
        )
        .ok()?;
        let mut fixed = formula.clone();
        for (symbol, value) in report
            .formula
            .given
            .iter()
            .filter(|given| formula.has(&given.0))
        {
            fixed = fixed.with(symbol, value).ok()?;
        }
        Some((formula, fixed.compile(&report.symbols).ok()?))
    };
    definitions
        .functions()
        .take(200)
        .filter_map(|function| other(function.0))
        .collect()
}

/// The results are those of a slightly different formula.
pub(super) fn slip(
    check: &Check,
    report: &Output,
    others: &[(Formula, Compiled)],
    cases: &[Case<'_>],
) -> Option<Diagnosis> {
    use std::f64::consts::PI;
    type Change = fn(f64) -> f64;
    let changes: [(&str, &str, Change); 7] = [
        ("sign", "The sign is flipped.", |y| -y),
        (
            "radians",
            "The results are in radians, but degrees are expected.",
            f64::to_radians,
        ),
        (
            "degrees",
            "The results are in degrees, but radians are expected.",
            f64::to_degrees,
        ),
        (
            "retrograde",
            "The results are the retrograde angle: 180 degrees less the right one.",
            |y| 180.0 - y,
        ),
        (
            "retrograde",
            "The results are the retrograde angle, in radians.",
            |y| PI - y.to_radians(),
        ),
        (
            "retrograde",
            "The results are the retrograde angle: pi less the right one.",
            |y| PI - y,
        ),
        (
            "reciprocal",
            "The results are inverted: each is 1 over the right value.",
            f64::recip,
        ),
    ];
    // A row that passed with a large margin under the change speaks against it.
    let passed: Vec<&ScoredRow> = report.scores.samples[0]
        .iter()
        .filter(|row| matches!(row.fate, Fate::Passed(_)))
        .take(SAMPLE)
        .collect();
    let scope = |text: String, other: &dyn Fn(&ScoredRow) -> f64| {
        let differs = |row: &&ScoredRow| {
            row.number()
                .is_some_and(|found| (other(row) - found).abs() > 1e-6 * found.abs())
        };
        if passed.iter().any(differs) {
            format!("In the rows that fail: {text}")
        } else {
            text
        }
    };
    if let Some((key, text, change)) = changes.into_iter().find(|change| {
        mostly(cases, |case| {
            case.explained_by(change.2(case.right), MARGIN)
        })
    }) {
        return Some((
            key,
            scope(text.to_owned(), &|row| {
                change(double(&report.compiled, &row.inputs))
            }),
        ));
    }
    type Other<'a> = Box<dyn Fn(&ScoredRow) -> f64 + 'a>;
    let of =
        |compiled: Compiled| -> Other<'_> { Box::new(move |row| double(&compiled, &row.inputs)) };
    // A changed formula, with the constants put into it.
    let completed = |changed: Formula| {
        let mut constants = report.formula.given.iter().skip(check.formula.given.len());
        constants
            .try_fold(changed, |changed, given| changed.with(&given.0, &given.1))
            .and_then(|changed| changed.compile(&report.symbols))
            .ok()
            .map(of)
    };
    let mut variants: Vec<(&str, String, Option<Other<'_>>)> = Vec::new();
    for (other, compiled) in others {
        variants.push((
            "other-function",
            format!("The results match {other}, not {}.", report.formula),
            Some(of(compiled.clone())),
        ));
    }
    for (inner, other, changed) in exchanges(&check.formula) {
        variants.push((
            "other-function",
            format!("The results are those with {other} in place of {inner}."),
            completed(changed),
        ));
    }
    let functions = variants.len();
    for x in check.formula.symbols() {
        let slips = [
            (
                "inverted",
                format!("1/{x}"),
                format!("{x} is inverted: the results are those for 1/{x}."),
            ),
            (
                "input-sign",
                format!("-{x}"),
                format!("The sign of {x} is flipped: the results are those for -{x}."),
            ),
            (
                "input-radians",
                format!("deg({x})"),
                format!("The program takes {x} in radians, but it is in degrees."),
            ),
            (
                "input-degrees",
                format!("rad({x})"),
                format!("The program takes {x} in degrees, but it is in radians."),
            ),
        ];
        variants.extend(slips.map(|(key, value, text)| {
            (
                key,
                text,
                check.formula.with(&x, &value).ok().and_then(completed),
            )
        }));
    }
    for (first, second) in (0..report.symbols.len().min(MOST_VARIED_INPUTS))
        .flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        let swapped = move |row: &ScoredRow| {
            let mut inputs = row.inputs.clone();
            inputs.swap(first, second);
            double(&report.compiled, &inputs)
        };
        variants.push((
            "swapped",
            format!(
                "{} and {} are exchanged.",
                report.symbols[first], report.symbols[second]
            ),
            Some(Box::new(swapped)),
        ));
    }
    let singles = |row: &ScoredRow| {
        double(
            &report.compiled,
            &row.inputs
                .iter()
                .map(|cell| Cell::double((cell.approximate() as f32).into()))
                .collect::<Vec<_>>(),
        )
    };
    variants.push((
        "single-precision",
        "The inputs were rounded to single precision.".to_owned(),
        Some(Box::new(singles)),
    ));

    variants
        .into_iter()
        .enumerate()
        .find_map(|(index, (key, text, other))| {
            let (other, margin) = (
                other?,
                if index < functions {
                    FUNCTION_MARGIN
                } else {
                    MARGIN
                },
            );
            mostly(cases, |case| case.explained_by(other(case.row), margin))
                .then(|| (key, scope(text, &other)))
        })
}

/// The formula with one of the functions inside it replaced by another that has the same parameters.
fn exchanges(formula: &Formula) -> Vec<(String, String, Formula)> {
    let (mut base, mut found) = (formula.clone(), Vec::new());
    let functions: Vec<_> = formula
        .definitions
        .functions()
        .take(40)
        .filter_map(|(name, parameters)| Some((name, parameters, base.include(name).ok()?)))
        .collect();
    let inside = base.graph.below(&[base.root], |_| false);
    for (inner, parameters, old) in functions
        .iter()
        .filter(|function| function.2 != base.root && inside.contains(&function.2))
    {
        for (other, _, new) in functions
            .iter()
            .filter(|other| other.1 == *parameters && other.2 != *old)
        {
            let mut changed = base.clone();
            let root = changed.graph.substitute(base.root, &[(*old, *new)]).ok();
            found.extend(
                root.map(|root| ((*inner).to_owned(), (*other).to_owned(), changed.part(root))),
            );
        }
    }
    found
}
