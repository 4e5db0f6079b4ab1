//! The steps of the algebra that a reader could not guess: roots that come out, angles that give up their
//! sines, and zeros that take squaring. They are kept only while a document is being written.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::product::Product;
use super::sign::SignLine;
use super::{Algebra, Try};

use crate::syntax::tree::Expr;

/// An angle that takes more characters to write, with its cosine and sine, tells a reader nothing.
const LONGEST_WAVE: usize = 160;

#[derive(Clone, Debug)]
pub(super) enum Event {
    /// A power of a product, or with the exponent 1 its absolute value, and what that came to.
    Root(Product, Rational, Frac),
    /// The cosine and sine of an atom that is an angle.
    Wave(Var, [Frac; 2]),
    /// Two parts that cancel, since their squares are equal and their signs opposite.
    Squares([Poly; 2]),
}

/// An event, written out.
#[derive(Clone, Debug)]
pub(crate) enum Working {
    /// The two are equal, by these signs.
    Root([Expr; 2], Vec<SignLine>),
    /// An angle, with its cosine and its sine.
    Wave([Expr; 3]),
    /// Two quantities are equal, since they have this square and these signs.
    Squares([Expr; 2], Expr, Vec<SignLine>),
}

impl Algebra<'_> {
    pub(crate) fn keep_journal(&mut self) {
        self.journal = Some(Vec::new());
    }

    pub(super) fn note(&mut self, event: impl FnOnce() -> Event) {
        if let Some(journal) = &mut self.journal {
            journal.push(event());
        }
    }

    /// Ends the journal, and writes it out.
    pub(crate) fn workings(&mut self) -> Try<Vec<Working>> {
        let mut workings = Vec::new();
        for event in self.journal.take().unwrap_or_default() {
            match event {
                Event::Root(base, exponent, value) => {
                    workings.extend(self.root_working(&base, &exponent, &value)?)
                }
                Event::Wave(var, _) if self.ring.atoms[var].constant => {}
                Event::Wave(var, [cos, sin]) => {
                    let wave = [
                        self.tree(&Frac::atom(var))?,
                        self.tree(&cos)?,
                        self.tree(&sin)?,
                    ];
                    let length: usize = wave.iter().map(|part| part.to_string().len()).sum();
                    workings.extend((length <= LONGEST_WAVE).then_some(Working::Wave(wave)));
                }
                Event::Squares([a, b]) => {
                    let square = self.ring.whole(&self.ring.times(&a, &a)?)?;
                    let parts = [
                        self.tree(&self.ring.whole(&a)?)?,
                        self.tree(&self.ring.whole(&b)?.neg())?,
                    ];
                    workings.push(Working::Squares(
                        parts,
                        self.tree(&square)?,
                        self.account_for_all(vec![a, b])?,
                    ));
                }
            }
        }
        Ok(workings)
    }

    /// The working for a root or an absolute value, if the sign of some factor let that factor out.
    fn root_working(
        &mut self,
        base: &Product,
        exponent: &Rational,
        value: &Frac,
    ) -> Try<Option<Working>> {
        let comes_out = |n: i64| {
            let power = exponent.clone() * n;
            *power.as_abs() >= 1
                && n.abs() >= i64::from(exponent.denom().to_u32_wrapping())
                && !(power.is_integer() && power.numer().is_even())
        };
        let factors = base
            .factors
            .iter()
            .filter(|(p, n)| comes_out(*n) && !self.ring.atoms.is_constant(p));
        let factors: Vec<Poly> = factors
            .filter(|factor| self.facts.signs(&factor.0).is_one_sided())
            .map(|factor| factor.0.clone())
            .collect();
        // Divisors and single symbols that leave a root behind them are passed over, as a reader would.
        let is_symbol = |p: &Poly| matches!(self.ring.atoms.meaning(p), Some(Meaning::Symbol));
        let is_whole = base
            .factors
            .iter()
            .all(|(p, _)| factors.contains(p) || self.ring.atoms.is_constant(p));
        let is_notable = base
            .factors
            .iter()
            .any(|(p, n)| *n > 0 && factors.contains(p) && !is_symbol(p));
        if factors.is_empty() || !(is_whole || is_notable) {
            return Ok(None);
        }
        let inside = self.product_tree(base.clone(), None)?;
        let root = if *exponent == 1 {
            Expr::call("abs", vec![inside])
        } else {
            inside.pow(exponent)
        };
        Ok(Some(Working::Root(
            [root, self.tree(value)?],
            self.account_for_all(factors)?,
        )))
    }
}
