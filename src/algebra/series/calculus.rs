//! Series of means and integrals, and of the functions that jump.

use super::expander::Expander;
use super::laurent::Laurent;
use super::{Expanded, Halt, stuck};
use crate::algebra::premises::{Premises, Warrant};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop};
use crate::graph::{Condition, Id, Node};
use crate::number::function::{Func, Op};

/// The closed form of an integral is sought for x within 2 to minus this of the point.
const NEARNESS: u32 = 40;

impl Expander<'_, '_> {
    /// A mean, or an integral whose ends stay where they are.
    pub(super) fn termwise(
        &mut self,
        whole: Id,
        parts: [Id; 2],
        ends: Option<[Id; 2]>,
    ) -> Expanded<Laurent> {
        let (range, body) = self.algebra.open(whole, parts, ends)?;
        self.turns.push(range);
        let series = self.series(body);
        self.turns.pop();
        let mut series = series?;
        series.terms = series
            .terms
            .iter()
            .map(|term| self.algebra.integrate(term, &range))
            .collect::<Result<_, _>>()?;
        Ok(series.trimmed())
    }

    pub(super) fn definite(
        &mut self,
        whole: Id,
        parts: [Id; 2],
        ends: [Id; 2],
    ) -> Expanded<Laurent> {
        let given = self.algebra.givens.node(whole);
        // A closed form also reaches an end that tends to a singular point, or to infinity.
        let moves = !ends.iter().all(|&end| self.is_fixed(end));
        let is_limit = self.logarithm.is_some();
        for end in ends
            .into_iter()
            .filter(|_| moves && given.is_some() && is_limit)
        {
            // On a side where its function is undefined at an end, so is the integral.
            let there = self
                .algebra
                .graph
                .substitute(parts[0], &[(parts[1], end)])?;
            let open = (self.unknowns.len(), self.turns.len());
            if let Err(
                halt
                @ (Halt::Stop(Stop::Undefined | Stop::Restart) | Halt::Ramify(_) | Halt::Short),
            ) = self.alike(there, given)
            {
                return Err(halt);
            }
            self.unknowns.truncate(open.0);
            self.turns.truncate(open.1);
        }
        if given.is_none() || !moves || !self.unknowns.is_empty() || !self.turns.is_empty() {
            return self.by_ranges(whole, parts, ends);
        }
        // Only the ranges show that a series is the same from both sides, and in all directions.
        let by_ranges = match (!is_limit).then(|| self.by_ranges(whole, parts, ends)) {
            stuck @ (None | Some(Err(Halt::Stop(Stop::Stuck(_))))) => stuck,
            Some(found) => return found,
        };
        (self.unknowns, self.turns) = (Vec::new(), Vec::new());
        let mut needs = Vec::new();
        for end in ends {
            if self.is_fixed(end) {
                let graph = &mut *self.algebra.graph;
                needs.extend([end, graph.substitute(parts[0], &[(parts[1], end)])?]);
            }
        }
        needs.retain(|&need| self.is_fixed(need));
        let length = self.growing_length(ends)?;
        let Some(closed) = self.closed(whole, &needs, length) else {
            return by_ranges.unwrap_or_else(|| self.by_ranges(whole, parts, ends));
        };
        if is_limit {
            needs.retain(|&need| !self.algebra.graph[need].children().is_empty());
            self.basis.fixed.extend(needs);
        }
        (self.basis.sided, self.basis.singular) = (true, true);
        self.alike(closed, given)
    }

    /// An integral as that between the limits of its ends, and those over the short ways that its ends have moved.
    pub(super) fn by_ranges(
        &mut self,
        whole: Id,
        [body, var]: [Id; 2],
        ends: [Id; 2],
    ) -> Expanded<Laurent> {
        if ends.iter().all(|&end| self.is_fixed(end)) {
            return self.termwise(whole, [body, var], Some(ends));
        }
        let mut limits = ends;
        for limit in &mut limits {
            if !self.is_fixed(*limit) {
                let series = self.series(*limit)?;
                if series.floor.is_some() {
                    return stuck("an end of an integral depends on the unknown of a root");
                }
                let first = self.finite(&series)?.coefficient(0);
                *limit = self.algebra.node(&first)?;
            }
        }
        let graph = &mut *self.algebra.graph;
        let (share, unit) = (graph.fresh(), [graph.constant(0), graph.constant(1)]);
        let mut sum = if limits[0] == limits[1] {
            unit[0]
        } else {
            graph.integral(body, var, limits)?
        };
        for (index, op) in [(0, Op::Sub), (1, Op::Add)]
            .into_iter()
            .filter(|end| limits[end.0] != ends[end.0])
        {
            let way = graph.sub(ends[index], limits[index]);
            let step = graph.mul(way, share);
            let point = graph.add(limits[index], step);
            let there = graph.substitute(body, &[(var, point)])?;
            let mean = graph.integral(there, share, unit)?;
            let piece = graph.mul(way, mean);
            sum = graph.binary(op, sum, piece);
        }
        // These ranges may reach beyond the one that is given, so all that they need is proved.
        self.series(sum)
    }

    /// The distance between the `ends` near the point, if it grows without bound there.
    fn growing_length(&mut self, [a, b]: [Id; 2]) -> Expanded<Option<Id>> {
        let length = self.algebra.graph.sub(b, a);
        let series = match self.series(length) {
            Err(Halt::Exponential | Halt::Stop(Stop::Stuck(_))) => return Ok(None),
            series => series?,
        };
        let lead = series.terms.first().filter(|_| series.start < 0);
        Ok(match lead.and_then(|lead| lead.as_rational()) {
            Some(lead) if *lead > 0 => Some(length),
            Some(lead) if *lead < 0 => Some(self.algebra.graph.sub(a, b)),
            _ => None,
        })
    }

    /// An expression with no integral that has the value of `whole` near the point. That `whole` is defined there
    /// is proved too, where its `needs` are: a closed form would run across a pole.
    fn closed(&mut self, whole: Id, needs: &[Id], length: Option<Id>) -> Option<Id> {
        let Algebra {
            graph,
            budget,
            givens,
            ..
        } = &mut *self.algebra;
        let (distance, reach) = (
            graph.scale(self.x, self.side),
            graph.constant(rug::Rational::from(1) >> NEARNESS),
        );
        let near = [distance, graph.sub(reach, distance)]
            .into_iter()
            .chain(length)
            .map(|value| Condition {
                value,
                strict: true,
            });
        let assumptions = givens
            .assumptions()
            .into_iter()
            .map(|given| given.0)
            .chain(near);
        let premises = Premises::stated(assumptions.collect(), needs.to_vec());
        let closed: Result<Id, Stop> = budget.portion(budget.left() / 4, || {
            Algebra::run(graph, budget, &premises, |algebra| {
                algebra.study(&[needs, &[whole]].concat())?;
                for &need in needs {
                    algebra.convert(need)?;
                }
                algebra.convert(whole).and_then(|form| algebra.node(&form))
            })
        });
        let is_integral =
            |id: &Id| matches!(graph[*id], Node::Integral { .. }) && graph.depends(*id, self.x);
        closed
            .ok()
            .filter(|&closed| !graph.below(&[closed], |_| false).iter().any(is_integral))
    }

    /// Whether a series is positive for small t, or else not.
    fn is_positive(&mut self, value: &Laurent) -> Expanded<bool> {
        let Some(value) = self.leading(value)? else {
            return Ok(false);
        };
        self.basis.sided |= value.start != 0;
        match self.algebra.signs(&value.terms[0])? {
            Signs::POSITIVE => Ok(true),
            Signs::NEGATIVE => Ok(false),
            _ => stuck(format!(
                "it jumps with the sign of `{}`, which is not known",
                self.algebra.tree(&value.terms[0])?
            )),
        }
    }

    pub(super) fn choice(
        &mut self,
        test: Id,
        branches: [Id; 2],
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let test = self.series(test)?;
        let chosen = branches[usize::from(!self.is_positive(&test)?)];
        self.alike(chosen, given)
    }

    /// The floor at the point, or one less if `u` comes to an integer from below.
    pub(super) fn floor(&mut self, u: &Laurent) -> Expanded<Laurent> {
        let u = self.finite(u)?;
        let first = Laurent::monomial(self.algebra.call(Func::Floor, &u.coefficient(0), None)?, 0);
        let (shortfall, next) = (
            self.sub(&first, &u)?,
            self.add(&first, &Laurent::rational(1))?,
        );
        // Over a turn, it must keep away from the next integer too.
        let room = self.sub(&next, &u)?;
        self.leading(&room)?;
        if self.is_positive(&shortfall)? {
            self.sub(&first, &Laurent::rational(1))
        } else {
            Ok(first)
        }
    }
}
