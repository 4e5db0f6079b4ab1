//! Ways to split a region, so that the algebra gets further on each part.

use super::atoms::Meaning;
use super::frac::Frac;
use super::learn::CONDITION_TICKS;
use super::poly::Poly;
use super::sign::Signs;
use super::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::Func;

/// What it would have helped to know, of something that is defined throughout the region.
#[derive(Clone, Debug)]
pub(super) enum Doubt {
    Sign(Poly),
    /// Whether it is zero.
    Zero(Poly),
    /// Whether it is positive.
    Test(Id),
}

/// Two cases that cover the region. The quantity is a function of the claim's own symbols.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Split {
    /// It is nonnegative, or nonpositive.
    Sign(Id),
    /// It is positive, or not.
    Positive(Id),
    /// It is not zero, or else the symbol has the value `at`.
    Zero { value: Id, symbol: Id, at: Id },
}

impl Split {
    pub(crate) fn value(self) -> Id {
        match self {
            Split::Sign(value) | Split::Positive(value) | Split::Zero { value, .. } => value,
        }
    }
}

impl Algebra<'_> {
    /// Whether `a` is proved not to be zero. If not, that is noted as worth a split.
    pub(super) fn is_nonzero(&mut self, a: &Frac) -> Try<bool> {
        if self.signs(a)?.within(Signs::NONZERO) {
            return Ok(true);
        }
        // The claim may divide by it in a part that has not been reached.
        for (divisor, warrant) in self.givens.plain_divisors(self.graph) {
            self.attempt(CONDITION_TICKS, |algebra| {
                let divisor = algebra.product(divisor)?;
                algebra.assume_product(&divisor, Signs::NONZERO, warrant)
            })?;
        }
        if self.signs(a)?.within(Signs::NONZERO) {
            return Ok(true);
        }
        let factors = self.factor(&a.num)?.factors.into_iter();
        self.open
            .extend(factors.map(|factor| Doubt::Zero(factor.0)));
        Ok(false)
    }

    /// The parts of `a` whose ties to others the algebra may not see, the most opaque first.
    pub(crate) fn opaque_parts(&self, a: &Frac) -> Vec<Id> {
        let rank = |var: usize| match self.ring.atoms[var].meaning {
            Meaning::Opaque => Some(0),
            Meaning::Special(..) => Some(1),
            Meaning::Inverse(..) | Meaning::Atan2(..) => Some(2),
            Meaning::Abs(_) | Meaning::Log(_) | Meaning::Exp(_) => Some(3),
            Meaning::Radical(..) => Some(4),
            Meaning::Symbol | Meaning::Pi | Meaning::Sin(_) | Meaning::Cos(_) => None,
        };
        let ranked = self
            .atoms_within(a)
            .into_iter()
            .filter_map(|var| Some((rank(var)?, self.ring.atoms[var].node)));
        let mut ranked: Vec<(u32, Id)> =
            ranked.filter(|part| self.graph.is_named(part.1)).collect();
        ranked.sort_unstable();
        ranked
            .iter()
            .filter(|part| part.0 == ranked[0].0)
            .map(|part| part.1)
            .collect()
    }

    /// A split that might simplify `a`.
    pub(crate) fn open_split(&mut self, a: &Frac) -> Try<Option<Split>> {
        let own = self.atoms_within(a).into_iter().filter_map(|var| {
            let atom = &self.ring.atoms[var];
            match (&atom.meaning, &self.graph[atom.node]) {
                (Meaning::Abs(p), _) => Some(Doubt::Sign(p.clone())),
                (_, &Node::If { test, .. }) => Some(Doubt::Test(test)),
                _ => None,
            }
        });
        for doubt in own.chain(self.open.iter().cloned()).collect::<Vec<_>>() {
            let split = self.split_for(doubt)?;
            let is_usable =
                |value: Id| !self.graph.free(value).is_empty() && self.graph.is_named(value);
            if split.is_some_and(|split| is_usable(split.value())) {
                return Ok(split);
            }
        }
        Ok(None)
    }

    fn split_for(&mut self, doubt: Doubt) -> Try<Option<Split>> {
        Ok(match doubt {
            Doubt::Sign(p) if self.poly_signs(&p)?.is_one_sided() => None,
            Doubt::Sign(p) => Some(Split::Sign(self.poly_node(&p)?)),
            Doubt::Zero(p)
                if self.poly_signs(&p)?.within(Signs::NONZERO)
                    || self.poly_signs(&p)? == Signs::ZERO =>
            {
                None
            }
            Doubt::Zero(p) => match self.ring.atoms.inside(&p).or(self.doubtful_factor(&p)?) {
                Some(inside) => self.split_for(Doubt::Zero(inside))?,
                None => {
                    let value = self.poly_node(&p)?;
                    Some(match self.solve(&p)? {
                        Some((symbol, at)) => Split::Zero { value, symbol, at },
                        None => Split::Positive(self.graph.unary(Func::Abs, value)),
                    })
                }
            },
            Doubt::Test(test) => {
                let form = self.convert(test)?;
                let is_size = self.signs(&form)?.within(Signs::positive(false));
                let zero = is_size
                    .then(|| self.split_for(Doubt::Zero(form.num)))
                    .transpose()?;
                zero.flatten().or(Some(Split::Positive(test)))
            }
        })
    }

    /// A proper factor of `p` that may be zero.
    fn doubtful_factor(&mut self, p: &Poly) -> Try<Option<Poly>> {
        let product = self.factor(p)?;
        for (factor, _) in product.factors.iter().filter(|_| product.count() > 1) {
            if !self.poly_signs(factor)?.within(Signs::NONZERO) {
                return Ok(Some(factor.clone()));
            }
        }
        Ok(None)
    }

    /// `id` with each `if` that the region decides replaced by its branch.
    pub(crate) fn without_choices(&mut self, mut id: Id) -> Try<Id> {
        loop {
            let mut pairs = Vec::new();
            for part in self.graph.below(&[id], |part| self.graph[part].is_scope()) {
                if let Node::If { test, branches } = self.graph[part]
                    && !self.graph.free(part).is_empty()
                {
                    let test = self.convert(test)?;
                    let signs = self.signs(&test)?;
                    pairs.extend(
                        (signs == Signs::POSITIVE || !signs.meets(Signs::POSITIVE))
                            .then(|| (part, branches[usize::from(signs != Signs::POSITIVE)])),
                    );
                }
            }
            if pairs.is_empty() {
                return Ok(id);
            }
            id = self.graph.substitute(id, &pairs)?;
        }
    }

    /// A symbol in which `p` is linear with a constant slope, and its value where `p` is zero.
    pub(super) fn solve(&mut self, p: &Poly) -> Try<Option<(Id, Id)>> {
        for var in p.vars() {
            let (symbol, slope) = (self.ring.atoms[var].node, p.coefficient(var, 1));
            if let (Meaning::Symbol, 1, Some(slope)) = (
                &self.ring.atoms[var].meaning,
                p.degree(var),
                slope.as_integer(),
            ) {
                let value = self.ring.whole(&p.coefficient(var, 0))?.scaled((-1, slope));
                let value = self.node(&value)?;
                if !self.graph.depends(value, symbol) {
                    return Ok(Some((symbol, value)));
                }
            }
        }
        Ok(None)
    }
}
