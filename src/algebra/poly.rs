//! Sparse polynomials in several variables, with integer coefficients.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use rug::Integer;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Stop, Try};
use crate::limits::{self, Budget, fraction_ticks, product_ticks};

pub(super) type Var = usize;

/// Exponents by variable, with no zeros at the end. The order is lexicographic.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Mono(SmallVec<[u32; 8]>);

impl Mono {
    fn trimmed(mut exponents: SmallVec<[u32; 8]>) -> Mono {
        while exponents.last() == Some(&0) {
            exponents.pop();
        }
        Mono(exponents)
    }

    pub(super) fn get(&self, var: Var) -> u32 {
        self.0.get(var).copied().unwrap_or(0)
    }

    pub(super) fn with(&self, var: Var, exponent: u32) -> Mono {
        let mut exponents = self.0.clone();
        exponents.resize(exponents.len().max(var + 1), 0);
        exponents[var] = exponent;
        Mono::trimmed(exponents)
    }

    /// The variables that occur, with their exponents.
    pub(super) fn powers(&self) -> impl Iterator<Item = (Var, u32)> + '_ {
        self.0
            .iter()
            .copied()
            .enumerate()
            .filter(|power| power.1 > 0)
    }

    /// The part in the variables that `keep` accepts.
    fn only(&self, keep: impl Fn(Var) -> bool) -> Mono {
        Mono::trimmed(
            self.0
                .iter()
                .enumerate()
                .map(|(var, &n)| if keep(var) { n } else { 0 })
                .collect(),
        )
    }

    fn mul(&self, other: &Mono) -> Mono {
        Mono(
            (0..self.0.len().max(other.0.len()))
                .map(|var| self.get(var) + other.get(var))
                .collect(),
        )
    }

    pub(super) fn div(&self, other: &Mono) -> Option<Mono> {
        let exponents = (0..self.0.len().max(other.0.len()))
            .map(|var| self.get(var).checked_sub(other.get(var)));
        exponents.collect::<Option<_>>().map(Mono::trimmed)
    }
}

/// Nonzero terms in rising order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Poly(Rc<Vec<(Mono, Integer)>>);

const LARGEST_DEGREE: u32 = 1 << 30;

fn too_large() -> Stop {
    Stop::Stuck(format!(
        "multiplied out, it is past the limit of {} terms or of degree 2^30",
        limits::TERMS
    ))
}

impl Poly {
    /// The sum of terms with distinct monomials.
    pub(super) fn new(terms: impl IntoIterator<Item = (Mono, Integer)>) -> Poly {
        let mut terms: Vec<_> = terms.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Poly(Rc::new(terms))
    }

    pub(super) fn integer(n: impl Into<Integer>) -> Poly {
        Poly::new([(Mono::default(), n.into())])
    }

    pub(super) fn one() -> Poly {
        thread_local!(static ONE: Poly = Poly::integer(1));
        ONE.with(Poly::clone)
    }

    pub(super) fn monomial(mono: Mono) -> Poly {
        Poly::new([(mono, Integer::from(1))])
    }

    pub(super) fn power(var: Var, exponent: u32) -> Poly {
        Poly::monomial(Mono::default().with(var, exponent))
    }

    pub(super) fn terms(&self) -> &[(Mono, Integer)] {
        &self.0
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn as_integer(&self) -> Option<&Integer> {
        static ZERO: Integer = Integer::ZERO;
        match self.terms() {
            [] => Some(&ZERO),
            [(mono, n)] if mono.0.is_empty() => Some(n),
            _ => None,
        }
    }

    pub(super) fn is_one(&self) -> bool {
        self.as_integer().is_some_and(|n| *n == 1)
    }

    /// The variable that this is, if it is just one.
    pub(super) fn as_var(&self) -> Option<Var> {
        let [(mono, n)] = self.terms() else {
            return None;
        };
        let mut powers = mono.powers();
        let (var, exponent) = powers.next()?;
        (*n == 1 && exponent == 1 && powers.next().is_none()).then_some(var)
    }

    /// The highest exponent of each variable.
    pub(super) fn degrees(&self) -> SmallVec<[u32; 8]> {
        let mut degrees = SmallVec::from_elem(
            0,
            self.0.iter().map(|term| term.0.0.len()).max().unwrap_or(0),
        );
        for (mono, _) in self.terms() {
            degrees
                .iter_mut()
                .zip(&mono.0)
                .for_each(|(most, &n)| *most = n.max(*most));
        }
        degrees
    }

    pub(super) fn degree(&self, var: Var) -> u32 {
        self.0.iter().map(|term| term.0.get(var)).max().unwrap_or(0)
    }

    pub(super) fn vars(&self) -> Vec<Var> {
        Mono(self.degrees()).powers().map(|power| power.0).collect()
    }

    /// Bits in the largest coefficient.
    pub(super) fn bits(&self) -> u64 {
        self.0
            .iter()
            .map(|term| term.1.significant_bits())
            .max()
            .unwrap_or(0)
            .into()
    }

    /// Ticks for a pass that copies each term.
    pub(super) fn ticks(&self) -> u64 {
        let width = self.0.iter().map(|term| term.0.0.len()).max().unwrap_or(0) as u64;
        100 + self.0.len() as u64 * (70 + 4 * width + self.bits() / 8)
    }

    pub(super) fn scale(&self, factor: &Integer) -> Poly {
        if *factor == 1 {
            self.clone()
        } else {
            Poly::new(
                self.0
                    .iter()
                    .map(|(mono, n)| (mono.clone(), (n * factor).into())),
            )
        }
    }

    pub(super) fn neg(&self) -> Poly {
        self.scale(&Integer::from(-1))
    }

    pub(super) fn add(&self, other: &Poly, budget: &Budget) -> Try<Poly> {
        budget.spend(self.ticks() + other.ticks())?;
        let (mut a, mut b) = (self.0.iter().peekable(), other.0.iter().peekable());
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        while let (Some(x), Some(y)) = (a.peek(), b.peek()) {
            match x.0.cmp(&y.0) {
                Ordering::Less => terms.extend(a.next().cloned()),
                Ordering::Greater => terms.extend(b.next().cloned()),
                Ordering::Equal => {
                    terms.extend(
                        Some((x.0.clone(), Integer::from(&x.1 + &y.1)))
                            .filter(|term| !term.1.is_zero()),
                    );
                    (_, _) = (a.next(), b.next());
                }
            }
        }
        terms.extend(a.chain(b).cloned());
        if terms.len() > limits::TERMS {
            Err(too_large())
        } else {
            Ok(Poly(Rc::new(terms)))
        }
    }

    pub(super) fn sub(&self, other: &Poly, budget: &Budget) -> Try<Poly> {
        self.add(&other.neg(), budget)
    }

    pub(super) fn mul(&self, other: &Poly, budget: &Budget) -> Try<Poly> {
        if self.is_one() || other.is_one() {
            return Ok(if self.is_one() {
                other.clone()
            } else {
                self.clone()
            });
        }
        let degrees = Mono(self.degrees()).mul(&Mono(other.degrees()));
        let bits = self.bits() + other.bits();
        if degrees.0.iter().any(|&degree| degree >= LARGEST_DEGREE) || bits > 4 * limits::EXACT_BITS
        {
            return Err(too_large());
        }
        let pairs = self.0.len() as u64 * other.0.len() as u64;
        let each = 40
            + 5 * degrees.0.len() as u64
            + bits / 16
            + product_ticks(bits / 2)
            + 8 * u64::from((pairs | 1).ilog2());
        budget.spend(pairs.saturating_mul(each) + 300)?;
        let mut terms: FxHashMap<Mono, Integer> = FxHashMap::default();
        for (a, x) in self.terms() {
            for (b, y) in other.terms() {
                *terms.entry(a.mul(b)).or_default() += x * y;
            }
            if terms.len() > limits::TERMS {
                return Err(too_large());
            }
        }
        Ok(Poly::new(terms))
    }

    /// The quotient, if `divisor` divides this exactly.
    pub(super) fn div_exact(&self, divisor: &Poly, budget: &Budget) -> Try<Option<Poly>> {
        let (Some(((lead, top), rest)), Some(first)) = (divisor.0.split_last(), self.0.first())
        else {
            return Ok(self.is_zero().then(Poly::default));
        };
        budget.spend(100 + 10 * self.0.len() as u64)?;
        let Some(room) = Mono(self.degrees()).div(&Mono(divisor.degrees())) else {
            return Ok(None);
        };
        if first.0.div(&divisor.0[0].0).is_none() || !first.1.is_divisible(&divisor.0[0].1) {
            return Ok(None);
        }
        budget.spend(2 * self.ticks())?;
        let mut remainder: BTreeMap<Mono, Integer> = self.0.iter().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((mono, n)) = remainder.pop_last() {
            if n.is_zero() {
                continue;
            }
            let Some(mono) = mono
                .div(lead)
                .filter(|mono| room.div(mono).is_some() && n.is_divisible(top))
            else {
                return Ok(None);
            };
            budget.spend(
                divisor.0.len() as u64 * (200 + product_ticks(n.significant_bits().into())),
            )?;
            let n = n.div_exact(top);
            for (other, m) in rest {
                *remainder.entry(mono.mul(other)).or_default() -= &n * m;
            }
            quotient.push((mono, n));
        }
        Ok(Some(Poly::new(quotient)))
    }

    /// The content, signed so that the rest has a positive leading coefficient, and the rest.
    pub(super) fn primitive(&self, budget: &Budget) -> Try<(Integer, Poly)> {
        if let Some(n) = self.as_integer() {
            return Ok((n.clone(), Poly::one()));
        }
        let mut content = Integer::new();
        for (_, n) in self.terms() {
            if content != 1 {
                budget.spend(fraction_ticks(n.significant_bits().into()))?;
                content.gcd_mut(n);
            }
        }
        if self.0.last().is_some_and(|term| term.1.is_negative()) {
            content = -content;
        }
        let divided = || {
            Poly::new(
                self.0
                    .iter()
                    .map(|(mono, n)| (mono.clone(), n.div_exact_ref(&content).into())),
            )
        };
        let rest = if content == 1 {
            self.clone()
        } else {
            divided()
        };
        Ok((content, rest))
    }

    /// Groups the terms by their part in the variables that `chosen` accepts.
    pub(super) fn collect(&self, chosen: impl Fn(Var) -> bool) -> BTreeMap<Mono, Poly> {
        let mut groups: BTreeMap<Mono, Vec<_>> = BTreeMap::new();
        for (mono, n) in self.terms() {
            groups
                .entry(mono.only(&chosen))
                .or_default()
                .push((mono.only(|var| !chosen(var)), n.clone()));
        }
        groups
            .into_iter()
            .map(|(mono, terms)| (mono, Poly::new(terms)))
            .collect()
    }

    /// The nonzero coefficients of the powers of `var`, in rising order.
    pub(super) fn coefficients(&self, var: Var) -> Vec<(u32, Poly)> {
        self.collect(|other| other == var)
            .into_iter()
            .map(|(mono, p)| (mono.get(var), p))
            .collect()
    }

    /// The coefficient of one power of `var`.
    pub(super) fn coefficient(&self, var: Var, exponent: u32) -> Poly {
        let terms = self.0.iter().filter(|term| term.0.get(var) == exponent);
        Poly::new(terms.map(|(mono, n)| (mono.with(var, 0), n.clone())))
    }

    /// Replaces each `var^index` by `value`, by Horner's rule.
    pub(super) fn replace_power(
        &self,
        var: Var,
        index: u32,
        value: &Poly,
        budget: &Budget,
    ) -> Try<Poly> {
        budget.spend(3 * self.ticks())?;
        let mut groups: BTreeMap<u32, Vec<_>> = BTreeMap::new();
        for (mono, n) in self.terms() {
            groups
                .entry(mono.get(var) / index)
                .or_default()
                .push((mono.with(var, mono.get(var) % index), n.clone()));
        }
        let mut result = Poly::default();
        for power in (0..=groups.last_key_value().map_or(0, |group| *group.0)).rev() {
            result = result.mul(value, budget)?.add(
                &Poly::new(groups.remove(&power).unwrap_or_default()),
                budget,
            )?;
        }
        Ok(result)
    }

    pub(super) fn derivative(&self, var: Var) -> Poly {
        let terms = self.0.iter().filter(|term| term.0.get(var) > 0);
        Poly::new(terms.map(|(mono, n)| {
            (
                mono.with(var, mono.get(var) - 1),
                (n * mono.get(var)).into(),
            )
        }))
    }
}
