//! Matches the headings of a file to the columns that are wanted.

use crate::error::{Error, Result};
use crate::syntax::lexer::symbol_name;

/// The columns to read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    /// Columns that are found by their names.
    pub(crate) named: Vec<String>,
    /// The names that the result may go by, if one is wanted. It is read last.
    pub(crate) result: Option<Vec<String>>,
    /// Whether the result is only to be found by name, and not as the one column left.
    pub(crate) chosen: bool,
    /// Symbols that were given a value, and so must not be columns.
    pub(crate) constants: Vec<String>,
    /// The names of all columns, in place of a header.
    pub(crate) headings: Option<Vec<String>>,
}

/// A heading as a name: in ASCII, and without spaces or a unit.
fn name_of(heading: &str) -> String {
    let bare = heading
        .trim()
        .trim_matches(['`', '$', '\''])
        .trim_start_matches('\\');
    let unitless = [" (", " [", "[", " /"]
        .into_iter()
        .find_map(|opening| symbol_name(bare.split_once(opening)?.0));
    symbol_name(bare)
        .or(unitless)
        .unwrap_or_else(|| bare.split_whitespace().collect())
}

fn loosely(name: &str) -> String {
    name.to_lowercase().replace(['_', '-'], "")
}

impl Wanted {
    /// The column called `name`: by its exact name, or else in another case.
    fn find(&self, name: &str, names: &[String]) -> Result<Option<usize>> {
        let name = name_of(name);
        let all = |matches: &dyn Fn(&String) -> bool| {
            (0..names.len())
                .filter(|&index| matches(&names[index]))
                .collect::<Vec<_>>()
        };
        let mut found = all(&|other| *other == name);
        if found.is_empty() {
            found = all(&|other| {
                loosely(other) == loosely(&name)
                    && !self.named.contains(other)
                    && !self.constants.contains(other)
            });
        }
        match found[..] {
            [_, _, ..] => Err(
                Error::input(format!("more than one column is called `{name}`"))
                    .help("rename one, or name them all with --columns"),
            ),
            _ => Ok(found.first().copied()),
        }
    }

    /// How many of the wanted columns these headings name.
    pub(super) fn matches(&self, headings: &[String]) -> usize {
        let names: Vec<String> = headings.iter().map(|heading| name_of(heading)).collect();
        self.named
            .iter()
            .chain(self.result.iter().flatten())
            .filter(|name| !matches!(self.find(name, &names), Ok(None)))
            .count()
    }

    /// Whether these headings name all the columns that are found by name.
    pub(super) fn is_covered(&self, headings: &[String]) -> bool {
        let names: Vec<String> = headings.iter().map(|heading| name_of(heading)).collect();
        !names.is_empty()
            && self
                .named
                .iter()
                .all(|name| !matches!(self.find(name, &names), Ok(None)))
    }

    /// The position of each wanted column.
    pub(super) fn select(&self, headings: &[String]) -> Result<Vec<usize>> {
        let names: Vec<String> = headings.iter().map(|heading| name_of(heading)).collect();
        let list = |indices: &mut dyn Iterator<Item = usize>| {
            indices
                .take(12)
                .map(|index| format!("`{:.30}`", headings[index]))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let missing = |name: &str| {
            Error::input(format!(
                "there is no column `{name}` among {}",
                list(&mut (0..names.len()))
            ))
        };
        let mut positions = Vec::new();
        for name in &self.named {
            let constant = if self.result.is_some() {
                format!("if it is constant, add {name}=...; ")
            } else {
                String::new()
            };
            let absent =
                || missing(name).help(format!("{constant}--columns names the columns afresh"));
            let position = self
                .find(name, &names)?
                .filter(|position| !positions.contains(position));
            positions.push(position.ok_or_else(absent)?);
        }
        if let Some(name) = self
            .constants
            .iter()
            .find(|name| !matches!(self.find(name, &names), Ok(None)))
        {
            return Err(
                Error::input(format!("`{name}` is a column, and is also given a value"))
                    .help(format!("leave out {name}=...")),
            );
        }
        let Some(result) = &self.result else {
            return Ok(positions);
        };
        let named = result
            .iter()
            .map(|name| self.find(name, &names))
            .collect::<Result<Vec<_>>>()?;
        let is_index =
            |name: &str| ["", "index", "unnamed:0", "#"].contains(&&name.to_lowercase()[..]);
        let mut left: Vec<usize> = (0..names.len())
            .filter(|index| !positions.contains(index) && !is_index(&names[*index]))
            .collect();
        if let Some(position) = named
            .into_iter()
            .flatten()
            .find(|position| self.chosen || !positions.contains(position))
        {
            left = vec![position];
        } else if self.chosen {
            return Err(missing(&result[0]));
        }
        match left[..] {
            [position] => Ok([positions, vec![position]].concat()),
            [] => Err(Error::input(format!(
                "no column is left for the result among {}",
                list(&mut (0..names.len()))
            ))),
            _ => Err(Error::input(format!(
                "the result could be any of {}",
                list(&mut left.into_iter())
            ))
            .help("choose one with --column")),
        }
    }
}
