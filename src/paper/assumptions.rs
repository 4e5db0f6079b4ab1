//! What a claim assumes: the paper's assumptions, which all its claims share, and then its own.

use std::slice::Iter;
use std::sync::Arc;

use crate::error::{Place, Result};
use crate::graph::definitions::Definitions;
use crate::syntax::parser;
use crate::syntax::tree::{Chain, Parsed};

/// The inequalities of one entry of `assume`.
pub(crate) type Assumption = Parsed<Vec<Chain>>;

#[derive(Clone, Debug)]
pub(crate) struct Assumptions {
    pub(crate) shared: Arc<[Assumption]>,
    pub(crate) own: Vec<Assumption>,
}

impl<'a> IntoIterator for &'a Assumptions {
    type Item = &'a Assumption;
    type IntoIter = std::iter::Chain<Iter<'a, Assumption>, Iter<'a, Assumption>>;

    fn into_iter(self) -> Self::IntoIter {
        self.shared.iter().chain(&self.own)
    }
}

/// Parses an entry. A file may have millions, so the room that the parser left to grow is given back.
pub(super) fn read(place: Place) -> Result<Assumption> {
    let mut parsed = parser::assumptions(place)?;
    parsed.tree.shrink_to_fit();
    parsed
        .tree
        .iter_mut()
        .for_each(|chain| chain.sides.shrink_to_fit());
    Ok(parsed)
}

pub(crate) fn chains(assumptions: &[Assumption]) -> impl Iterator<Item = &Chain> {
    assumptions.iter().flat_map(|parsed| &parsed.tree)
}

/// Checks that each call is of a known function, with the right arguments.
pub(super) fn check(assumptions: &[Assumption], definitions: &Definitions) -> Result<()> {
    assumptions.iter().try_for_each(|Parsed { tree, place }| {
        tree.iter()
            .flat_map(|chain| &chain.sides)
            .try_for_each(|side| definitions.check(side, place))
    })
}
