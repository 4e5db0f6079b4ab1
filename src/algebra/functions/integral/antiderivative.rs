//! Integrals by antiderivatives.
//!
//! One is sought as a combination of [candidates](super::candidates), by linear algebra and with no care for
//! where anything is defined. It is then proved right on its own: it must be defined and continuous on
//! the closed range, and have the integrand for its derivative at all but finitely many points.

use std::collections::BTreeMap;

use super::{Range, lemma};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Mono, Poly};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::graph::{Condition, Id, Node};
use crate::number::function::{Func, Op};

/// The most ticks for one integral, and the share of the work that is left that it may take.
const TICKS: u64 = 600_000_000;
const SHARE: u64 = 3;
/// No antiderivative is sought at this depth, which is that of the work on one.
const NESTED: u32 = 100;
/// The facts about the other symbols that the work on an antiderivative is told.
const MOST_FACTS: usize = 24;

/// A coefficient that is free of the variable, and what it multiplies.
type Combination = Vec<[Id; 2]>;

/// An integrand in a symbol of its own, and where that and the other symbols may be.
struct Task {
    f: Id,
    t: Id,
    assumptions: Vec<Condition>,
}

impl Algebra<'_> {
    /// The integral of `a` over the range, if an antiderivative is found.
    pub(super) fn by_antiderivative(&mut self, a: &Frac, range: &Range) -> Try<Option<Frac>> {
        if self.integrating >= NESTED {
            return Ok(None);
        }
        let value = self.attempt(TICKS.min(self.budget.left() / SHARE), |algebra| {
            let task = algebra.task(a, range)?;
            let Some(combination) = algebra.aside(&task, vec![task.f], |inner| {
                inner.seek_antiderivative(&task)
            })?
            else {
                return Ok(None);
            };
            let mut coefficients = Vec::new();
            for &[coefficient, _] in &combination {
                let Some(form) = algebra.proved_defined(coefficient)? else {
                    return Ok(None);
                };
                coefficients.push(form);
            }
            if !algebra.is_antiderivative(&combination, &task)? {
                return Ok(None);
            }
            let mut terms = Vec::new();
            for (coefficient, [_, part]) in coefficients.iter().zip(combination) {
                for (end, sign) in range.ends.into_iter().zip([-1, 1]) {
                    let there = algebra.graph.substitute(part, &[(task.t, end)])?;
                    let there = algebra.convert_defined(there, lemma())?;
                    terms.push(algebra.ring.mul(coefficient, &there)?.scaled(sign));
                }
            }
            algebra.ring.sum(&terms).map(Some)
        })?;
        Ok(value.flatten())
    }

    fn task(&mut self, a: &Frac, range: &Range) -> Try<Task> {
        let (t, f) = (self.graph.fresh(), self.node(a)?);
        let mut assumptions: Vec<Condition> = self
            .givens
            .assumptions()
            .into_iter()
            .map(|given| given.0)
            .collect();
        let is_symbol = |var: usize| {
            matches!(self.ring.atoms[var].meaning, Meaning::Symbol | Meaning::Pi)
                && !self.varies(var, range.symbol)
        };
        let facts = self
            .facts
            .nonnegative()
            .iter()
            .filter(|fact| fact.vars().into_iter().all(is_symbol));
        for fact in facts.take(MOST_FACTS).cloned().collect::<Vec<_>>() {
            assumptions.push(Condition {
                value: self.poly_node(&fact)?,
                strict: self.seek(&fact, 0)? == Signs::POSITIVE,
            });
        }
        let mut rooms = vec![
            self.graph.sub(t, range.ends[0]),
            self.graph.sub(range.ends[1], t),
        ];
        if !range.direction.is_one_sided() {
            rooms = vec![self.graph.mul(rooms[0], rooms[1])];
        } else if range.direction.meets(Signs::NEGATIVE) {
            rooms = rooms
                .into_iter()
                .map(|room| self.graph.unary(Func::Neg, room))
                .collect();
        }
        assumptions.extend(rooms.into_iter().map(|value| Condition {
            value,
            strict: false,
        }));
        Ok(Task {
            f: self.graph.substitute(f, &[(range.symbol, t)])?,
            t,
            assumptions,
        })
    }

    /// Does some `work` in an algebra of its own, on the part of the range where some nodes are `defined`.
    fn aside<T>(
        &mut self,
        task: &Task,
        defined: Vec<Id>,
        mut work: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let premises = Premises::stated(task.assumptions.clone(), defined);
        let result = Algebra::run(self.graph, self.budget, &premises, |inner| {
            inner.integrating = NESTED;
            inner.study(premises.defined())?;
            work(inner)
        });
        // That this part is empty says nothing of the region.
        result.map_err(|stop| {
            if stop == Stop::Undefined {
                Stop::Stuck("no antiderivative was found".to_owned())
            } else {
                stop
            }
        })
    }

    /// The form of a coefficient, if it is proved to be defined. A divisor that may vanish is worth a split.
    fn proved_defined(&mut self, coefficient: Id) -> Try<Option<Frac>> {
        for id in self
            .graph
            .below(&[coefficient], |id| self.ring.atoms.find(id).is_some())
        {
            if let Node::Binary(Op::Div, _, divisor) = self.graph[id]
                && self.ring.atoms.find(id).is_none()
            {
                let divisor = self.convert(divisor)?;
                if !self.is_nonzero(&divisor)? {
                    return Ok(None);
                }
            }
        }
        self.convert(coefficient).map(Some)
    }

    fn is_antiderivative(&mut self, combination: &Combination, task: &Task) -> Try<bool> {
        let mut defined: Vec<Id> = combination
            .iter()
            .map(|term| term[0])
            .chain([task.f])
            .collect();
        let mut whole = self.graph.constant(0);
        for &[coefficient, part] in combination {
            let term = self.graph.mul(coefficient, part);
            whole = self.graph.add(whole, term);
        }
        if !self.aside(task, defined.clone(), |inner| {
            inner.is_smooth_but_for_points(whole, task)
        })? {
            return Ok(false);
        }
        let slope = self.graph.diff(whole, task.t)?;
        let excess = self.graph.sub(slope, task.f);
        defined.push(excess);
        self.aside(task, defined, |inner| {
            let excess = inner.convert(excess)?;
            inner.is_zero(&excess)
        })
    }

    /// Whether `g` is defined and continuous on the closed range, and the chain rule fails at only finitely many points.
    fn is_smooth_but_for_points(&mut self, g: Id, task: &Task) -> Try<bool> {
        self.convert(task.f)?;
        self.convert(g)?;
        let mut edges: Vec<Id> = self
            .graph
            .domain(&[g])
            .iter()
            .filter(|edge| !edge.strict)
            .map(|edge| edge.value)
            .collect();
        for id in self.graph.below(&[g], |id| !self.graph.depends(id, task.t)) {
            match self.graph[id] {
                _ if !self.graph.depends(id, task.t) => {}
                Node::Unary(Func::Abs, inside) => edges.push(inside),
                Node::Binary(Op::Special(_), _, x) if !self.graph.depends(x, task.t) => {
                    let one = self.graph.constant(1);
                    let room = self.graph.sub(one, x);
                    let room = self.convert(room)?;
                    self.ensure(&room, Signs::POSITIVE, None)?;
                }
                Node::Binary(Op::Pow, _, exponent)
                    if self.graph.as_constant(exponent).is_none() =>
                {
                    return Ok(false);
                }
                Node::Binary(Op::Special(_), ..) => return Ok(false),
                ref node if node.is_scope() => return Ok(false),
                _ => {}
            }
        }
        for edge in edges
            .into_iter()
            .filter(|&edge| self.graph.depends(edge, task.t))
            .collect::<Vec<_>>()
        {
            let edge = self.convert(edge)?;
            let plain = self.plain_atoms(task.t)?;
            if edge.is_zero() || !self.has_few_zeros(&edge.num, &plain)? {
                return Ok(false);
            }
        }
        Ok(!self.graph.may_jump(g, task.t)
            || self.has_no_jump(g, task.t)? && self.is_differentiable(g, task.t)?)
    }

    /// Whether the derivative of `g` is proved to be defined on all of the region.
    fn is_differentiable(&mut self, g: Id, t: Id) -> Try<bool> {
        let slope = self.graph.diff(g, t)?;
        self.convert(slope).map(|_| true)
    }

    fn seek_antiderivative(&mut self, task: &Task) -> Try<Option<Combination>> {
        let f = self.convert(task.f)?;
        let f = self.ring.tidy(&f)?;
        let (mut parts, mut slopes) = (Vec::new(), Vec::new());
        for candidate in self.candidates(&f, task.t)? {
            if let Some(slope) = self.slope_of(candidate, task.t)? {
                parts.push(candidate);
                slopes.push(slope);
            }
        }
        slopes.push(f);
        let columns = self.columns(&slopes, task.t)?;
        let Some(solution) = self.solve_linear(columns)? else {
            return Ok(None);
        };
        let term =
            |(index, coefficient): (usize, Frac)| Ok([self.node(&coefficient)?, parts[index]]);
        solution.into_iter().map(term).collect::<Try<_>>().map(Some)
    }

    /// The derivative of a node that is simply taken to have one.
    pub(super) fn slope_of(&mut self, id: Id, t: Id) -> Try<Option<Frac>> {
        let slope = self.graph.diff(id, t)?;
        let slope = self.graph.bare(slope)?;
        match self.convert_defined(slope, lemma()) {
            Err(Stop::Undefined | Stop::Stuck(_)) => Ok(None),
            slope => slope.map(Some),
        }
    }

    /// Over their common denominator, the coefficients that `forms` have for each monomial in the varying atoms.
    fn columns(&mut self, forms: &[Frac], t: Id) -> Try<Vec<BTreeMap<Mono, Frac>>> {
        let mut common = Frac::rational(1);
        for form in forms {
            common.den = common.joined(form, u64::max);
        }
        common.den.retain(|factor| self.has(&factor.0, t));
        let column = |form: &Frac| {
            let mut num = if form.is_zero() {
                Poly::default()
            } else {
                form.num.clone()
            };
            for (factor, n) in &common.den {
                num = self
                    .ring
                    .times(&num, &self.ring.raised(factor, n - form.exponent(factor))?)?;
            }
            let den: Vec<_> = form
                .den
                .iter()
                .filter(|factor| !self.has(&factor.0, t))
                .cloned()
                .collect();
            let entry = |(mono, p)| {
                Ok((
                    mono,
                    self.ring.quotient(form.scale.clone(), &p, den.clone())?,
                ))
            };
            num.collect(|var| self.varies(var, t))
                .into_iter()
                .map(entry)
                .collect()
        };
        forms.iter().map(column).collect()
    }

    /// The last column as a combination of the others, in which earlier ones are preferred.
    fn solve_linear(
        &mut self,
        columns: Vec<BTreeMap<Mono, Frac>>,
    ) -> Try<Option<BTreeMap<usize, Frac>>> {
        let last = columns.len() - 1;
        let mut by_monomial: BTreeMap<Mono, BTreeMap<usize, Frac>> = BTreeMap::new();
        for (index, column) in columns.into_iter().enumerate() {
            for (mono, entry) in column {
                by_monomial.entry(mono).or_default().insert(index, entry);
            }
        }
        let (mut rows, mut pivots): (Vec<_>, Vec<_>) =
            (by_monomial.into_values().collect(), Vec::new());
        for column in 0..last {
            let size = |row: &BTreeMap<usize, Frac>| {
                row.get(&column).map(|entry| {
                    (
                        entry.as_rational().is_none(),
                        entry.num.terms().len(),
                        row.len(),
                    )
                })
            };
            let Some((_, best)) = rows
                .iter()
                .enumerate()
                .filter_map(|(index, row)| Some((size(row)?, index)))
                .min()
            else {
                continue;
            };
            let mut pivot = rows.swap_remove(best);
            let inverse = self.inverse(&pivot.remove(&column).unwrap_or(Frac::rational(1)))?;
            pivot
                .values_mut()
                .try_for_each(|entry| self.ring.mul(entry, &inverse).map(|new| *entry = new))?;
            for row in &mut rows {
                let Some(weight) = row.remove(&column) else {
                    continue;
                };
                for (&index, entry) in &pivot {
                    let old = row.remove(&index).unwrap_or(Frac::rational(0));
                    let new = self.ring.sub(&old, &self.ring.mul(&weight, entry)?)?;
                    row.extend((!new.is_zero()).then_some((index, new)));
                }
            }
            pivots.push((column, pivot));
        }
        if rows.iter().any(|row| !row.is_empty()) {
            return Ok(None);
        }
        let mut solution: BTreeMap<usize, Frac> = BTreeMap::new();
        for (column, row) in pivots.into_iter().rev() {
            let mut value = row.get(&last).cloned().unwrap_or(Frac::rational(0));
            for (entry, known) in row
                .iter()
                .filter_map(|(index, entry)| Some((entry, solution.get(index)?)))
            {
                value = self.ring.sub(&value, &self.ring.mul(entry, known)?)?;
            }
            solution.extend((!value.is_zero()).then_some((column, self.ring.tidy(&value)?)));
        }
        Ok(Some(solution))
    }
}
