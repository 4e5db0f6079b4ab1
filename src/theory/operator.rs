//! Products and brackets: the one loop in which a derivation spends its time.
//!
//! Both are F -> F a + sum of x dF/dx b_x over the variables x. On one term of F that is a product
//! with a sum of small multiples of a and the b_x. Coefficients are cut into signed digits that are
//! short enough for all sums to fit in machine words, and carries are made once, at the end.

use std::ops::Range;

use rug::Integer;
use rug::integer::Order;
use rustc_hash::FxHashMap;

use super::monomial::{Monomial, Variable};
use super::poly::Poly;

/// Bits in a digit. A sum of small multiples of 25 digits is then below 2^58, and its product with
/// another digit below 2^104.
const DIGIT: u32 = 46;
/// So many of those products can be added in 127 bits.
const MOST_SUMMANDS: usize = 1 << 23;

/// Two linear functions of the exponents, by which the terms of a result are chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grading {
    pub(crate) frequency: fn(Monomial) -> i32,
    pub(crate) depth: fn(Monomial) -> i32,
}

/// The terms whose frequency is within `reach` of zero, and that are no deeper than `depth`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub(crate) grading: Grading,
    pub(crate) reach: i32,
    pub(crate) depth: i32,
}

impl Grading {
    pub(crate) const fn by_depth(depth: fn(Monomial) -> i32) -> Grading {
        Grading {
            frequency: |_| 0,
            depth,
        }
    }
}

impl Window {
    /// A reach past every frequency.
    pub(crate) const WIDE: i32 = 1 << 20;
    pub(crate) const ALL: Window = Window::through(Grading::by_depth(|_| 0), 0);

    pub(crate) const fn through(grading: Grading, depth: i32) -> Window {
        Window {
            grading,
            reach: Window::WIDE,
            depth,
        }
    }

    pub(crate) fn shallower(self, by: i32) -> Window {
        Window {
            depth: self.depth - by,
            ..self
        }
    }

    pub(crate) fn crop(self, poly: &Poly) -> Poly {
        let Grading { frequency, depth } = self.grading;
        poly.filtered(|term| frequency(term).abs() <= self.reach && depth(term) <= self.depth)
    }
}

/// Terms of an operator that have one frequency and depth.
struct Run {
    frequency: i32,
    depth: i32,
    terms: Range<usize>,
}

/// F -> F a + sum of x dF/dx b_x.
pub(crate) struct Operator {
    scale: rug::Rational,
    grading: Grading,
    monomials: Vec<Monomial>,
    /// In rising frequency, and then depth.
    runs: Vec<Run>,
    /// Digits in each coefficient.
    width: usize,
    /// The variable x of each b_x, or none for a.
    parts: Vec<Option<Variable>>,
    /// The coefficients: by monomial, then by digit, then by part.
    digits: Vec<i64>,
}

fn width<'a>(numbers: impl Iterator<Item = &'a Integer>) -> usize {
    let bits = numbers.map(Integer::significant_bits).max();
    bits.unwrap_or(0).div_ceil(DIGIT).max(1) as usize
}

/// Writes `n` as digits that have its sign, the lowest first.
fn cut(n: &Integer, digits: &mut [i64]) {
    let mut limbs = n.as_limbs().iter();
    let (mut held, mut count) = (0u128, 0);
    for digit in digits {
        while count < DIGIT {
            held |= limbs.next().map_or(0, |&limb| u128::from(limb)) << count;
            count += gmp_mpfr_sys::gmp::LIMB_BITS as u32;
        }
        *digit = (held as i64 & ((1 << DIGIT) - 1)) * n.cmp0() as i64;
        (held, count) = (held >> DIGIT, count - DIGIT);
    }
}

/// The number with these overlong digits. `words` is room to work in.
fn joined(digits: &[i128], words: &mut Vec<u64>) -> Integer {
    words.clear();
    let (mut carry, mut held, mut count) = (0i128, 0u128, 0);
    // The carry out of the last digit has under 128 bits, so after three more only its sign is left.
    for digit in digits.iter().chain(&[0; 3]) {
        carry += digit;
        held |= ((carry & ((1 << DIGIT) - 1)) as u128) << count;
        (carry, count) = (carry >> DIGIT, count + DIGIT);
        if count >= u64::BITS {
            words.push(held as u64);
            (held, count) = (held >> u64::BITS, count - u64::BITS);
        }
    }
    words.push(held as u64 | (carry << count) as u64);
    // The words are in two's complement, where the size of a negative number is its complement plus 1.
    if carry < 0 {
        let mut borrow = true;
        for word in words.iter_mut() {
            (*word, borrow) = (!*word).overflowing_add(borrow.into());
        }
    }
    let size = Integer::from_digits(words, Order::Lsf);
    if carry < 0 { -size } else { size }
}

impl Operator {
    /// F -> F `factor`.
    pub(crate) fn product(factor: &Poly, grading: Grading) -> Operator {
        Operator::of(&[(None, factor)], grading)
    }

    /// The derivation that takes each variable x to x b_x.
    pub(crate) fn derivation(parts: &[(Variable, Poly)], grading: Grading) -> Operator {
        let parts = parts.iter().filter(|part| !part.1.is_zero());
        let parts: Vec<_> = parts.map(|(x, part)| (Some(*x), part)).collect();
        Operator::of(&parts, grading)
    }

    fn of(parts: &[(Option<Variable>, &Poly)], grading: Grading) -> Operator {
        let (scale, multipliers) = Poly::multipliers(
            &parts
                .iter()
                .map(|part| part.1.scale.clone())
                .collect::<Vec<_>>(),
        );
        let class = |term: Monomial| ((grading.frequency)(term), (grading.depth)(term));
        let mut monomials: Vec<Monomial> =
            parts.iter().flat_map(|part| part.1.monomials()).collect();
        monomials.sort_by_cached_key(|&term| (class(term), term));
        monomials.dedup();
        let mut runs: Vec<Run> = Vec::new();
        for run in monomials.chunk_by(|&first, &second| class(first) == class(second)) {
            let (start, (frequency, depth)) =
                (runs.last().map_or(0, |run| run.terms.end), class(run[0]));
            let terms = start..start + run.len();
            runs.push(Run {
                frequency,
                depth,
                terms,
            });
        }
        let position: FxHashMap<Monomial, usize> = monomials.iter().copied().zip(0..).collect();
        let whole = |(part, multiplier): (&(_, &Poly), &Integer)| {
            let term =
                |(term, n): &(Monomial, Integer)| (position[term], Integer::from(n * multiplier));
            part.1.terms.iter().map(term).collect()
        };
        let coefficients: Vec<Vec<(usize, Integer)>> =
            parts.iter().zip(&multipliers).map(whole).collect();
        let width = width(coefficients.iter().flatten().map(|term| &term.1));
        let (mut digits, mut own) = (
            vec![0; monomials.len() * width * parts.len()],
            vec![0; width],
        );
        for (part, coefficients) in coefficients.iter().enumerate() {
            for (index, n) in coefficients {
                cut(n, &mut own);
                for (place, digit) in (index * width..).zip(&own) {
                    digits[place * parts.len() + part] = *digit;
                }
            }
        }
        Operator {
            parts: parts.iter().map(|part| part.0).collect(),
            digits,
            scale,
            grading,
            monomials,
            runs,
            width,
        }
    }

    /// The terms of the image of `poly` that lie in a window of this operator's grading.
    pub(crate) fn apply(&self, poly: &Poly, window: Window) -> Poly {
        self.apply_merged(poly, window, |term| term)
    }

    /// The same, with each term then moved to the monomial that `merged` gives for it.
    pub(crate) fn apply_merged(
        &self,
        poly: &Poly,
        window: Window,
        merged: impl Fn(Monomial) -> Monomial + Copy,
    ) -> Poly {
        // One term of `poly` adds at most `width` products to any digit of the result, for each of the
        // two monomials that may be merged in it.
        let shares = poly.terms.chunks(MOST_SUMMANDS / (2 * self.width));
        let scale = poly.scale.clone() * &self.scale;
        let mut images: Vec<Poly> = shares
            .map(|terms| Poly::new(scale.clone(), self.image(terms, window, merged)))
            .collect();
        match images.len() {
            1 => images.swap_remove(0),
            _ => Poly::sum(&images),
        }
    }

    fn image(
        &self,
        terms: &[(Monomial, Integer)],
        window: Window,
        merged: impl Fn(Monomial) -> Monomial,
    ) -> Vec<(Monomial, Integer)> {
        let mut own = vec![0; width(terms.iter().map(|term| &term.1))];
        let length = own.len() + self.width - 1;
        let mut places: FxHashMap<Monomial, usize> = FxHashMap::default();
        places.reserve(terms.len());
        let (mut sums, mut weight, mut exponents) =
            (Vec::<i128>::new(), vec![0; self.width], Vec::new());
        for (term, n) in terms {
            crate::interrupt::checkpoint();
            cut(n, &mut own);
            exponents.clear();
            exponents.extend(
                self.parts
                    .iter()
                    .map(|x| i64::from(x.map_or(1, |x| term.of(x)))),
            );
            for index in self.partners(*term, window) {
                if !self.weigh(index, &exponents, &mut weight) {
                    continue;
                }
                let place = *places
                    .entry(merged(*term * self.monomials[index]))
                    .or_insert_with(|| {
                        sums.resize(sums.len() + length, 0);
                        sums.len() - length
                    });
                for (offset, &first) in weight.iter().enumerate() {
                    for (sum, &second) in sums[place + offset..].iter_mut().zip(&own) {
                        *sum += i128::from(first) * i128::from(second);
                    }
                }
            }
        }
        let mut words = Vec::new();
        let term = |(term, place)| (term, joined(&sums[place..][..length], &mut words));
        places.into_iter().map(term).collect()
    }

    /// The positions of the monomials whose products with `term` lie in a window.
    fn partners(&self, term: Monomial, window: Window) -> impl Iterator<Item = usize> {
        let (frequency, depth) = ((self.grading.frequency)(term), (self.grading.depth)(term));
        let first = self
            .runs
            .partition_point(|run| frequency + run.frequency < -window.reach);
        self.runs[first..]
            .iter()
            .take_while(move |run| frequency + run.frequency <= window.reach)
            .filter(move |run| depth + run.depth <= window.depth)
            .flat_map(|run| run.terms.clone())
    }

    /// Writes the digits of the coefficient of one monomial, for a term with these exponents of the
    /// parts' variables. Says whether any is not zero.
    #[inline(always)]
    fn weigh(&self, index: usize, exponents: &[i64], weight: &mut [i64]) -> bool {
        let (mut digits, mut any) = (&self.digits[index * self.width * exponents.len()..], 0);
        for digit in weight {
            *digit = exponents.iter().zip(digits).map(|(e, x)| e * x).sum();
            (digits, any) = (&digits[exponents.len()..], any | *digit);
        }
        any != 0
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    const X: Variable = Variable(0);
    const Y: Variable = Variable(9);

    /// Terms of either sign, whose coefficients lie on both sides of each power of two.
    fn sample(count: u32, bits: u32) -> Poly {
        let term = |k: u32| {
            let n = (Integer::from(1) << (k * bits)) + k % 3 - 1u32;
            (
                X.to(5 * k as i32 - 60) * Y.to(k as i32 % 7),
                n * Integer::from(-1).pow(k / 2),
            )
        };
        Poly::new((3, 5).into(), (0..count).map(term))
    }

    #[test]
    fn digits_give_what_whole_numbers_give() {
        for bits in [1, 23, 46, 64] {
            let (f, b) = (sample(24, bits), sample(13, 32));
            let each = |(term, coefficient): (Monomial, rug::Rational)| {
                let weight = coefficient * (term.of(X) - 2 * term.of(Y));
                b.clone().shifted(term).scaled(weight)
            };
            let expected = Poly::sum(&f.terms().map(each).collect::<Vec<_>>());
            let parts = [(X, b.clone()), (Y, b.clone().scaled(-2))];
            let image = Operator::derivation(&parts, Window::ALL.grading).apply(&f, Window::ALL);
            assert!(!image.is_zero() && (image - expected).is_zero(), "{bits}");
        }
    }

    #[test]
    fn a_window_keeps_just_its_own_terms_of_a_product() {
        let grading = Grading {
            frequency: |term| term.of(X),
            depth: |term| term.of(Y),
        };
        let (window, f) = (
            Window {
                grading,
                reach: 20,
                depth: 6,
            },
            sample(24, 3),
        );
        let (part, whole) = (f.times(&f, window), f.clone() * f.clone());
        assert!(part.terms.len() > 4 && part.terms.len() < whole.terms.len() / 2);
        assert!((part - window.crop(&whole)).is_zero());
    }
}
