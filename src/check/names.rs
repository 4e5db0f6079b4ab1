//! What the names in a formula say about the columns of a file.

use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::eval::formula::Formula;
use crate::paper::Paper;
use crate::syntax::tree::Kind;

/// A name of up to so many letters is an ordinary symbol, whatever another paper makes of it.
const SYMBOL_LETTERS: usize = 3;

/// For each component, the headings that its result may go by: those `chosen`, if any are.
pub(super) fn of_results(formula: &Formula, chosen: Option<&str>) -> Result<Vec<Vec<String>>> {
    let components = formula.components();
    if let [only] = &components[..] {
        return Ok(vec![chosen.map_or_else(
            || of_result(only),
            |column| vec![column.to_owned()],
        )]);
    }
    if let Some(chosen) = chosen {
        let columns: Vec<Vec<String>> = chosen
            .split(',')
            .map(|name| vec![name.trim().to_owned()])
            .collect();
        let error = || {
            Error::input(format!(
                "{formula} has {} components, and `{chosen}` does not name as many columns",
                components.len()
            ))
        };
        return if columns.len() == components.len() {
            Ok(columns)
        } else {
            Err(error().help("write their names with commas between"))
        };
    }
    let function = match &formula.tree.kind {
        Kind::Name(name) | Kind::Call(name, _) => Some(name),
        _ => None,
    };
    let headings = |(component, number): (&Formula, usize)| {
        let numbered = function.map(|function| format!("{function}_{number}"));
        of_result(component).into_iter().chain(numbered).collect()
    };
    Ok(components.iter().zip(1..).map(headings).collect())
}

fn of_result(formula: &Formula) -> Vec<String> {
    let mut names = vec![formula.to_string(), format!("({formula})")];
    if let Kind::Call(function, _) = &formula.tree.kind {
        names.push(function.clone());
    }
    names
}

/// Each name in the formula and in the definitions that it rests on, such as the unknown of a root.
pub(super) fn mentioned(formula: &Formula) -> Vec<String> {
    let (mut pending, mut names) = (vec![&formula.tree], FxHashSet::default());
    while let Some(expr) = pending.pop() {
        pending.extend(expr.children());
        if let Kind::Name(name) | Kind::Call(name, _) = &expr.kind
            && names.insert(name)
        {
            pending.extend(formula.definitions.get(name).map(|found| &found.tree.body));
        }
    }
    names.into_iter().cloned().collect()
}

/// Refuses a formula that is a lone symbol with the name of a shipped paper's function. It would be
/// read as an input, and stand for no more than its own column.
pub(super) fn refuse_foreign_function(formula: &Formula) -> Result<()> {
    let name = formula.to_string();
    if name.len() <= SYMBOL_LETTERS || formula.symbols() != [name.clone()] {
        return Ok(());
    }
    let defines = |paper: &&str| {
        let call = format!("{name}(");
        Paper::shipped(paper).is_ok_and(|paper| {
            paper
                .functions()
                .any(|function| function.0.starts_with(&call))
        })
    };
    Paper::shipped_names().find(defines).map_or(Ok(()), |paper| {
        let cause = format!("`{name}` is not a function of this paper, so there is nothing to compare the results with");
        Err(Error::input(cause).help(format!("add --paper {paper}, which defines it")))
    })
}
