//! Laurent series that know where their knowledge ends.

use crate::algebra::frac::Frac;

/// The `end` of a series that has no remainder.
pub(super) const EXACT: i64 = 1 << 60;

/// The sum of `terms[k] t^(start + k)`, plus O(t^end).
#[derive(Clone, Debug)]
pub(super) struct Laurent {
    pub(super) start: i64,
    pub(super) terms: Vec<Frac>,
    pub(super) end: i64,
    /// Inside the equation of a root: the series is t^floor times a smooth function of t and the
    /// unknown. `None` if it does not depend on an unknown.
    pub(super) floor: Option<i64>,
}

impl Laurent {
    pub(super) fn monomial(coefficient: Frac, power: i64) -> Laurent {
        Laurent {
            start: power,
            terms: vec![coefficient],
            end: EXACT,
            floor: None,
        }
        .trimmed()
    }

    pub(super) fn rational(value: i32) -> Laurent {
        Laurent::monomial(Frac::rational(value), 0)
    }

    /// O(t^`end`).
    pub(super) fn remainder(end: i64) -> Laurent {
        Laurent {
            start: end,
            terms: Vec::new(),
            end,
            floor: None,
        }
    }

    /// Drops the plain zeros at both ends. A series with no terms starts at its end.
    pub(super) fn trimmed(mut self) -> Laurent {
        self.end = if self.end > EXACT / 2 {
            EXACT
        } else {
            self.end
        };
        self.terms.truncate((self.end - self.start).max(0) as usize);
        self.terms.truncate(
            self.terms
                .iter()
                .rposition(|term| !term.is_zero())
                .map_or(0, |last| last + 1),
        );
        let zeros = self.terms.iter().take_while(|term| term.is_zero()).count();
        self.terms.drain(..zeros);
        self.start = if self.terms.is_empty() {
            self.end
        } else {
            self.start + zeros as i64
        };
        self
    }

    pub(super) fn coefficient(&self, power: i64) -> Frac {
        let term = usize::try_from(power - self.start)
            .ok()
            .and_then(|index| self.terms.get(index));
        term.cloned().unwrap_or_else(|| Frac::rational(0))
    }

    /// Whether it is exactly one term.
    pub(super) fn is_monomial(&self) -> bool {
        self.terms.len() == 1 && self.end == EXACT && self.floor.is_none()
    }

    pub(super) fn is_exact_zero(&self) -> bool {
        self.start == EXACT
    }

    /// The floor of what `join` makes of the floors of two operands.
    pub(super) fn joint_floor(&self, other: &Laurent, join: fn(i64, i64) -> i64) -> Option<i64> {
        let floor = |series: &Laurent| series.floor.unwrap_or(series.start);
        self.floor
            .or(other.floor)
            .map(|_| join(floor(self), floor(other)).clamp(-EXACT, EXACT))
    }

    pub(super) fn with_floor(self, floor: Option<i64>) -> Laurent {
        Laurent { floor, ..self }
    }

    /// How many terms are known, from the first on.
    pub(super) fn known(&self) -> i64 {
        self.end - self.start
    }

    /// The coefficients of the powers from `start` to below `end`, less the zeros that end them.
    pub(super) fn window(&self, start: i64, end: i64) -> Vec<Frac> {
        let top = if self.terms.is_empty() {
            start
        } else {
            self.start + self.terms.len() as i64
        };
        (start..end.min(top))
            .map(|power| self.coefficient(power))
            .collect()
    }

    pub(super) fn scaled(&self, factor: i32) -> Laurent {
        Laurent {
            terms: self.terms.iter().map(|term| term.scaled(factor)).collect(),
            ..*self
        }
    }

    /// This times t^`power`.
    pub(super) fn shifted(&self, power: i64) -> Laurent {
        let floor = self.floor.map(|floor| floor + power);
        Laurent {
            start: self.start + power,
            terms: self.terms.clone(),
            end: self.end + power,
            floor,
        }
        .trimmed()
    }

    pub(super) fn derivative(&self) -> Laurent {
        let terms = self
            .terms
            .iter()
            .zip(self.start..)
            .map(|(term, power)| term.scaled(power))
            .collect();
        Laurent {
            terms,
            floor: None,
            ..*self
        }
        .shifted(-1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(start: i64, terms: &[i32], end: i64) -> Laurent {
        let terms = terms.iter().map(|&n| Frac::rational(n)).collect();
        Laurent {
            start,
            terms,
            end,
            floor: None,
        }
        .trimmed()
    }

    fn parts(series: &Laurent) -> (i64, Vec<Frac>, i64) {
        (series.start, series.terms.clone(), series.end)
    }

    #[test]
    fn zeros_and_unknown_terms_are_dropped() {
        assert_eq!(
            parts(&series(-2, &[0, 3, 0, 7], 1)),
            (-1, vec![Frac::rational(3)], 1)
        );
        assert_eq!(parts(&series(0, &[0, 0], 5)), (5, vec![], 5));
        assert!(Laurent::rational(0).is_exact_zero() && !series(0, &[], 5).is_exact_zero());
    }

    #[test]
    fn a_derivative_knows_one_term_less() {
        assert_eq!(
            parts(&series(-1, &[2, 5, 3], 3).derivative()),
            parts(&series(-2, &[-2, 0, 3], 2))
        );
        assert!(Laurent::rational(4).derivative().is_exact_zero());
    }
}
