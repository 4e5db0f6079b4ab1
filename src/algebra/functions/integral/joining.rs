//! Integrals over one range are linear: a sum of them is the integral of a sum, which may be known.

use std::collections::BTreeMap;

use super::lemma;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};

/// An atom that is an integral, with its body and its variable.
type Member = (Var, [Id; 2]);

impl Algebra<'_> {
    /// Whether `p` vanishes once its means, and its integrals between the same ends, are put under one sign.
    pub(in crate::algebra) fn by_joining(&mut self, p: &Poly) -> Try<bool> {
        let mut groups: BTreeMap<Option<[Id; 2]>, Vec<Member>> = BTreeMap::new();
        for atom in p.vars() {
            match self.graph[self.ring.atoms[atom].node] {
                Node::Mean { body, var } => {
                    groups.entry(None).or_default().push((atom, [body, var]))
                }
                Node::Integral { body, var, ends } => groups
                    .entry(Some(ends))
                    .or_default()
                    .push((atom, [body, var])),
                _ => {}
            }
        }
        if groups.values().all(|members| members.len() < 2) || !self.memo.joined.insert(p.clone()) {
            return Ok(false);
        }
        let (t, mut rest, mut sum) = (self.graph.fresh(), p.clone(), Frac::rational(0));
        let all: Vec<Var> = groups.values().flatten().map(|member| member.0).collect();
        let mut terms = p.collect(|var| all.contains(&var));
        for (ends, members) in groups {
            let mut integrand = self.graph.constant(0);
            for (atom, [body, var]) in members {
                let alone = Poly::power(atom, 1);
                let Some(coefficient) = terms.remove(&alone.terms()[0].0) else {
                    continue;
                };
                rest = rest.sub(&coefficient.mul(&alone, self.budget)?, self.budget)?;
                let (coefficient, body) = (
                    self.poly_node(&coefficient)?,
                    self.graph.substitute(body, &[(var, t)])?,
                );
                let term = self.graph.mul(coefficient, body);
                integrand = self.graph.add(integrand, term);
            }
            let whole = match ends {
                Some(ends) => self.graph.integral(integrand, t, ends)?,
                None => self.graph.mean(integrand, t)?,
            };
            let value = self.convert_defined(whole, lemma())?;
            sum = self.ring.add(&sum, &value)?;
        }
        let new = self.ring.add(&sum, &self.ring.whole(&rest)?)?;
        self.memo.joined.insert(new.num.clone());
        Ok((new.is_zero() || new.num != *p) && self.is_zero(&new)?)
    }
}
