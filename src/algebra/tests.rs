//! What the unit tests of the algebra share.

use super::premises::{Givens, Premises, Warrant};
use super::{Algebra, Try};
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::graph::{Graph, Id};
use crate::limits::Work;

pub(super) fn warrant() -> Warrant {
    let mut graph = Graph::default();
    let x = graph.symbol("x");
    Givens::new(&graph, &Premises::domain_of(x))
        .node(x)
        .unwrap()
}

/// Runs `task` where the assumptions hold and the `given` expressions are defined. It gets their
/// nodes, and then those of the `others`.
pub(super) fn with<T, const N: usize>(
    assumptions: &str,
    given: &[&str],
    others: &[&str],
    task: impl Fn(&mut Algebra<'_>, [Id; N]) -> Try<T>,
) -> Try<T> {
    let definitions = Definitions::default();
    let mut lowering = Lowering::new(&definitions, Graph::default());
    let ids: Vec<Id> = given
        .iter()
        .chain(others)
        .map(|text| lowering.text(text))
        .collect();
    let premises = Premises::stated(
        lowering.conditions(assumptions).unwrap(),
        ids[..given.len()].to_vec(),
    );
    Algebra::run(
        &mut lowering.graph,
        &Work::default().budget(),
        &premises,
        |algebra| {
            algebra.study(&ids)?;
            task(algebra, ids.clone().try_into().unwrap())
        },
    )
}
