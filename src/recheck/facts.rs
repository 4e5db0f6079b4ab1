//! What is known of the signs of forms throughout a region, and what follows from it.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::bracket::Brackets;
use super::poly::Poly;
use super::signs::Signs;
use super::tower::{Form, Meaning, Tower};

/// How often the range of an atom may be split. The work doubles each time, for each atom.
const SPLITS: u32 = 3;

/// Bits beyond those of its coefficients with which a constant is first bracketed.
const SPARE_BITS: u64 = 64;

/// An end of the range of an atom, in earlier atoms. It is infinite if `bottom` is zero.
#[derive(Clone)]
struct End {
    top: Poly,
    /// Not negative.
    bottom: BigInt,
    closed: bool,
}

impl End {
    fn new(top: i32, bottom: i32, closed: bool) -> End {
        End {
            top: Poly::constant(top),
            bottom: bottom.into(),
            closed,
        }
    }
}

pub(super) struct Facts<'a> {
    pub(super) tower: Tower<'a>,
    factors: RefCell<BTreeMap<Poly, Signs>>,
    /// The lower and upper end, by atom.
    ranges: RefCell<BTreeMap<usize, [End; 2]>>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(tower: Tower<'a>) -> Self {
        Self {
            tower,
            factors: RefCell::default(),
            ranges: RefCell::default(),
        }
    }

    /// Takes it as true that `form` has one of `signs`. Work may run out before all of it is noted.
    pub(super) fn record(&self, form: &Form, signs: Signs) -> Option<()> {
        for (factor, &exponent) in &form.factors {
            if self.known(factor).is_settled() {
                continue;
            }
            let mut others = form.clone();
            others.factors.remove(factor);
            self.tower.effort.pay(0, 4 + form.factors.len() as u64)?;
            let others = if signs == Signs::NONZERO {
                Signs::ANY
            } else {
                self.signs(&others)
            };
            self.record_factor(factor, signs.of_factor(exponent, others))?;
        }
        Some(())
    }

    fn record_factor(&self, factor: &Poly, signs: Signs) -> Option<()> {
        self.tower.effort.pay(0, 4 * factor.terms().len() as u64)?;
        let known = self.known(factor);
        if known.within(signs) {
            return Some(());
        }
        let signs = signs & known;
        self.factors.borrow_mut().insert(factor.clone(), signs);
        let (variable, _) = factor.degrees().next_back()?;
        if let Meaning::Root(radicand) = &self.tower.atom(variable).meaning
            && factor.as_variable().is_some()
            && signs.within(Signs::NONZERO)
        {
            return self.record(radicand, Signs::POSITIVE);
        }
        if let [offset, slope] = &factor.coefficients(variable)[..]
            && let Some(slope) = slope.as_constant()
            && !signs.is_mixed()
        {
            let end = End {
                top: offset.times(&Poly::constant(-slope.signum()), self.tower.effort)?,
                bottom: slope.abs(),
                closed: Signs::ZERO.within(signs),
            };
            let upper = !(signs * Signs::of(&slope)).within(Signs::NONNEGATIVE);
            self.bound(variable, end, upper)?;
        }
        self.record_symbols(factor, signs)
    }

    /// Notes the sign that each symbol v has because a + b v, the `factor`, has one of `signs`.
    fn record_symbols(&self, factor: &Poly, signs: Signs) -> Option<()> {
        for (variable, degree) in factor.degrees().filter(|_| !signs.is_mixed()) {
            let symbol = Poly::power(variable, 1);
            if degree == 1
                && matches!(self.tower.atom(variable).meaning, Meaning::Symbol(_))
                && self.known(&symbol).is_mixed()
                && let [a, b] = &factor.coefficients(variable)[..]
            {
                let term = signs + self.of_poly(a)? * Signs::NEGATIVE;
                self.record_factor(&symbol, term.of_factor(1, self.of_poly(b)?))?;
            }
        }
        Some(())
    }

    /// Makes `end` an end of the range of an atom, if it is the first or is tighter.
    fn bound(&self, variable: usize, end: End, upper: bool) -> Option<()> {
        let mut range = self.range(variable);
        let old = &range[usize::from(upper)];
        let gain = if upper {
            self.gap(&end, old)?
        } else {
            self.gap(old, &end)?
        };
        if !self.signs(&gain).within(Signs::above(end.closed)) {
            return Some(());
        }
        range[usize::from(upper)] = end;
        let [low, high] = &range;
        let (width, signs) = (
            self.gap(low, high)?,
            Signs::above(!low.closed || !high.closed),
        );
        self.ranges.borrow_mut().insert(variable, range);
        self.record(&width, signs)
    }

    /// A form with the sign of `high` less `low`, if one of them is finite.
    fn gap(&self, low: &End, high: &End) -> Option<Form> {
        let effort = self.tower.effort;
        let mut gap = high
            .top
            .times(&Poly::constant(low.bottom.clone()), effort)?;
        gap.add_product(&low.top, &Poly::constant(-&high.bottom), effort)?;
        self.tower.factored(&gap, &Form::whole(1))
    }

    fn range(&self, variable: usize) -> [End; 2] {
        let known = self.ranges.borrow().get(&variable).cloned();
        known.unwrap_or_else(|| [End::new(-1, 0, false), End::new(1, 0, false)])
    }

    fn known(&self, factor: &Poly) -> Signs {
        let known = self.factors.borrow().get(factor).copied();
        known.unwrap_or(Signs::ANY)
    }

    pub(super) fn signs(&self, form: &Form) -> Signs {
        let scale = Signs::of(form.scale.numer());
        form.factors.iter().fold(scale, |signs, (factor, &n)| {
            signs * self.of_factor(factor).pow(n)
        })
    }

    pub(super) fn of_factor(&self, factor: &Poly) -> Signs {
        let mut signs = self.known(factor);
        // Brackets settle most constants at once, but only algebra shows that one is zero.
        let bits = factor.bits() + SPARE_BITS;
        for precision in [Some(bits), None, Some(4 * bits)] {
            if signs.is_settled() {
                break;
            }
            let found = match precision {
                Some(bits) => self.by_brackets(factor, bits),
                None => crate::limits::deeper(|| self.by_elimination(factor)),
            };
            signs = signs & found.unwrap_or(Signs::ANY);
            if signs.is_settled() {
                self.factors.borrow_mut().insert(factor.clone(), signs);
            }
        }
        signs
    }

    fn of_poly(&self, poly: &Poly) -> Option<Signs> {
        match poly.as_constant() {
            Some(n) => Some(Signs::of(&n)),
            None => Some(self.signs(&self.tower.factored(poly, &Form::whole(1))?)),
        }
    }

    fn by_brackets(&self, factor: &Poly, bits: u64) -> Option<Signs> {
        self.tower.is_constant(factor).then_some(())?;
        let brackets = Brackets::new(bits, self.tower.effort);
        Some(self.tower.bracket(factor, &brackets)?.signs())
    }

    /// Removes one atom: the last that has a square, or else the last.
    fn by_elimination(&self, factor: &Poly) -> Option<Signs> {
        self.tower
            .effort
            .pay(factor.bits(), 20 + 4 * factor.terms().len() as u64)?;
        let variables = || factor.degrees().rev().map(|pair| pair.0);
        let squared = variables().find(|&variable| self.tower.atom(variable).square.is_some());
        let variable = squared.or(variables().next())?;
        let (atom, coefficients) = (self.tower.atom(variable), factor.coefficients(variable));
        let mut own = self.known(&Poly::power(variable, 1));
        if let Meaning::Root(radicand) = &atom.meaning {
            own = own & Signs::NONNEGATIVE;
            if !own.is_settled() {
                own = own & self.signs(radicand);
            }
        }
        if let (Some(square), [a, b]) = (&atom.square, &coefficients[..]) {
            return self.by_squares([a, b], own, square);
        }
        let [low, high] = self.range(variable);
        if low.bottom.is_zero() && high.bottom.is_zero() {
            let zero = End::new(0, 1, Signs::ZERO.within(own));
            return self.on_parts(&coefficients, [&low, &zero, &high], SPLITS);
        }
        self.on_range(&coefficients, [&low, &high], SPLITS)
    }

    /// The signs of a + b v, where v has the signs `own` and the given square.
    fn by_squares(&self, [a, b]: [&Poly; 2], own: Signs, square: &Poly) -> Option<Signs> {
        let first = self.of_poly(a)?;
        let second = self.of_poly(b)? * own;
        if !(first + second).is_mixed() {
            return Some(first + second);
        }
        let mut excess = self.tower.product(a, a)?;
        let subtracted = self.tower.product(&self.tower.product(b, b)?, square)?;
        excess.add_product(&subtracted, &Poly::constant(-1), self.tower.effort)?;
        let excess = self.of_poly(&excess)?;
        let signs = first.sum(second, excess);
        // Two terms of one size cancel if their product is not positive, whichever is negative.
        if excess == Signs::ZERO && !signs.is_settled() {
            let product = self.of_poly(&self.tower.product(a, b)?)? * own;
            if product.within(Signs::NONPOSITIVE) {
                return Some(Signs::ZERO);
            }
        }
        Some(signs)
    }

    fn on_parts(&self, coefficients: &[Poly], ends: [&End; 3], splits: u32) -> Option<Signs> {
        let first = self.on_range(coefficients, [ends[0], ends[1]], splits)?;
        if first == Signs::ANY {
            return Some(first);
        }
        Some(first | self.on_range(coefficients, [ends[1], ends[2]], splits)?)
    }

    /// The signs of the polynomial with these coefficients, between two ends.
    fn on_range(
        &self,
        coefficients: &[Poly],
        [low, high]: [&End; 2],
        splits: u32,
    ) -> Option<Signs> {
        let bernstein = self.bernstein(coefficients, low, high)?;
        let [first, inner @ .., last] = &bernstein[..] else {
            return None;
        };
        let unmixed = |poly| self.of_poly(poly).filter(|signs| !signs.is_mixed());
        let Some((first, last)) = unmixed(first).and_then(|first| Some((first, unmixed(last)?)))
        else {
            return Some(Signs::ANY);
        };
        let inside = inner.iter().try_fold(first + last, |sum, poly| {
            Some(sum + unmixed(poly)?).filter(|sum| !sum.is_mixed())
        });
        if inside.is_none() && splits > 0 && !(first | last).is_mixed() {
            let mut mediant = End {
                top: low.top.clone(),
                bottom: &low.bottom + &high.bottom,
                closed: true,
            };
            let one = Poly::constant(1);
            mediant
                .top
                .add_product(&high.top, &one, self.tower.effort)?;
            return self.on_parts(coefficients, [low, &mediant, high], splits - 1);
        }
        let at = |end: &End, signs| if end.closed { signs } else { Signs::NONE };
        Some(inside.unwrap_or(Signs::ANY) | at(low, first) | at(high, last))
    }

    /// As y runs from 0 to infinity, (low.top + high.top y)/(low.bottom + high.bottom y) runs from
    /// `low` to `high`. These are the coefficients in y of the polynomial there, times a power of
    /// that positive denominator.
    fn bernstein(&self, coefficients: &[Poly], low: &End, high: &End) -> Option<Vec<Poly>> {
        let effort = self.tower.effort;
        let times_linear = |polys: &[Poly], constant: &Poly, slope: &Poly| {
            let mut product = vec![Poly::default(); polys.len() + 1];
            for (power, poly) in polys.iter().enumerate() {
                product[power].add_product(poly, constant, effort)?;
                product[power + 1].add_product(poly, slope, effort)?;
            }
            Some(product)
        };
        let bottoms = [low, high].map(|end| Poly::constant(end.bottom.clone()));
        let (leading, rest) = coefficients.split_last()?;
        let (mut sum, mut weights) = (vec![leading.clone()], vec![Poly::constant(1)]);
        for coefficient in rest.iter().rev() {
            sum = times_linear(&sum, &low.top, &high.top)?;
            weights = times_linear(&weights, &bottoms[0], &bottoms[1])?;
            for (part, weight) in sum.iter_mut().zip(&weights) {
                part.add_product(coefficient, weight, effort)?;
            }
        }
        Some(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::super::effort::Effort;
    use super::*;

    /// The signs of a polynomial in x, where each of some others has the given signs.
    fn signs(coefficients: &[i32], given: &[(&[i32], Signs)]) -> Signs {
        let effort = Effort::new(u64::MAX);
        let facts = Facts::new(Tower::new(&effort));
        let tower = &facts.tower;
        let x = tower.adjoin(Meaning::Symbol("x".into()), None).unwrap();
        let form = |coefficients: &[i32]| {
            let step = |sum, &n| tower.add(&tower.mul(&sum, &x)?, &Form::whole(n));
            let mut terms = coefficients.iter().rev();
            terms.try_fold(Form::whole(0), step).unwrap()
        };
        for (coefficients, signs) in given {
            facts.record(&form(coefficients), *signs).unwrap();
        }
        facts.signs(&form(coefficients))
    }

    #[test]
    fn a_closed_end_counts_and_an_open_one_does_not() {
        let (open, closed) = (Signs::NEGATIVE, Signs::NONPOSITIVE);
        assert_eq!(signs(&[-1, 0, 1], &[(&[1, 1], open)]), Signs::POSITIVE);
        assert_eq!(signs(&[-1, 0, 1], &[(&[1, 1], closed)]), Signs::NONNEGATIVE);
    }

    #[test]
    fn a_dip_between_the_ends_is_seen() {
        assert_eq!(signs(&[1, -1, 1], &[]), Signs::POSITIVE);
        assert!(signs(&[99, -2000, 10_000], &[]).is_mixed());
    }
}
