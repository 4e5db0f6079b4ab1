//! The jets of means, integrals, roots and special functions.

use rug::Rational;

use super::{Jet, Jets, NoJet};
use crate::enclose::program::Program;
use crate::number::function::Func;
use crate::number::function::term::Operations;
use crate::number::interval::Interval;
use crate::number::special::{Law, Special};
use crate::number::taylor::{self, Coefficients};

/// The parts of a range over which the coefficients of a mean are enclosed.
const PIECES: u32 = 16;

impl Jets<'_> {
    /// Each coefficient of a mean is the mean of that coefficient, enclosed here piece by piece.
    pub(super) fn mean(
        &mut self,
        body: &Program,
        mut inputs: Vec<Jet>,
        [start, end]: &[Jet; 2],
    ) -> Result<Jet, NoJet> {
        let (length, mut sum) = (taylor::add(self, end, &Self::neg(start))?, Vec::new());
        for piece in 0..PIECES {
            let share = Interval::of(piece, 32)
                .hull(&Interval::of(piece + 1, 32))
                .scale(&(1, PIECES).into(), 32);
            let offset = self.mul(&length, &[share])?;
            inputs.push(taylor::add(self, start, &offset)?);
            let jet = self.run(body, &inputs)?;
            inputs.pop();
            sum = taylor::add(self, &sum, &jet[0])?;
        }
        taylor::scale(self, &sum, &Rational::from((1, PIECES)))
    }

    /// An integral, but for its constant term. If only its ends move, the fundamental theorem gives the rest.
    pub(super) fn integral(
        &mut self,
        body: &Program,
        mut inputs: Vec<Jet>,
        ends: &[Jet; 2],
    ) -> Result<Jet, NoJet> {
        if inputs.iter().any(|jet| jet.len() > 1) {
            let (mean, length) = (
                self.mean(body, inputs, ends)?,
                taylor::add(self, &ends[1], &Self::neg(&ends[0]))?,
            );
            return self.mul(&mean, &length);
        }
        let mut slope = Vec::new();
        for end in ends {
            slope = Self::neg(&slope);
            if end.len() > 1 {
                inputs.push(end.clone());
                let (there, speed) = (self.run(body, &inputs)?, taylor::derivative(self, end)?);
                inputs.pop();
                let term = self.mul(&there[0], &speed)?;
                slope = taylor::add(self, &slope, &term)?;
            }
        }
        taylor::integral(self, &slope, self.zero())
    }

    /// f(p, x), by Horner's rule in the change of x.
    pub(super) fn special(
        &mut self,
        f: Special,
        p: &Jet,
        x: &Jet,
        first: Interval,
    ) -> Result<Jet, NoJet> {
        let (entry, mut values) = (f.entry(), vec![first.clone()]);
        if x.len() > 1 {
            self.budget.spend(
                (entry.ticks)(&p[0], &x[0], self.prec).saturating_mul(2 * self.n as u64 + 4),
            )?;
            values = (entry.taylor)(&p[0], &x[0], self.n, self.prec).ok_or(NoJet::NotSmooth)?;
            values[0] = first;
        }
        let coefficients: Vec<Jet> = match entry.law {
            Law::Elliptic { power } if p.len() > 1 => {
                self.along_amplitude(power, p, &x[0], values)?
            }
            _ => values.into_iter().map(|value| vec![value]).collect(),
        };
        let (change, mut sum) = (super::with_first(x.clone(), self.zero()), Vec::new());
        for coefficient in coefficients.iter().rev() {
            sum = self.mul(&sum, &change)?;
            sum = taylor::add(self, &sum, coefficient)?;
        }
        Ok(sum)
    }

    /// The coefficients in m of an elliptic integral as its amplitude moves, from their `values` at the start.
    /// Coefficient k is the integral of binomial(power/2, k) (-sin^2)^k (1 - m sin^2)^(power/2 - k).
    fn along_amplitude(
        &mut self,
        power: i32,
        phi: &Jet,
        m: &Interval,
        values: Vec<Interval>,
    ) -> Result<Vec<Jet>, NoJet> {
        let sine = self.call(Func::Sin, phi)?;
        let square = Self::neg(&self.square(&sine)?);
        let product = self.mul(&square, std::slice::from_ref(m))?;
        let radicand = taylor::add(self, &self.one(), &product)?;
        let (root, ratio) = (
            self.call(Func::Sqrt, &radicand)?,
            self.div(&square, &radicand)?,
        );
        let (first, speed) = (self.powi(&root, power)?, taylor::derivative(self, phi)?);
        let (mut slope, mut all) = (self.mul(&first, &speed)?, Vec::new());
        for (value, k) in values.into_iter().zip(0..) {
            all.push(taylor::integral(self, &slope, value)?);
            slope = self.mul(&slope, &ratio)?;
            slope = taylor::scale(self, &slope, &Rational::from((power - 2 * k, 2 * k + 2)))?;
        }
        Ok(all)
    }

    /// With m coefficients of a root right, the next m are those of -f/f' at that much of it.
    pub(super) fn root(
        &mut self,
        body: &Program,
        mut inputs: Vec<Jet>,
        first: Interval,
    ) -> Result<Jet, NoJet> {
        let mut y = vec![first];
        while y.len() < self.n {
            let (m, n) = (y.len(), self.n.min(2 * y.len()));
            inputs.push(y.clone());
            let outputs = Jets {
                n,
                term: self.term.clone(),
                ..*self
            }
            .run(body, &inputs)?;
            inputs.pop();
            let residue = Self::neg(outputs[0].get(m..).unwrap_or_default());
            y.extend(
                Jets {
                    n: n - m,
                    term: self.term.clone(),
                    ..*self
                }
                .div(&residue, &outputs[1])?,
            );
            y.resize(n, self.zero());
        }
        Ok(y)
    }
}
