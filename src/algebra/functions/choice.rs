//! The functions that jump: `if` and `floor`.

use rug::Rational;

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::sign::Signs;
use crate::algebra::split::Doubt;
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::Func;

/// A floor that takes up to so many values on the region is worth a case for each.
const MOST_VALUES: i32 = 5;

impl Algebra<'_> {
    /// The branch that is chosen throughout the region, or else an atom.
    pub(in crate::algebra) fn convert_choice(
        &mut self,
        id: Id,
        test: Id,
        branches: [Id; 2],
    ) -> Try<Frac> {
        let form = self.convert(test)?;
        let signs = self.signs(&form)?;
        let chosen = match signs {
            Signs::POSITIVE => branches[0],
            _ if !signs.meets(Signs::POSITIVE) || self.is_zero(&form)? => branches[1],
            _ => {
                return self
                    .warrant(id)
                    .and_then(|_| self.atom_form(id, Meaning::Opaque));
            }
        };
        if let Some(warrant) = self.givens.node(id) {
            self.givens.admit(self.graph, chosen, warrant);
        }
        self.convert(chosen)
    }

    /// The one value of the floor on the region, or else an atom within 1 of `u`.
    pub(super) fn floor(&mut self, u: &Frac) -> Try<Frac> {
        let constant = self
            .ring
            .split(u)?
            .into_iter()
            .find(|term| term.1.as_rational().is_some());
        if let Some(whole) = constant
            .map(|(multiplier, one)| Frac::rational((multiplier * one.scale).floor()))
            .filter(|whole| !whole.is_zero())
        {
            let rest = self.floor(&self.ring.sub(u, &whole)?)?;
            return self.ring.add(&rest, &whole);
        }
        let node = self.node(u)?;
        let range = self
            .image_along(node, &[])?
            .values()
            .and_then(|values| values.fractions());
        let range = range
            .map(|(lo, hi)| (lo.floor(), hi.floor()))
            .filter(|(lo, hi)| lo.clone() + MOST_VALUES >= *hi);
        if let Some((mut value, highest)) = range {
            loop {
                let room = self.ring.sub(&Frac::rational(value.clone() + 1), u)?;
                let signs = if value == highest {
                    Signs::POSITIVE
                } else {
                    self.signs(&room)?
                };
                if signs == Signs::POSITIVE {
                    return Ok(Frac::rational(value));
                } else if signs.meets(Signs::POSITIVE) {
                    let test = self.node(&room)?;
                    self.open.push(Doubt::Test(test));
                    break;
                }
                value += 1;
            }
        }
        let node = self.graph.unary(Func::Floor, node);
        if let Some(value) = self.graph.as_constant(node) {
            return Ok(Frac::rational(value));
        }
        let floor = self.atom_form(node, Meaning::Opaque)?;
        let part = self.ring.sub(u, &floor)?;
        self.assume(&part, Signs::positive(false), lemma())?;
        self.assume(
            &self.ring.sub(&Frac::rational(1), &part)?,
            Signs::POSITIVE,
            lemma(),
        )?;
        Ok(floor)
    }

    /// Whether `multiplier * key` is an even multiple of pi, by floors.
    pub(super) fn is_whole_turns(&self, multiplier: &Rational, key: &Frac) -> bool {
        let [(mono, _)] = key.num.terms() else {
            return false;
        };
        let is_floor = |var: usize| {
            matches!(
                self.graph[self.ring.atoms[var].node],
                Node::Unary(Func::Floor, _)
            )
        };
        let others: Vec<_> = mono.powers().filter(|power| !is_floor(power.0)).collect();
        let is_pi =
            matches!(others[..], [(var, 1)] if matches!(self.ring.atoms[var].meaning, Meaning::Pi));
        is_pi && key.den.is_empty() && (multiplier.clone() * &key.scale / 2u32).is_integer()
    }
}
