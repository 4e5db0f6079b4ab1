//! Replaces each mean or integral that has a closed form, or a form without its root, by that: it is far quicker.

use rustc_hash::FxHashMap;

use crate::algebra::Algebra;
use crate::algebra::premises::Premises;
use crate::error::Result;
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, deeper};
use crate::number::function::Op;

/// Ticks for the closed forms of one expression, which it can do without.
pub(crate) const CLOSING_TICKS: u64 = 300_000_000;

/// An expression with the same value and domain as `id`.
pub(crate) fn with_closed_means(graph: &mut Graph, id: Id, budget: &Budget) -> Id {
    let closed = budget.portion(CLOSING_TICKS, || {
        close(graph, id, budget, &mut FxHashMap::default())
    });
    closed.unwrap_or(id)
}

fn close(graph: &mut Graph, id: Id, budget: &Budget, done: &mut FxHashMap<Id, Id>) -> Result<Id> {
    if !graph.has_binder(id) {
        return Ok(id);
    }
    if let Some(&known) = done.get(&id) {
        return Ok(known);
    }
    let closed = if matches!(graph[id], Node::Mean { .. } | Node::Integral { .. }) {
        Algebra::run(graph, budget, &Premises::domain_of(id), |algebra| {
            algebra.study(&[id])?;
            algebra.convert(id).and_then(|form| algebra.node(&form))
        })
        .ok()
    } else {
        None
    };
    let has = |node, kind: fn(&Node) -> bool| {
        graph
            .below(&[node], |_| false)
            .into_iter()
            .any(|part| kind(&graph[part]))
    };
    let [mean, root]: [fn(&Node) -> bool; 2] = [
        |node| matches!(node, Node::Mean { .. } | Node::Integral { .. }),
        |node| matches!(node, Node::Root { .. }),
    ];
    let new = match closed
        .filter(|&closed| !has(closed, mean) || (has(id, root) && !has(closed, root)))
    {
        // The mean stays, to say where the closed form holds.
        Some(closed) => graph.binary(Op::Given, closed, id),
        None => {
            deeper(|| graph.rebuild(id, &mut |graph, child| close(graph, child, budget, done)))?
        }
    };
    done.insert(id, new);
    Ok(new)
}
