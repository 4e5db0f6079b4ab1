//! What is known of the region: the signs of polynomials, and the bounds of atoms.
//!
//! Each fact holds at every point of the region. Knowledge only grows, a new fact needs a
//! [`Warrant`], and what was worked out from fewer facts is then sought again.

use rustc_hash::FxHashMap;

use super::frac::Frac;
use super::poly::{Poly, Var};
use super::premises::Warrant;
use super::sign::Signs;
use super::sign::ground::Ground;
use super::{Stop, Try};
use crate::number::interval::Interval;

/// How the sign of a polynomial follows from an angle, once it is multiplied by the given sign.
#[derive(Clone, Debug)]
pub(super) enum Wave {
    /// It is that of the sine of the angle.
    Sine(Signs, Frac),
    /// It is that of the square of the sine, as for 1 + sin(u) = 2 sin(u/2 + pi/4)^2.
    Square(Signs, Frac),
}

/// Each polynomial that is a key here is primitive, with a positive leading coefficient.
#[derive(Debug, Default)]
pub(super) struct Facts {
    signs: FxHashMap<Poly, Signs>,
    /// Each finding that narrowed them, with its number among all findings.
    grounds: FxHashMap<Poly, Vec<(usize, Signs, Ground)>>,
    findings: usize,
    /// The depth to which a sign was sought since the last new fact.
    sought: FxHashMap<Poly, u32>,
    nonnegative: Vec<Poly>,
    zeros: Vec<Poly>,
    waves: FxHashMap<Poly, Wave>,
    bounds: FxHashMap<Var, Interval>,
    /// Enclosures of atoms under the present bounds.
    ranges: FxHashMap<Var, Interval>,
}

impl Facts {
    pub(super) fn signs(&self, p: &Poly) -> Signs {
        self.signs.get(p).copied().unwrap_or(Signs::ANY)
    }

    /// Keeps signs that were worked out from the other facts, and gives all that is known.
    pub(super) fn deduce(&mut self, p: &Poly, found: Signs, ground: Ground) -> Signs {
        let before = self.signs(p);
        if !before.within(found) {
            self.signs.insert(p.clone(), found.and(before));
            self.grounds
                .entry(p.clone())
                .or_default()
                .push((self.findings, found, ground));
            self.findings += 1;
        }
        found.and(before)
    }

    /// The findings on `p` from `before` a given one, less those that a later one makes needless.
    pub(super) fn grounds(&self, p: &Poly, before: usize) -> Vec<(usize, Signs, Ground)> {
        let mut needed = Vec::new();
        for ground in self
            .grounds
            .get(p)
            .into_iter()
            .flatten()
            .filter(|ground| ground.0 < before)
        {
            needed.retain(|earlier: &(usize, Signs, Ground)| !ground.1.within(earlier.1));
            needed.push(ground.clone());
        }
        needed
    }

    /// Adds a fact. If it is news, this gives all that is now known of `p`.
    pub(super) fn learn(&mut self, p: &Poly, signs: Signs, warrant: Warrant) -> Option<Signs> {
        let before = self.signs(p);
        let signs = self.deduce(p, signs, Ground::Learnt(warrant.source()));
        let oriented = signs.orient(p);
        let unlisted = signs.is_one_sided() && !self.nonnegative.contains(&oriented);
        if signs == before && !unlisted {
            return None;
        }
        self.sought.clear();
        if signs == Signs::ZERO {
            self.zeros.push(p.clone());
            self.nonnegative.push(p.neg());
        }
        self.nonnegative.extend(unlisted.then_some(oriented));
        Some(signs)
    }

    /// The polynomials that were learnt to be nonnegative.
    pub(super) fn nonnegative(&self) -> &[Poly] {
        &self.nonnegative
    }

    /// The polynomials that were learnt to be zero.
    pub(super) fn zeros(&self) -> &[Poly] {
        &self.zeros
    }

    pub(super) fn sought(&self, p: &Poly) -> Option<u32> {
        self.sought.get(p).copied()
    }

    pub(super) fn mark_sought(&mut self, p: Poly, depth: u32) {
        self.sought.insert(p, depth);
    }

    pub(super) fn wave(&self, p: &Poly) -> Option<Wave> {
        self.waves.get(p).cloned()
    }

    pub(super) fn learn_wave(&mut self, p: Poly, wave: Wave, _: Warrant) {
        self.waves.entry(p).or_insert(wave);
    }

    pub(super) fn bounds(&self, var: Var) -> Interval {
        self.bounds
            .get(&var)
            .cloned()
            .unwrap_or_else(Interval::entire)
    }

    /// Learns that an atom is in `allowed`. The region is empty if it cannot be.
    pub(super) fn learn_bound(&mut self, var: Var, allowed: &Interval, _: Warrant) -> Try<()> {
        let bounds = self.bounds(var).intersect(allowed).ok_or(Stop::Undefined)?;
        self.bounds.insert(var, bounds);
        self.ranges.clear();
        Ok(())
    }

    pub(super) fn range(&self, var: Var) -> Option<&Interval> {
        self.ranges.get(&var)
    }

    pub(super) fn keep_range(&mut self, var: Var, range: Interval) {
        self.ranges.insert(var, range);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::warrant;

    #[test]
    fn signs_only_narrow_and_news_restarts_the_search() {
        let (mut facts, x) = (Facts::default(), Poly::power(0, 1));
        let nonpositive = Signs::positive(false).neg();
        facts.mark_sought(x.clone(), 3);
        assert_eq!(facts.learn(&x, nonpositive, warrant()), Some(nonpositive));
        assert_eq!(
            (facts.sought(&x), facts.nonnegative()),
            (None, &[x.neg()][..])
        );
        facts.mark_sought(x.clone(), 3);
        assert_eq!(facts.learn(&x, Signs::ANY, warrant()), None);
        assert_eq!(facts.sought(&x), Some(3));
        assert_eq!(
            facts.learn(&x, Signs::positive(false), warrant()),
            Some(Signs::ZERO)
        );
        assert_eq!(facts.zeros(), [x]);
    }

    #[test]
    fn bounds_meet_and_ranges_are_then_forgotten() {
        let mut facts = Facts::default();
        let range = |lo: i32, hi: i32| Interval::of(lo, 8).hull(&Interval::of(hi, 8));
        facts.learn_bound(0, &range(0, 5), warrant()).unwrap();
        facts.keep_range(1, range(0, 25));
        facts.learn_bound(0, &range(3, 9), warrant()).unwrap();
        assert_eq!((facts.bounds(0), facts.range(1)), (range(3, 5), None));
        assert_eq!(
            facts.learn_bound(0, &range(6, 7), warrant()),
            Err(Stop::Undefined)
        );
    }
}
