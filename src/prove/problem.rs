//! One link of a claim, as nodes.

use rug::Rational;

use crate::algebra::premises::{Citation, Premises};
use crate::algebra::series::Approach;
use crate::error::Result;
use crate::graph::{Graph, Id};
use crate::syntax::tree::{Expr, Relation};

#[derive(Clone, Debug)]
pub(super) enum Question {
    Equal,
    Order(Relation),
    /// Whether the sides agree below this order. They and the premises are centred on the point.
    Series(Approach, Rational),
}

#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub(super) question: Question,
    pub(super) sides: [Id; 2],
    pub(super) premises: Premises,
    pub(super) citations: Vec<Citation>,
}

impl Problem {
    /// The same problem, with values for some symbols or names for some parts.
    pub(super) fn substituted(&self, graph: &mut Graph, pairs: &[(Id, Id)]) -> Result<Problem> {
        let mut new = self.clone();
        new.premises = self.premises.substituted(graph, pairs)?;
        let mut ids: Vec<&mut Id> = new.sides.iter_mut().collect();
        for citation in &mut new.citations {
            citation.region = citation.region.substituted(graph, pairs)?;
            ids.extend(citation.links.iter_mut().flat_map(|link| &mut link.0));
        }
        for id in ids {
            *id = graph.substitute(*id, pairs)?;
        }
        Ok(new)
    }
}

/// Text with the node that it stands for.
pub(super) type Labelled = (Expr, Id);
