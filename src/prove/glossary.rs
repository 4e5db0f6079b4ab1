//! What a document may show of a claim besides its sides: the names that the paper gives, and the
//! operations that the claim applies.

use std::collections::BTreeMap;

use super::problem::Labelled;
use crate::error::Result;
use crate::graph::Id;
use crate::graph::definitions::Definitions;
use crate::limits::deeper;
use crate::syntax::tree::{Expr, Kind};

/// The names of one claim, and the operations of one side, that are looked at.
const MOST_NAMES: usize = 40;
const MOST_OPERATIONS: usize = 16;

pub(super) type Lower<'a> = dyn FnMut(&Expr) -> Result<Id> + 'a;

/// An abbreviation, or a function at its own parameters.
#[derive(Clone, Debug)]
pub(super) struct Named {
    pub(super) label: Expr,
    pub(super) node: Id,
    /// The positions of the definitions that it names.
    pub(super) uses: Vec<usize>,
}

/// A call, derivative, substitution or mean that a side holds.
#[derive(Clone, Debug)]
pub(super) struct Operation {
    pub(super) value: Labelled,
    /// For a derivative, its variable and the positions of the definitions that its function names.
    pub(super) derivative: Option<(Labelled, Vec<usize>)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    pub(super) text: String,
    pub(super) uses: Vec<usize>,
    /// Innermost first.
    pub(super) operations: Vec<Operation>,
}

#[derive(Debug, Default)]
pub(super) struct Glossary {
    /// By the positions of their definitions.
    pub(super) names: BTreeMap<usize, Named>,
    /// The claim's own, and then the last of each claim that it cites.
    pub(super) sides: Vec<Side>,
}

impl Glossary {
    /// `sees_abbreviations` is false for a claim from outside the paper.
    pub(super) fn new<'e>(
        sides: impl Iterator<Item = &'e Expr>,
        definitions: &Definitions,
        sees_abbreviations: bool,
        lower: &mut Lower<'_>,
    ) -> Glossary {
        let mut glossary = Glossary::default();
        for expr in sides {
            let mut side = Side {
                text: expr.to_string(),
                uses: definitions.used([expr], &[]),
                operations: Vec::new(),
            };
            operations(expr, definitions, lower, &mut side.operations);
            glossary.sides.push(side);
        }
        let mut pending: Vec<usize> = glossary
            .sides
            .iter()
            .flat_map(|side| &side.uses)
            .copied()
            .collect();
        while let Some(position) = pending
            .pop()
            .filter(|_| sees_abbreviations && glossary.names.len() < MOST_NAMES)
        {
            let definition = &definitions.all[position].tree;
            let parameters = definition.parameters.as_deref();
            let label = definition.head();
            if !glossary.names.contains_key(&position)
                && let Ok(node) = lower(&label)
            {
                let uses = definitions.used([&definition.body], parameters.unwrap_or_default());
                pending.extend(&uses);
                glossary.names.insert(position, Named { label, node, uses });
            }
        }
        glossary
    }
}

/// Adds the operations in `expr`. What stands under a mean or a root has no value of its own.
fn operations(
    expr: &Expr,
    definitions: &Definitions,
    lower: &mut Lower<'_>,
    found: &mut Vec<Operation>,
) {
    let call = if let Kind::Call(name, arguments) = &expr.kind {
        Some((&name[..], arguments))
    } else {
        None
    };
    if !call.is_some_and(|call| definitions.is_scope(call.0)) {
        for child in expr.children() {
            deeper(|| operations(child, definitions, lower, found));
        }
    }
    let Some((name, arguments)) = call.filter(|_| found.len() < MOST_OPERATIONS) else {
        return;
    };
    let is_shown = match definitions
        .get(name)
        .and_then(|parsed| parsed.tree.parameters.as_ref())
    {
        // At its own parameters, a function is its definition.
        Some(parameters) => !arguments
            .iter()
            .map(Expr::as_name)
            .eq(parameters.iter().map(|name| Some(&name[..]))),
        None => !definitions.is_plain(name),
    };
    if is_shown
        && let Ok(node) = lower(expr)
        && found.iter().all(|earlier| earlier.value.1 != node)
    {
        let variable = arguments
            .get(1)
            .filter(|_| name == "diff" && arguments.len() == 2)
            .and_then(|x| Some((x.clone(), lower(x).ok()?)));
        let derivative =
            variable.map(|variable| (variable, definitions.used([&arguments[0]], &[])));
        found.push(Operation {
            value: (expr.clone(), node),
            derivative,
        });
    }
}
