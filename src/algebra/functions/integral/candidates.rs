//! The functions that an antiderivative may be made of, after Risch and Norman: monomials in the atoms of
//! the integrand over its divisors, and the logarithms, angles and elliptic integrals that its divisors
//! and radicands call for. These are only guesses.

use std::collections::BTreeSet;

use super::Plain;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Mono, Poly, Var};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::graph::{Graph, Id};
use crate::number::function::{Func, Op};
use crate::number::special::Special;

/// With more monomials, the linear algebra would take too long.
const MOST_MONOMIALS: usize = 300;

/// a w^2 + b w + c, for a node w.
struct Quadratic {
    w: Id,
    /// c, b and a.
    coefficients: [Frac; 3],
}

/// The sum of products of nodes, each with a factor.
fn combination(graph: &mut Graph, terms: &[(i32, &[Id])]) -> Id {
    let zero = graph.constant(0);
    terms.iter().fold(zero, |sum, (factor, parts)| {
        let factor = graph.constant(*factor);
        let term = parts
            .iter()
            .fold(factor, |product, &part| graph.mul(product, part));
        graph.add(sum, term)
    })
}

fn log_size(graph: &mut Graph, x: Id) -> Id {
    let size = graph.unary(Func::Abs, x);
    graph.unary(Func::Log, size)
}

fn of_ratio(graph: &mut Graph, f: Func, above: Id, below: Id) -> Id {
    let ratio = graph.div(above, below);
    graph.unary(f, ratio)
}

impl Algebra<'_> {
    pub(super) fn candidates(&mut self, f: &Frac, t: Id) -> Try<Vec<Id>> {
        // Integration by parts brings in the divisors and radicals of the derivatives of logarithms and angles.
        let mut shapes = vec![f.clone()];
        for var in f.num.vars() {
            let atom = self.ring.atoms[var].clone();
            if matches!(
                atom.meaning,
                Meaning::Log(_) | Meaning::Inverse(..) | Meaning::Atan2(..)
            ) && self.varies(var, t)
            {
                shapes.extend(self.slope_of(atom.node, t)?);
            }
        }
        let plain = self.plain_atoms(t)?;
        let Some(mut found) = self.monomials(&shapes, &plain)? else {
            return Ok(Vec::new());
        };
        found.push(t);
        let divisors = shapes
            .iter()
            .flat_map(|shape| &shape.den)
            .map(|factor| factor.0.clone());
        let divisors: BTreeSet<Poly> = divisors.filter(|factor| self.has(factor, t)).collect();
        for divisor in &divisors {
            found.extend(self.for_divisor(divisor, &plain)?);
        }
        let is_root = |var: Var| {
            matches!(self.ring.atoms[var].meaning, Meaning::Radical(_, 2)) && self.varies(var, t)
        };
        let roots: BTreeSet<Mono> = shapes
            .iter()
            .flat_map(|shape| shape.num.collect(is_root).into_keys())
            .collect();
        for root in roots
            .into_iter()
            .map(Poly::monomial)
            .filter(|root| !root.is_one())
        {
            found.extend(self.for_radical(&root, &divisors, &plain)?);
        }
        Ok(found)
    }

    /// Monomials of a degree or so more than the first of the `shapes` has, over its divisors to one power less.
    fn monomials(&mut self, shapes: &[Frac], plain: &Plain) -> Try<Option<Vec<Id>>> {
        let (f, t) = (&shapes[0], plain.symbol);
        let mut vars: BTreeSet<Var> = shapes
            .iter()
            .flat_map(Frac::vars)
            .filter(|&var| self.varies(var, t))
            .collect();
        for var in self
            .atoms_within(f)
            .into_iter()
            .filter(|&var| plain.owns(var) && var != plain.var)
            .chain(vars.clone())
        {
            match self.ring.atoms[var].meaning {
                Meaning::Sin(_) => vars.extend([var, var + 1]),
                Meaning::Cos(_) => vars.extend([var - 1, var]),
                _ => {}
            }
        }
        let has_logs = shapes.len() > 1;
        vars.extend((plain.wave.is_none()).then_some(plain.var));
        let mut monomials = vec![Mono::default()];
        for var in vars {
            let degree = f.num.degree(var);
            let exponents: BTreeSet<u32> = match self.ring.atoms[var].meaning {
                Meaning::Symbol | Meaning::Log(_) | Meaning::Inverse(..) | Meaning::Atan2(..) => {
                    (0..=degree + 1).collect()
                }
                Meaning::Sin(_) => {
                    (0..=degree + f.num.degree(var + 1) + u32::from(plain.owns(var))).collect()
                }
                Meaning::Cos(_) | Meaning::Abs(_) => (0..=1).collect(),
                Meaning::Radical(..) if has_logs => (0..=degree.max(1)).collect(),
                _ => f.num.terms().iter().map(|term| term.0.get(var)).collect(),
            };
            if monomials.len().saturating_mul(exponents.len()) > MOST_MONOMIALS {
                return Ok(None);
            }
            monomials = exponents
                .iter()
                .flat_map(|&n| monomials.iter().map(move |mono| mono.with(var, n)))
                .collect();
        }
        let is_exponential = |p: &Poly| matches!(self.ring.atoms.meaning(p), Some(Meaning::Exp(_)));
        let lowered = f
            .den
            .iter()
            .filter(|factor| self.has(&factor.0, t))
            .map(|(p, n)| (p.clone(), n - u64::from(!is_exponential(p))));
        let den: Vec<(Poly, u64)> = lowered.filter(|factor| factor.1 > 0).collect();
        let node = |mono| {
            self.node(&Frac {
                num: Poly::monomial(mono),
                den: den.clone(),
                ..Frac::rational(1)
            })
        };
        monomials
            .into_iter()
            .map(node)
            .collect::<Try<_>>()
            .map(Some)
    }

    /// The ways in which `p` is of degree 1 or 2 in one varying atom, or in the cosine of a sine.
    fn quadratics(&mut self, p: &Poly, t: Id) -> Try<Vec<Quadratic>> {
        let varying: Vec<Var> = p
            .vars()
            .into_iter()
            .filter(|&var| self.varies(var, t))
            .collect();
        let [var] = varying[..] else {
            return Ok(Vec::new());
        };
        let [c, b, a] = [0, 1, 2].map(|power| self.ring.whole(&p.coefficient(var, power)));
        let (c, b, a, mut found) = (c?, b?, a?, Vec::new());
        if p.degree(var) == 2
            && b.is_zero()
            && matches!(self.ring.atoms[var].meaning, Meaning::Sin(_))
        {
            found.push(Quadratic {
                w: self.ring.atoms[var + 1].node,
                coefficients: [self.ring.add(&c, &a)?, b.clone(), a.neg()],
            });
        }
        found.extend((p.degree(var) <= 2).then(|| Quadratic {
            w: self.ring.atoms[var].node,
            coefficients: [c, b, a],
        }));
        Ok(found)
    }

    /// Whether `a` is nonnegative or else nonpositive, if it is one of them; and the root of its size.
    fn sign_and_root(&mut self, a: &Frac) -> Try<Option<(bool, Id)>> {
        let signs = self.signs(a)?;
        if !signs.is_one_sided() || a.is_zero() {
            return Ok(None);
        }
        let is_positive = signs.meets(Signs::POSITIVE);
        let size = self.node(&a.scaled(if is_positive { 1 } else { -1 }))?;
        Ok(Some((is_positive, self.graph.unary(Func::Sqrt, size))))
    }

    pub(super) fn discriminant(&self, [c, b, a]: [&Frac; 3]) -> Try<Frac> {
        self.ring
            .sub(&self.ring.mul(b, b)?, &self.ring.mul(a, c)?.scaled(4))
    }

    fn nodes(&mut self, [first, second, third]: &[Frac; 3]) -> Try<[Id; 3]> {
        Ok([self.node(first)?, self.node(second)?, self.node(third)?])
    }

    fn for_divisor(&mut self, p: &Poly, plain: &Plain) -> Try<Vec<Id>> {
        let node = self.poly_node(p)?;
        let mut found = vec![log_size(self.graph, node)];
        if let Some((sine, _)) = plain.wave.as_ref().filter(|_| {
            p.as_var()
                .is_some_and(|var| var != plain.var && plain.owns(var))
        }) {
            let other = self.ring.atoms[if p.as_var() == Some(*sine) {
                sine + 1
            } else {
                *sine
            }]
            .node;
            let sums = [1, -1].map(|sign| combination(self.graph, &[(1, &[]), (sign, &[other])]));
            found.extend(sums.map(|sum| log_size(self.graph, sum)));
        }
        for Quadratic { w, coefficients } in self.quadratics(p, plain.symbol)? {
            let (discriminant, [_, b, a]) = (
                self.discriminant(coefficients.each_ref())?,
                self.nodes(&coefficients)?,
            );
            let Some((has_zeros, root)) = self
                .sign_and_root(&discriminant)?
                .filter(|_| !coefficients[2].is_zero())
            else {
                continue;
            };
            let slope = combination(self.graph, &[(2, &[a, w]), (1, &[b])]);
            let factor = self.graph.add(slope, root);
            found.push(if has_zeros {
                log_size(self.graph, factor)
            } else {
                of_ratio(self.graph, Func::Atan, slope, root)
            });
        }
        // For a + b cos + c sin, the difference of two anomalies, which unlike each of them has no jump.
        if let Some((k, coefficients)) = self.single_harmonic(p, plain)? {
            let squares = coefficients
                .each_ref()
                .map(|part| self.ring.mul(part, part));
            let [aa, bb, cc] = squares;
            let excess = self.ring.sub(&aa?, &self.ring.add(&bb?, &cc?)?)?;
            let (direction, [a, b, c]) =
                (self.signs(&coefficients[0])?, self.nodes(&coefficients)?);
            let angle = self.graph.scale(plain.symbol, k);
            let [sin, cos] = [Func::Sin, Func::Cos].map(|f| self.graph.unary(f, angle));
            match self.sign_and_root(&excess)? {
                Some((true, root)) => {
                    let above = combination(self.graph, &[(1, &[b, sin]), (-1, &[c, cos])]);
                    let below = combination(
                        self.graph,
                        &[
                            (1, &[node]),
                            (if direction == Signs::NEGATIVE { -1 } else { 1 }, &[root]),
                        ],
                    );
                    found.push(of_ratio(self.graph, Func::Atan, above, below));
                }
                Some((false, root)) => {
                    let sum =
                        combination(self.graph, &[(1, &[b]), (1, &[a, cos]), (1, &[root, sin])]);
                    found.push(log_size(self.graph, sum));
                }
                None => {}
            }
        }
        Ok(found)
    }

    /// For a product `root` of square roots.
    fn for_radical(
        &mut self,
        root: &Poly,
        divisors: &BTreeSet<Poly>,
        plain: &Plain,
    ) -> Try<Vec<Id>> {
        let (radicand, radical, mut found) = (
            self.ring.times(root, root)?,
            self.poly_node(root)?,
            Vec::new(),
        );
        for Quadratic { w, coefficients } in self.quadratics(&radicand, plain.symbol)? {
            let (discriminant, [c, b, a]) = (
                self.discriminant(coefficients.each_ref())?,
                self.nodes(&coefficients)?,
            );
            let discriminant = self.node(&discriminant)?;
            let width = self.graph.unary(Func::Sqrt, discriminant);
            // The poles, with the one at infinity first: the radicand there, its polar form, and the distance from it.
            let mut poles = vec![(
                coefficients[2].clone(),
                combination(self.graph, &[(2, &[a, w]), (1, &[b])]),
                self.graph.constant(1),
            )];
            for divisor in divisors {
                let lines = self.quadratics(divisor, plain.symbol)?.into_iter();
                for line in lines
                    .filter(|line| line.w == w && line.coefficients[2].is_zero())
                    .collect::<Vec<_>>()
                {
                    let place = self.div(&line.coefficients[0].neg(), &line.coefficients[1])?;
                    let there = coefficients
                        .iter()
                        .rev()
                        .try_fold(Frac::rational(0), |sum, part| {
                            self.ring.add(&self.ring.mul(&sum, &place)?, part)
                        })?;
                    let place = self.node(&place)?;
                    let polar = combination(
                        self.graph,
                        &[
                            (2, &[a, w, place]),
                            (1, &[b, w]),
                            (1, &[b, place]),
                            (2, &[c]),
                        ],
                    );
                    poles.push((there, polar, self.graph.sub(w, place)));
                }
            }
            for (there, polar, distance) in poles {
                match self.sign_and_root(&there)? {
                    Some((true, size)) => {
                        let sum = combination(self.graph, &[(1, &[polar]), (2, &[size, radical])]);
                        found.push(log_size(self.graph, sum));
                    }
                    Some((false, _)) => {
                        let below = self.graph.mul(distance, width);
                        found.push(of_ratio(self.graph, Func::Asin, polar, below));
                    }
                    None => {}
                }
            }
        }
        // a + b cos(kt) is (a + b) (1 - m sin(kt/2)^2).
        if let Some((k, [a, b, c])) = self.single_harmonic(&radicand, plain)?
            && c.is_zero()
        {
            let sum = self.ring.add(&a, &b)?;
            let m = if sum.is_zero() {
                sum
            } else {
                self.div(&b.scaled(2), &sum)?
            };
            let (m, amplitude) = (self.node(&m)?, self.graph.scale(plain.symbol, k / 2u32));
            found.extend(
                [Special::EllipticF, Special::EllipticE]
                    .map(|f| self.graph.binary(Op::Special(f), amplitude, m)),
            );
        }
        Ok(found)
    }
}
