//! Common divisors of polynomials, by the heuristic of Char, Geddes and Gonnet (1989).
//!
//! The result is checked to divide both, but may be less than the greatest. It serves only to
//! keep forms small, so no proof rests on it.

use rug::Integer;

use super::Try;
use super::poly::{Poly, Var};
use crate::limits::Budget;

/// The heuristic is not tried with integers longer than this.
const LONGEST: u64 = 100_000;

/// A common divisor of two nonzero polynomials, with a positive leading coefficient.
pub(super) fn gcd(a: &Poly, b: &Poly, budget: &Budget) -> Try<Poly> {
    let ((m, a), (n, b)) = (a.primitive(budget)?, b.primitive(budget)?);
    Ok(primitive_gcd(&a, &b, budget)?.scale(&m.gcd(&n)))
}

/// A common divisor of `start` and of the coefficients of `p` in `var`.
pub(super) fn content(p: &Poly, var: Var, start: Option<&Poly>, budget: &Budget) -> Try<Poly> {
    budget.spend(3 * p.ticks())?;
    let mut parts: Vec<Poly> = p
        .coefficients(var)
        .into_iter()
        .map(|part| part.1)
        .chain(start.cloned())
        .collect();
    parts.sort_by_key(|part| part.terms().len());
    let mut common = parts[0].primitive(budget)?.1;
    for part in &parts[1..] {
        if !common.is_one() {
            common = gcd(&common, part, budget)?;
        }
    }
    Ok(common)
}

fn primitive_gcd(a: &Poly, b: &Poly, budget: &Budget) -> Try<Poly> {
    if a.is_one() || b.is_one() || a == b {
        return Ok(if a == b { a.clone() } else { Poly::one() });
    }
    let (in_a, in_b) = (a.vars(), b.vars());
    for (p, mine, other, theirs) in [(a, &in_a, b, &in_b), (b, &in_b, a, &in_a)] {
        if let Some(&var) = mine.iter().find(|var| !theirs.contains(var)) {
            return content(p, var, Some(other), budget);
        }
    }
    let var = in_a[0];
    let degree = u64::from(a.degree(var).max(b.degree(var)));
    for extra in [6, 17, 40] {
        let bits = a.bits().min(b.bits()) + extra;
        if bits * degree > LONGEST {
            break;
        }
        let point = (Integer::from(1) << bits as u32) + 13;
        let value = Poly::integer(&point);
        let (x, y) = (
            a.replace_power(var, 1, &value, budget)?,
            b.replace_power(var, 1, &value, budget)?,
        );
        if x.is_zero() || y.is_zero() {
            continue;
        }
        let guess = digits(&gcd(&x, &y, budget)?, var, &point)
            .primitive(budget)?
            .1;
        if a.div_exact(&guess, budget)?.is_some() && b.div_exact(&guess, budget)?.is_some() {
            return Ok(guess);
        }
    }
    Ok(Poly::one())
}

/// The polynomial in `var` whose coefficients are the balanced digits of `p` in the base `point`.
fn digits(p: &Poly, var: Var, point: &Integer) -> Poly {
    let mut terms = Vec::new();
    for (mono, n) in p.terms() {
        let (mut rest, mut power) = (n.clone(), 0);
        while !rest.is_zero() {
            let digit;
            (rest, digit) = rest.div_rem_round(point.clone());
            terms.push((mono.with(var, power), digit));
            power += 1;
        }
    }
    Poly::new(terms)
}
