//! The atoms: the quantities that normal forms treat as variables.
//!
//! Each stands for one node, and is made of earlier atoms alone. A cosine comes right after its sine.

use rustc_hash::FxHashMap;

use super::frac::Frac;
use super::poly::{Poly, Var};
use crate::graph::{Graph, Id};
use crate::number::function::Inverse;
use crate::number::special::Special;

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Symbol,
    Pi,
    /// The nonnegative root, of this index, of a polynomial that is nonnegative.
    Radical(Poly, u32),
    Abs(Poly),
    Sin(Frac),
    Cos(Frac),
    Exp(Frac),
    /// The logarithm of the absolute value.
    Log(Poly),
    Inverse(Inverse, Frac),
    Atan2(Frac, Frac),
    /// A special function, with its parameter and its argument.
    Special(Special, Frac, Frac),
    /// Known by its node alone.
    Opaque,
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub(super) meaning: Meaning,
    pub(super) node: Id,
    pub(super) constant: bool,
    /// The atom to this power is this polynomial.
    pub(super) relation: Option<(u32, Poly)>,
}

#[derive(Debug, Default)]
pub(super) struct Atoms {
    all: Vec<Atom>,
    by_node: FxHashMap<Id, Var>,
}

impl std::ops::Deref for Atoms {
    type Target = [Atom];

    fn deref(&self) -> &[Atom] {
        &self.all
    }
}

impl Atoms {
    pub(super) fn find(&self, node: Id) -> Option<Var> {
        self.by_node.get(&node).copied()
    }

    /// Adds the atom for a node that has none.
    pub(super) fn push(
        &mut self,
        graph: &Graph,
        node: Id,
        meaning: Meaning,
        relation: Option<(u32, Poly)>,
    ) -> Var {
        let var = self.all.len();
        debug_assert!(
            relation
                .iter()
                .all(|relation| relation.1.degrees().len() <= var)
        );
        self.by_node.insert(node, var);
        self.all.push(Atom {
            meaning,
            node,
            constant: graph.free(node).is_empty(),
            relation,
        });
        var
    }

    /// Whether `p` has no symbols in it.
    pub(super) fn is_constant(&self, p: &Poly) -> bool {
        p.vars().into_iter().all(|var| self[var].constant)
    }

    /// What `p` means, if it is just one atom.
    pub(super) fn meaning(&self, p: &Poly) -> Option<Meaning> {
        p.as_var().map(|var| self[var].meaning.clone())
    }

    /// If `p` is a root or an absolute value, what is inside it. The two have the same zeros.
    pub(super) fn inside(&self, p: &Poly) -> Option<Poly> {
        match self.meaning(p)? {
            Meaning::Radical(inside, _) | Meaning::Abs(inside) => Some(inside),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn atoms_are_found_by_their_nodes_and_know_what_they_are() {
        let (mut graph, mut atoms) = (Graph::default(), Atoms::default());
        let (pi, x) = (graph.pi(), graph.symbol("x"));
        let size = graph.unary(crate::number::function::Func::Abs, x);
        let constant = Poly::power(atoms.push(&graph, pi, Meaning::Pi, None), 1);
        let symbol = Poly::power(atoms.push(&graph, x, Meaning::Symbol, None), 1);
        assert_eq!((atoms.find(x), atoms.find(size)), (Some(1), None));
        let size = Poly::power(
            atoms.push(&graph, size, Meaning::Abs(symbol.clone()), None),
            1,
        );
        assert!(atoms.is_constant(&constant) && !atoms.is_constant(&size));
        assert_eq!(
            (atoms.inside(&size), atoms.inside(&symbol)),
            (Some(symbol), None)
        );
    }
}
