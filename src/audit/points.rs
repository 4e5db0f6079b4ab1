//! Points at which a proof is most likely to have overlooked something: the edges of the region, and
//! the zeros of the quantities at which some step has a kink, a cut, a pole or a least value.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use rug::Rational;

use super::Probe;
use crate::enclose::program::Program;
use crate::eval::region::simple_fraction;
use crate::graph::{Graph, Id, Node};
use crate::limits::OutOfWork;
use crate::number::exact::simplest_between;
use crate::number::function::{Op, Singular};
use crate::number::interval::Interval;
use crate::random::Random;

/// Each round takes a point, and then moves it to a zero. The work usually ends sooner.
const ROUNDS: u32 = 48;
/// The same for a claim that has no edge, cut or pole to aim at.
const SMOOTH_ROUNDS: u32 = 12;
/// Critical quantities that are kept, and nodes that are looked at for them.
const QUANTITIES: usize = 64;
const NODES: usize = 4000;
/// Places along a line at which a change of sign is looked for.
const SCAN: usize = 8;
/// Steps that close in on a zero. Each cuts off a quarter or more, and most far more.
const CLOSING_STEPS: u32 = 60;
/// Bits for the sign of a critical quantity.
const BITS: u32 = 128;
/// How far beside a zero the points on its two sides are, and x from 0 while the others are chosen.
const BESIDE_BITS: u32 = 40;

pub(super) struct Sweep<'a> {
    probe: &'a Probe<'a>,
    critical: Vec<Id>,
    /// The variable of a series, which is held at 0, and the side from which it comes.
    held: Option<(usize, i32)>,
}

/// The quantities in `roots` at whose zeros something happens. Under a `root` they are taken at the
/// root, and under a `mean` at the start and the middle of the turn.
fn critical(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let mut found = Vec::new();
    for id in graph
        .below(roots, |id| graph[id].var().is_some())
        .into_iter()
        .take(NODES)
    {
        let (body, var, places) = match graph[id] {
            Node::Mean { body, var } => (body, var, vec![graph.constant(0), graph.pi()]),
            Node::Integral { body, var, ends } => {
                found.push(graph.sub(ends[1], ends[0]));
                (body, var, ends.into())
            }
            Node::Root {
                body, var, start, ..
            } => {
                found.extend(critical(graph, &[start]));
                (body, var, vec![id])
            }
            Node::Unary(f, a) => {
                for (edge, _) in f.edges() {
                    let at = graph.constant(edge.at);
                    found.push(graph.sub(a, at));
                }
                found.extend(match f.entry().singular {
                    Singular::KinkAtZero | Singular::Integers => Some(a),
                    Singular::Poles(divisor) => Some(graph.unary(divisor, a)),
                    Singular::Nowhere | Singular::Ties => None,
                });
                continue;
            }
            Node::Powi(a, _)
            | Node::Binary(Op::Pow | Op::Atan2, a, _)
            | Node::Binary(Op::Div | Op::Special(_), _, a)
            | Node::If { test: a, .. } => {
                found.push(a);
                continue;
            }
            Node::Binary(Op::Add | Op::Sub | Op::Mul | Op::Given, ..)
            | Node::Const(_)
            | Node::Pi
            | Node::Symbol(_)
            | Node::Deferred { .. } => continue,
        };
        for quantity in critical(graph, &[body]) {
            let at = |&place: &Id| graph.substitute(quantity, &[(var, place)]).ok();
            found.extend(places.iter().filter_map(at));
        }
    }
    found.retain(|&id| !graph.free(id).is_empty());
    found.sort_unstable();
    found.dedup();
    found.truncate(QUANTITIES);
    found
}

impl<'a> Sweep<'a> {
    pub(super) fn new(graph: &mut Graph, probe: &'a Probe<'a>, held: Option<(usize, i32)>) -> Self {
        let program = &probe.program;
        let roots: Vec<Id> = program
            .outputs
            .iter()
            .map(|&slot| program.nodes[slot])
            .collect();
        Sweep {
            probe,
            critical: critical(graph, &roots),
            held,
        }
    }

    /// Hands points to `test` until it breaks off, or the rounds or the work end.
    pub(super) fn visit<T>(
        &self,
        graph: &Graph,
        mut test: impl FnMut(&[Rational]) -> Result<ControlFlow<T>, OutOfWork>,
    ) -> Option<T> {
        let mut random = Random(0);
        let mut lines = self.lines(graph);
        let mut tried: Vec<Vec<Rational>> = Vec::new();
        let mut last: Option<Vec<Rational>> = None;
        let rounds = if lines.is_empty() {
            SMOOTH_ROUNDS
        } else {
            ROUNDS
        };
        for round in 0..rounds {
            // Every other search starts on the last zero, so as to reach the places where two meet.
            let start = match last.take().filter(|_| round % 2 == 1) {
                Some(zero) => zero,
                None => match self.sample(round % 4 != 0, &mut random).ok()? {
                    Some(point) => point,
                    None => continue,
                },
            };
            let mut points = Vec::new();
            if lines.is_empty() {
                lines = self.lines(graph);
            }
            if !lines.is_empty() {
                let (quantity, symbol) =
                    lines.swap_remove(random.below(lines.len() as u32) as usize);
                let line = Line::new(graph, self.probe, quantity, &start, symbol);
                if let Some(zero) = line
                    .zero(&self.range(&start, symbol).ok()?, &mut random)
                    .ok()?
                {
                    let beside = Rational::from(1) >> BESIDE_BITS;
                    points = vec![
                        line.point(zero.clone()),
                        line.point(zero.clone() + &beside),
                        line.point(zero - beside),
                    ];
                    last = points.first().cloned();
                }
            }
            for point in [start].into_iter().chain(points) {
                if !tried.contains(&point) {
                    if let ControlFlow::Break(found) = test(&point).ok()? {
                        return Some(found);
                    }
                    tried.push(point);
                }
            }
        }
        None
    }

    /// Each critical quantity, with each symbol that may be moved to make it vanish.
    fn lines(&self, graph: &Graph) -> Vec<(Id, usize)> {
        let movable = |symbol: &usize| self.held.is_none_or(|held| held.0 != *symbol);
        let lines = self.critical.iter().flat_map(|&quantity| {
            let symbols = graph
                .free(quantity)
                .iter()
                .filter_map(|&id| self.probe.position(id));
            symbols
                .filter(movable)
                .map(move |symbol| (quantity, symbol))
        });
        lines.collect()
    }

    /// A point that may be in the region. A `bold` one is often on an edge.
    fn sample(&self, bold: bool, random: &mut Random) -> Result<Option<Vec<Rational>>, OutOfWork> {
        let region = &self.probe.region;
        let choose = |symbol, range: &Interval, random: &mut Random| match self.held {
            Some((held, side)) if held == symbol => Some(Rational::from(side) >> (4 * BESIDE_BITS)),
            _ => simple_fraction(range, bold, random),
        };
        let mut point = region.sample(region.everything(), random, self.probe.budget, choose)?;
        if let (Some(point), Some((held, _))) = (&mut point, self.held) {
            point[held] = Rational::new();
        }
        Ok(point)
    }

    /// Where one symbol can be while the others stay at `point`.
    fn range(&self, point: &[Rational], symbol: usize) -> Result<Interval, OutOfWork> {
        let region = &self.probe.region;
        let mut sides: Vec<Interval> = point.iter().map(|x| Interval::of(x, region.prec)).collect();
        sides[symbol] = Interval::entire();
        region.contract(&mut sides, region.prec, self.probe.budget)?;
        Ok(sides.swap_remove(symbol))
    }
}

/// A quantity as a function of one symbol.
struct Line<'a> {
    probe: &'a Probe<'a>,
    program: Program,
    through: Vec<Rational>,
    symbol: usize,
}

impl<'a> Line<'a> {
    fn new(
        graph: &Graph,
        probe: &'a Probe<'a>,
        quantity: Id,
        through: &[Rational],
        symbol: usize,
    ) -> Self {
        let program = Program::compile(graph, &[quantity], &probe.region.symbols);
        Line {
            probe,
            program,
            through: through.to_vec(),
            symbol,
        }
    }

    fn point(&self, x: Rational) -> Vec<Rational> {
        let mut point = self.through.clone();
        point[self.symbol] = x;
        point
    }

    /// The sign at `x`, which is `Equal` if it cannot be told from zero.
    fn sign(&self, x: &Rational) -> Result<Option<Ordering>, OutOfWork> {
        let prec = if self.program.has_mean() {
            super::MEAN_BITS
        } else {
            BITS
        };
        self.probe.budget.spend(300 * self.through.len() as u64)?;
        let run = self
            .program
            .run_at(&self.point(x.clone()), &[], prec, self.probe.budget)?;
        let values = run.image(self.program.outputs[0]).values();
        Ok(values.map(|values| values.sign().unwrap_or(Ordering::Equal)))
    }

    /// A zero in `range`, or a point very near one. One that is a simple fraction is hit exactly.
    fn zero(&self, range: &Interval, random: &mut Random) -> Result<Option<Rational>, OutOfWork> {
        let mut places = vec![self.through[self.symbol].clone()];
        places.extend(range.contains(0).then(Rational::new));
        places.extend((0..SCAN).filter_map(|index| simple_fraction(range, index % 2 == 0, random)));
        places.sort_unstable();
        places.dedup();
        let mut previous: Option<(Rational, Ordering)> = None;
        for x in places {
            match (self.sign(&x)?, previous) {
                (Some(Ordering::Equal), _) => return Ok(Some(x)),
                (Some(sign), Some((lo, before))) if sign != before => {
                    return self.close_in(lo, x, before).map(Some);
                }
                (sign, _) => previous = sign.map(|sign| (x, sign)),
            }
        }
        Ok(None)
    }

    /// Closes in on a change of sign between `lo`, where the sign is `below`, and `hi`.
    fn close_in(
        &self,
        mut lo: Rational,
        mut hi: Rational,
        below: Ordering,
    ) -> Result<Rational, OutOfWork> {
        for _ in 0..CLOSING_STEPS {
            self.probe.budget.spend(10_000)?;
            let margin = Rational::from(&hi - &lo) / 4u32;
            let middle = simplest_between(&(margin.clone() + &lo), &(&hi - margin));
            match self.sign(&middle)? {
                None | Some(Ordering::Equal) => return Ok(middle),
                Some(sign) if sign == below => lo = middle,
                Some(_) => hi = middle,
            }
        }
        Ok(simplest_between(&lo, &hi))
    }
}
