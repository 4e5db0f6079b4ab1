//! The rational frequency ratios that have a real inclination, by a walk along the Farey sequence.

use std::cmp::Ordering;
use std::io::Write;

use rug::{Integer, Rational};

use super::inputs::Inputs;
use crate::error::{Error, ErrorKind, Result};
use crate::eval::certify::Against;
use crate::eval::fast::cell::Cell;
use crate::eval::fast::{LANES, Tiers};
use crate::eval::formula::Formula;
use crate::format::sheet::{Column, Layout, Sheet};
use crate::number::exact::power_of;
use crate::number::rounding::Rounding;
use crate::table::Tally;

/// The largest denominator, and the largest k.
const LARGEST: u64 = 1_000_000_000_000_000;

/// A numerator and a denominator.
type Fraction = (i128, i128);

/// Every k = n_r/n_theta up to a denominator that has a real inclination, in rising order.
///
/// The band is that from `ratio(0, sigma)` to `ratio(90, sigma)`, and the values are the paper's
/// `cos2i` and `inclination`. Membership is decided exactly, and the edges belong to the band.
///
/// ```
/// use apsidal::{Inputs, Paper, Resonances};
/// let resonances = Resonances::new(&Inputs::new(&Paper::lara(), &["sigma=0.1"], None)?, 25)?;
/// assert_eq!(resonances.ratios().count(), 63);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resonances {
    /// cos2i, the inclination and its supplement, as functions of k.
    formulas: Vec<Formula>,
    sigma: String,
    most: i128,
    /// The last fraction below the band and the next; and the first above it.
    start: [Fraction; 2],
    stop: Fraction,
}

fn after([before, current]: [Fraction; 2], most: i128) -> [Fraction; 2] {
    let times = (most + before.1) / current.1;
    [
        current,
        (times * current.0 - before.0, times * current.1 - before.1),
    ]
}

/// The neighbours in the Farey sequence with the first <= x < the second, by the Stern-Brocot tree.
fn neighbours(x: &Rational, most: i128) -> [Fraction; 2] {
    let whole = x.clone().floor().numer().to_i128_wrapping();
    let [mut low, mut high] = [(whole, 1), (whole + 1, 1)];
    while low.1 + high.1 <= most {
        let [below, above] = [low, high].map(|(p, q)| (x.clone() * q - p).abs());
        // Each side moves as many steps towards the other as keep it on its side of x.
        let steps = |ratio: Option<Integer>, room: i128| {
            ratio
                .and_then(|n| n.to_i128())
                .map_or(room, |n| n.min(room))
        };
        if below >= above {
            let n = steps(
                Some((below / above).floor().into_numer_denom().0),
                (most - low.1) / high.1,
            );
            low = (low.0 + n * high.0, low.1 + n * high.1);
        } else {
            let n = steps(
                (!below.is_zero()).then(|| (above / below).ceil().into_numer_denom().0 - 1),
                (most - high.1) / low.1,
            );
            high = (high.0 + n * low.0, high.1 + n * low.1);
        }
    }
    [low, high]
}

fn compare(formula: &Formula, with: Rational) -> Result<Ordering> {
    let compiled = formula.compile(&[])?;
    compiled
        .certify(&[], &Against(with))
        .map_err(|failure| compiled.explain(failure, &[]))
}

/// The last fraction before `edge`, or at it if `inclusive`, and the next.
fn around(edge: &Formula, inclusive: bool, most: i128) -> Result<[Fraction; 2]> {
    let places = 2 * most.ilog10() + 4;
    let near = edge
        .eval(Rounding::Decimals(places))?
        .0
        .exact()
        .filter(|near| *near.as_abs() < LARGEST);
    let near = near
        .ok_or_else(|| Error::input(format!("the band reaches past the limit of k = {LARGEST}")))?;
    let mut pair = neighbours(&(near - power_of(10, -i64::from(places))), most);
    while compare(edge, pair[1].into())?
        .then(if inclusive {
            Ordering::Greater
        } else {
            Ordering::Less
        })
        .is_gt()
    {
        pair = after(pair, most);
    }
    Ok(pair)
}

impl Resonances {
    /// Finds the band for the `sigma` that the inputs give.
    pub fn new(inputs: &Inputs, max_denominator: u64) -> Result<Resonances> {
        if !(1..=LARGEST).contains(&max_denominator) {
            return Err(Error::input(format!(
                "the largest denominator must be from 1 to {LARGEST}"
            )));
        }
        const USAGE: &str = "give sigma=0.1, or --body earth a=26554 e=0.72, or J2= alpha= p=";
        if let Some(extra) = inputs
            .axes
            .iter()
            .find(|axis| !["sigma", "J2", "alpha", "p", "a", "e"].contains(&axis.name()))
        {
            return Err(Error::input(format!(
                "the resonances do not depend on `{}`",
                extra.name()
            ))
            .help(USAGE));
        }
        let sigma = inputs.fix(&inputs.paper.formula("sigma")?)?;
        sigma.covered_by(&[]).map_err(|error| error.help(USAGE))?;
        let sigma = sigma.graph.tree(sigma.root).to_string();
        let formula = |text: &str| inputs.paper.formula(text)?.with("sigma", &sigma);
        let mut edges = [formula("ratio(0, sigma)")?, formula("ratio(90, sigma)")?];
        match compare(
            &formula("ratio(0, sigma) - ratio(90, sigma)")?,
            Rational::new(),
        )? {
            Ordering::Greater => edges.reverse(),
            Ordering::Less => {}
            Ordering::Equal => {
                return Err(Error::new(
                    ErrorKind::Domain,
                    format!("at sigma = {sigma} every inclination has the same k"),
                ));
            }
        }
        let formulas = [
            "cos2i(k, sigma)",
            "inclination(k, sigma)",
            "180 - inclination(k, sigma)",
        ]
        .map(formula);
        let most = max_denominator.into();
        let (start, stop) = (
            around(&edges[0], false, most)?,
            around(&edges[1], true, most)?[1],
        );
        Ok(Resonances {
            formulas: formulas.into_iter().collect::<Result<_>>()?,
            sigma,
            most,
            start,
            stop,
        })
    }

    /// Each k, as its numerator and denominator. The cost follows the number of them.
    pub fn ratios(&self) -> impl Iterator<Item = (i128, i128)> {
        std::iter::successors(Some(self.start), |&pair| Some(after(pair, self.most)))
            .map(|pair| pair[1])
            .take_while(|&k| k != self.stop)
    }

    /// Streams the rows `k,cos2i,inclination,retrograde`, with the angles in degrees.
    pub fn write(&self, rounding: Rounding, layout: &Layout, out: &mut dyn Write) -> Result<Tally> {
        let names = ["p".to_owned(), "q".to_owned()];
        let evaluator = |formula: &Formula| {
            Ok((
                Tiers::new(
                    formula.with("k", "p/q")?.compile(&names)?,
                    rounding.validate()?,
                )
                .evaluator(),
                Vec::new(),
            ))
        };
        let mut evaluators: Vec<_> = self.formulas.iter().map(evaluator).collect::<Result<_>>()?;
        let values =
            ["cos2i", "inclination", "retrograde"].map(|name| Column::word(name, rounding.width()));
        let columns = [Column::word("k", 2 * self.most.ilog10() as usize + 4)]
            .into_iter()
            .chain(values)
            .collect();
        let formulas = self.formulas.iter().map(ToString::to_string).collect();
        let sheet = Sheet::new(
            layout,
            columns,
            vec![
                ("formula", formulas),
                ("sigma", self.sigma.clone().into()),
                rounding.entry(),
            ],
        );
        let (mut ratios, mut tally, mut bytes) =
            (self.ratios().peekable(), Tally::default(), Vec::new());
        sheet.begin(out)?;
        while ratios.peek().is_some() {
            let batch: Vec<Fraction> = ratios.by_ref().take(LANES).collect();
            let (above, below): (Vec<Cell>, Vec<Cell>) = batch
                .iter()
                .map(|&(p, q)| (Cell::Short(p, 0), Cell::Short(q, 0)))
                .unzip();
            evaluators.iter_mut().for_each(|(evaluator, results)| {
                evaluator.round(&[&above, &below], batch.len(), results)
            });
            for (lane, (p, q)) in batch.into_iter().enumerate() {
                let mut row = sheet.row(&mut bytes, tally.rows);
                row.shown(format_args!("{p}/{q}"));
                evaluators
                    .iter()
                    .for_each(|(_, results)| tally.put(&results[lane], rounding.style(), &mut row));
                row.finish();
                tally.rows += 1;
            }
            out.write_all(&bytes)?;
            bytes.clear();
        }
        sheet.end(out)?;
        Ok(tally)
    }
}
