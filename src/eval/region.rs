//! A set of points given by inequalities: boxes that cover it, and points that may lie in it.

use rug::{Float, Rational};
use rustc_hash::FxHashSet;

use crate::enclose::program::{Program, Step};
use crate::graph::{Condition, Graph, Id};
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::Image;
use crate::number::exact::{bits, simplest_between};
use crate::number::interval::Interval;
use crate::random::Random;

/// The bits of a region: so many, and those of its longest constant up to so many.
const LEAST_BITS: u32 = 96;
const CONSTANT_BITS: u64 = 8000;
/// Conditions of the domain that shape the boxes.
const DOMAIN_CONDITIONS: usize = 64;
/// Passes over the conditions, since one may gain from another.
const CONTRACTIONS: usize = 4;

/// A condition `slope * x + offset >= 0` on one symbol.
pub(crate) struct Linear {
    pub(crate) symbol: usize,
    pub(crate) parts: [Id; 2],
    program: Program,
}

pub(crate) struct Region {
    pub(crate) symbols: Vec<Id>,
    tests: Vec<(Program, Condition)>,
    pub(crate) linear: Vec<Linear>,
    /// Enough bits to tell the constants of the conditions apart.
    pub(crate) prec: u32,
}

impl Region {
    /// The points at which `assumptions` hold and the `defined` nodes are.
    pub(crate) fn new(
        graph: &mut Graph,
        symbols: &[Id],
        assumptions: &[Condition],
        defined: &[Id],
        budget: &Budget,
    ) -> Result<Region, OutOfWork> {
        let roots: Vec<Id> = assumptions
            .iter()
            .map(|condition| condition.value)
            .chain(defined.iter().copied())
            .collect();
        let constants = Program::compile(graph, &roots, symbols).steps.into_iter();
        let longest = constants
            .filter_map(|step| {
                if let Step::Const(x) = step {
                    Some(bits(&x))
                } else {
                    None
                }
            })
            .max();
        let prec = LEAST_BITS + longest.unwrap_or(0).min(CONSTANT_BITS) as u32;
        let mut region = Region {
            symbols: symbols.to_vec(),
            tests: Vec::new(),
            linear: Vec::new(),
            prec,
        };
        let mut seen = FxHashSet::default();
        // Leaving out a condition of the domain only makes the boxes looser.
        for condition in assumptions
            .iter()
            .copied()
            .chain(graph.domain(&roots).into_iter().take(DOMAIN_CONDITIONS))
        {
            if !seen.insert(condition) {
                continue;
            }
            let test = Program::compile(graph, &[condition.value], symbols);
            budget.spend(
                300 * test.steps.len() as u64 * (1 + graph.free(condition.value).len() as u64),
            )?;
            region.tests.push((test, condition));
            for (symbol, &x) in symbols.iter().enumerate() {
                if let Some(parts) = graph
                    .depends(condition.value, x)
                    .then(|| graph.as_linear(condition.value, x))
                    .flatten()
                {
                    region.linear.push(Linear {
                        symbol,
                        parts,
                        program: Program::compile(graph, &parts, symbols),
                    });
                }
            }
        }
        Ok(region)
    }

    pub(crate) fn everything(&self) -> Vec<Interval> {
        vec![Interval::entire(); self.symbols.len()]
    }

    /// Shrinks a box without losing any point of the region. It says whether any box is left.
    pub(crate) fn contract(
        &self,
        sides: &mut [Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<bool, OutOfWork> {
        for _ in 0..self.symbols.len().min(CONTRACTIONS) {
            let mut changed = false;
            for Linear {
                symbol, program, ..
            } in &self.linear
            {
                let run = program.run(sides, &[], prec, budget)?;
                let [slope, offset] = [0, 1].map(|part| run.image(program.outputs[part]).values());
                let (Some(slope), Some(offset)) = (slope, offset) else {
                    return Ok(false);
                };
                let Some(allowed) = Interval::where_nonnegative(&slope, &offset, prec) else {
                    continue;
                };
                let Some(side) = sides[*symbol].intersect(&allowed) else {
                    return Ok(false);
                };
                changed |= side != sides[*symbol];
                sides[*symbol] = side;
            }
            if !changed {
                break;
            }
        }
        Ok(true)
    }

    /// The conditions that may fail somewhere in a box, or `None` if one fails on all of it.
    pub(crate) fn open(
        &self,
        sides: &[Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<Option<Vec<Id>>, OutOfWork> {
        let mut open = Vec::new();
        for (program, condition) in &self.tests {
            let Image::Values(x, decoration) = program.image(sides, prec, budget)? else {
                return Ok(None);
            };
            if x.hi < 0 || (x.hi == 0 && condition.strict) {
                return Ok(None);
            }
            if !decoration.defined || x.lo < 0 {
                open.push(condition.value);
            }
        }
        Ok(Some(open))
    }

    /// A point that is not plainly outside. Symbols are fixed one by one in a random order, each by
    /// `choose` from the range that the earlier ones leave.
    pub(crate) fn sample(
        &self,
        mut sides: Vec<Interval>,
        random: &mut Random,
        budget: &Budget,
        mut choose: impl FnMut(usize, &Interval, &mut Random) -> Option<Rational>,
    ) -> Result<Option<Vec<Rational>>, OutOfWork> {
        let mut point = vec![Rational::new(); sides.len()];
        let mut waiting: Vec<usize> = (0..sides.len()).collect();
        while !waiting.is_empty() {
            budget.spend(5000)?;
            let symbol = waiting.remove(random.below(waiting.len() as u32) as usize);
            let range = self
                .contract(&mut sides, self.prec, budget)?
                .then_some(&sides[symbol]);
            let Some(value) = range.and_then(|range| choose(symbol, range, random)) else {
                return Ok(None);
            };
            sides[symbol] = Interval::of(&value, self.prec);
            point[symbol] = value;
        }
        Ok(self.open(&sides, self.prec, budget)?.map(|_| point))
    }
}

/// A simple fraction in `range`. A `bold` one may be at an edge, close to it, or very large.
pub(crate) fn simple_fraction(
    range: &Interval,
    bold: bool,
    random: &mut Random,
) -> Option<Rational> {
    let style = if bold { random.below(8) } else { 7 };
    let stretch = if style == 3 || style == 4 {
        1 << random.below(9)
    } else {
        0
    };
    let scale = Float::with_val(32, 1 + random.below(8)) << stretch;
    let mut range = range.clone();
    if !bold && range.lo < 0 && range.hi > 0 && random.below(8) > 0 {
        range.lo = Float::new(2);
    }
    if style == 2 && range.contains(0) {
        *(if random.below(2) == 0 {
            &mut range.lo
        } else {
            &mut range.hi
        }) = Float::new(2);
    }
    let far = |end: &Float| Float::with_val(32, end.abs_ref()).max(&Float::with_val(2, 1)) * &scale;
    let prec = range.lo.prec().max(range.hi.prec()).max(64);
    let (lo, hi) = match (range.lo.is_finite(), range.hi.is_finite()) {
        (true, true) => range,
        (true, false) => Interval {
            hi: Float::with_val(prec, &range.lo + &far(&range.lo)),
            ..range
        },
        (false, true) => Interval {
            lo: Float::with_val(prec, &range.hi - &far(&range.hi)),
            ..range
        },
        (false, false) => Interval::within(scale),
    }
    .fractions()?;
    let width = Rational::from(&hi - &lo);
    // The window, as shares of the width from one end.
    let (near, far): (Rational, Rational) = match style {
        0 => (Rational::new(), Rational::from(1) >> 70),
        1 | 2 => {
            let near = Rational::from(1) >> (1 + (1u32 << random.below(8)) + random.below(4));
            (near.clone(), near * 2u32)
        }
        5 => (Rational::new(), Rational::from(1)),
        _ => {
            let (parts, start) = if bold {
                (1000, random.below(999))
            } else {
                (12, 1 + random.below(10))
            };
            ((start, parts).into(), (start + 1, parts).into())
        }
    };
    let (near, far) = (near * &width, far * &width);
    Some(if random.below(2) == 0 {
        simplest_between(&(near + &lo), &(far + lo))
    } else {
        simplest_between(&(&hi - far), &(hi - near))
    })
}
