//! Matches the headings of a file to the columns that are wanted.

use super::cells::Cells;
use super::number::{Notation, is_number, is_value};
use super::{RawRow, Reading, Visit, at_line};
use crate::error::{Error, Result};
use crate::syntax::lexer::symbol_name;

/// Headings that one message lists.
const LISTED_HEADINGS: usize = 12;
/// What pandas, R and people call a column of row numbers, in lower case.
const INDEX_NAMES: [&str; 4] = ["", "index", "unnamed:0", "#"];

/// The columns to read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    /// Columns that are found by their names.
    pub(crate) named: Vec<String>,
    /// The names that the result may go by, if one is wanted. It is read last.
    pub(crate) result: Option<Vec<String>>,
    /// If there are several results, those names for each.
    pub(crate) components: Vec<Vec<String>>,
    /// Whether the result is only to be found by name, and not as the one column left.
    pub(crate) chosen: bool,
    /// Symbols that were given a value, and so must not be columns of numbers, with those values.
    pub(crate) constants: Vec<(String, String)>,
    /// Names with a meaning of their own, which therefore do not stand for a symbol in another case.
    pub(crate) reserved: Vec<String>,
    /// The names of all columns, in place of a header.
    pub(crate) headings: Option<Vec<String>>,
    /// What finds the columns, where they may go by many names. `named` is then the fewest that will do.
    pub(crate) finder: Option<Finder>,
    /// The columns as `--columns` would usually name them, if they are not just those named.
    pub(crate) example: Option<&'static str>,
}

/// How many of some headings mean something, and the positions of the columns.
type Found = (usize, Result<Vec<usize>>);

/// Finds columns by what their headings mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finder {
    pub(crate) find: fn(&[String]) -> Found,
    /// Whether the last of those columns is a time, and so may hold dates.
    pub(crate) is_dated: bool,
    /// The keys that the parts of an array of JSON have, if its own key names a vector of that length.
    pub(crate) spread: fn(&str, usize) -> Option<Vec<String>>,
}

/// Where the wanted columns are, and what the choice assumes of the others.
pub(super) struct Selection {
    pub(super) headings: Vec<String>,
    /// The named columns, and last the result.
    pub(super) positions: Vec<usize>,
    named: usize,
    /// Columns that were not taken for the result because they hold text.
    labels: Vec<usize>,
    /// Columns that repeat a constant which is not a number, as `table` prints `sqrt(2)`.
    repeated: Vec<(usize, String)>,
    guesses: Vec<String>,
}

/// A heading as a name: in ASCII, and without spaces or a unit.
fn name_of(heading: &str) -> String {
    let bare = heading
        .trim()
        .trim_matches(['`', '$', '\''])
        .trim_start_matches('\\');
    let unitless = [" (", "\n(", "[", " /", "(deg)", "(degrees)", "(°)", "(rad)"]
        .into_iter()
        .find_map(|opening| symbol_name(bare.split_once(opening)?.0));
    symbol_name(bare)
        .or(unitless)
        .unwrap_or_else(|| bare.split_whitespace().collect())
}

fn names_of(headings: &[String]) -> Vec<String> {
    headings.iter().map(|heading| name_of(heading)).collect()
}

fn loosely(name: &str) -> String {
    name.to_lowercase().replace(['_', '-'], "")
}

pub(crate) fn list(headings: &[String], positions: impl IntoIterator<Item = usize>) -> String {
    let shown = positions.into_iter().take(LISTED_HEADINGS);
    let quoted = |position: usize| format!("`{:.30}`", headings[position].replace('\n', " "));
    shown.map(quoted).collect::<Vec<_>>().join(", ")
}

fn missing(name: &str, headings: &[String]) -> Error {
    let all = list(headings, 0..headings.len());
    Error::input(format!("there is no column `{name}` among {all}"))
}

fn unclear_result(headings: &[String], positions: impl IntoIterator<Item = usize>) -> Error {
    let candidates = list(headings, positions);
    Error::input(format!("the result could be any of {candidates}"))
        .help("choose one with --column")
}

/// The column called `name`: by its exact name, or else in another case if that heading `is_free`.
fn find(name: &str, names: &[String], is_free: impl Fn(&String) -> bool) -> Result<Option<usize>> {
    let (name, loose) = (name_of(name), loosely(&name_of(name)));
    let is_exact = names.contains(&name);
    let mut found = (0..names.len()).filter(|&position| match &names[position] {
        other if is_exact => *other == name,
        other => loosely(other) == loose && is_free(other),
    });
    match (found.next(), found.next()) {
        (position, None) => Ok(position),
        _ => Err(
            Error::input(format!("more than one column is called `{name}`"))
                .help("rename one, or name them all with --columns"),
        ),
    }
}

impl Wanted {
    fn is_symbol(&self, name: &String) -> bool {
        self.named.contains(name) || self.constants.iter().any(|constant| constant.0 == *name)
    }

    fn names_result(&self, name: &str) -> bool {
        let mut results = self.result.iter().flatten();
        results.any(|result| name_of(result) == name)
    }

    /// The column of a symbol. `E` stands for `e` only if `E` means nothing else, and no column
    /// such as `ecc` could be meant instead.
    fn find_symbol(&self, symbol: &str, names: &[String]) -> Result<Option<usize>> {
        let is_free = |name: &String| !self.is_symbol(name) && !self.names_result(name);
        let is_rival = |name: &String| {
            let is_word = name.chars().all(|c| c.is_alphabetic() || c == '_');
            is_word && name.starts_with(symbol) && loosely(name) != loosely(symbol) && is_free(name)
        };
        let has_rival = self.result.is_some() && names.iter().any(is_rival);
        find(symbol, names, |name| {
            !has_rival && is_free(name) && !self.reserved.contains(name)
        })
    }

    fn find_result(&self, name: &str, names: &[String]) -> Result<Option<usize>> {
        find(name, names, |other| !self.is_symbol(other))
    }

    /// How many of the wanted columns these headings name.
    pub(super) fn matches(&self, headings: &[String]) -> usize {
        if let Some(finder) = self.finder {
            return (finder.find)(headings).0;
        }
        let names = names_of(headings);
        let symbols = self.named.iter().map(|name| self.find_symbol(name, &names));
        let results = self.result.iter().flatten();
        symbols
            .chain(results.map(|name| self.find_result(name, &names)))
            .filter(|found| !matches!(found, Ok(None)))
            .count()
    }

    /// Whether these headings name all the columns that are found by name.
    pub(super) fn is_covered(&self, headings: &[String]) -> bool {
        if let Some(finder) = self.finder {
            return (finder.find)(headings).1.is_ok();
        }
        let names = names_of(headings);
        let is_found = |name: &String| !matches!(self.find_symbol(name, &names), Ok(None));
        !names.is_empty() && self.named.iter().all(is_found)
    }

    /// Chooses the wanted columns, given the cells of the first row.
    pub(super) fn select(&self, headings: Vec<String>, cells: &[&str]) -> Result<Selection> {
        let names = names_of(&headings);
        let mut selection = Selection {
            headings,
            positions: Vec::new(),
            named: self.named.len(),
            labels: Vec::new(),
            repeated: Vec::new(),
            guesses: Vec::new(),
        };
        if let Some(finder) = self.finder {
            selection.positions = (finder.find)(&selection.headings).1?;
            selection.named = selection.positions.len() - usize::from(finder.is_dated);
            let is_label = |position: usize| {
                names[position] == "digits"
                    || INDEX_NAMES.contains(&&names[position].to_lowercase()[..])
            };
            let unused: Vec<usize> = (0..names.len())
                .filter(|&position| !selection.uses(position) && !is_label(position))
                .collect();
            if !unused.is_empty() {
                let [used, unused] = [selection.positions.clone(), unused]
                    .map(|columns| list(&selection.headings, columns));
                selection
                    .guesses
                    .push(format!("the columns {used} were scored, and not {unused}"));
            }
            return Ok(selection);
        }
        for name in &self.named {
            let position = self
                .find_symbol(name, &names)?
                .filter(|position| !selection.positions.contains(position))
                .ok_or_else(|| self.missing_symbol(name, &selection.headings, &names))?;
            if names[position] != *name {
                let heading = list(&selection.headings, [position]);
                let guess = format!("the column {heading} was taken for `{name}`");
                selection.guesses.push(guess);
            }
            selection.positions.push(position);
        }
        let given_twice = |name: &str| {
            Error::input(format!("`{name}` is a column, and is also given a value"))
                .help(format!("leave out {name}=..."))
        };
        for (name, value) in &self.constants {
            match find(name, &names, |_| false)? {
                Some(_) if is_number(value) => return Err(given_twice(name)),
                Some(position) => selection.repeated.push((position, value.clone())),
                None => {}
            }
        }
        if !self.components.is_empty() {
            self.select_components(&names, cells, &mut selection)?;
        } else if let Some(result) = &self.result {
            self.select_result(result, &names, cells, &mut selection)?;
        }
        for (name, _) in &self.constants {
            let position = self.find_symbol(name, &names)?;
            if position.is_some_and(|position| !selection.uses(position)) {
                return Err(given_twice(name));
            }
        }
        Ok(selection)
    }

    fn missing_symbol(&self, name: &str, headings: &[String], names: &[String]) -> Error {
        let mut help = String::new();
        if let Some(other) = names.iter().find(|other| loosely(other) == loosely(name)) {
            help +=
                &format!("`{other}` could mean something else, so it is not taken for `{name}`; ");
        }
        if self.result.is_some() {
            help += &format!("if it is constant, add {name}=...; ");
        }
        missing(name, headings).help(help + "--columns names the columns afresh")
    }

    /// Adds a column for each of several results: by their names, or else all that are left, in order.
    fn select_components(
        &self,
        names: &[String],
        cells: &[&str],
        selection: &mut Selection,
    ) -> Result<()> {
        let is_left = |position: &usize| {
            !selection.uses(*position)
                && !INDEX_NAMES.contains(&&names[*position].to_lowercase()[..])
        };
        let left: Vec<usize> = (0..names.len()).filter(is_left).collect();
        let plain = |text: &str| text.replace([' ', '`', '"'], "");
        let column = |own: &Vec<String>| {
            let is_own = |position: &usize| {
                own.iter().any(|name| {
                    plain(name) == plain(&selection.headings[*position])
                        || *name == names[*position]
                })
            };
            let mut found = left.iter().copied().filter(is_own);
            found.next().filter(|_| found.next().is_none())
        };
        let named: Vec<Option<usize>> = self.components.iter().map(column).collect();
        let numeric: Vec<usize> = left
            .iter()
            .copied()
            .filter(|&position| cells.get(position).is_none_or(|cell| is_value(cell)))
            .collect();
        let distinct: std::collections::BTreeSet<usize> = named.iter().flatten().copied().collect();
        let is_in_order = numeric.len() == named.len()
            && named
                .iter()
                .zip(&numeric)
                .all(|(own, next)| own.is_none_or(|own| own == *next));
        if distinct.len() == named.len() {
            selection.positions.extend(named.into_iter().flatten());
        } else if is_in_order && !self.chosen {
            selection.guesses.push(format!(
                "the columns {} were taken for the components, in that order",
                list(&selection.headings, numeric.clone())
            ));
            selection.positions.extend(numeric);
        } else {
            let cause = format!(
                "the {} results were not told among {}",
                named.len(),
                list(&selection.headings, 0..names.len())
            );
            return Err(Error::input(cause)
                .help("name one column for each with --column a,b,c; none can be an input"));
        }
        Ok(())
    }

    /// Adds the column of the result, which is never that of an input.
    fn select_result(
        &self,
        result: &[String],
        names: &[String],
        cells: &[&str],
        selection: &mut Selection,
    ) -> Result<()> {
        for name in result {
            match self.find_result(name, names)? {
                Some(position) if !selection.uses(position) => {
                    selection.positions.push(position);
                    return Ok(());
                }
                Some(_) if self.chosen => {
                    let cause =
                        format!("the column `{name}` is an input, so it cannot also be the result");
                    return Err(Error::input(cause)
                        .help("give --column the column that your program computed"));
                }
                None if self.chosen => return Err(missing(name, &selection.headings)),
                _ => {}
            }
        }
        let is_index = |position: usize| INDEX_NAMES.contains(&&names[position].to_lowercase()[..]);
        let left =
            (0..names.len()).filter(|&position| !selection.uses(position) && !is_index(position));
        let is_text =
            |cell: &&str| !is_value(cell) && !cell.starts_with(|c: char| c.is_ascii_digit());
        let (mut labels, mut numeric): (Vec<usize>, Vec<usize>) =
            left.partition(|&position| cells.get(position).is_some_and(|cell| !is_value(cell)));
        // A lone cell such as `2x` is a faulty result, and is refused as one.
        if numeric.is_empty() && matches!(labels[..], [label] if !is_text(&cells[label])) {
            numeric = std::mem::take(&mut labels);
        }
        let position = match numeric[..] {
            [position] => position,
            [] => {
                let all = list(&selection.headings, 0..names.len());
                let error = Error::input(format!("no column is left for the result among {all}"));
                return Err(match labels.first() {
                    Some(&label) => error.help(format!(
                        "{} holds text, such as `{:.40}`",
                        list(&selection.headings, [label]),
                        cells[label].escape_debug().to_string()
                    )),
                    None => error,
                });
            }
            _ => return Err(unclear_result(&selection.headings, numeric)),
        };
        selection.positions.push(position);
        if !labels.is_empty() {
            let [taken, text] =
                [&numeric, &labels].map(|columns| list(&selection.headings, columns.clone()));
            let guess = format!("the column {taken} was taken for the result, and {text} for text");
            selection.guesses.push(guess);
            selection.labels = labels;
        }
        Ok(())
    }
}

impl Selection {
    /// The positions of the named columns.
    pub(super) fn inputs(&self) -> &[usize] {
        &self.positions[..self.named]
    }

    fn uses(&self, position: usize) -> bool {
        self.positions.contains(&position)
            || self.repeated.iter().any(|column| column.0 == position)
    }

    pub(super) fn wanted_headings(&self) -> impl Iterator<Item = &String> {
        self.positions
            .iter()
            .map(|&position| &self.headings[position])
    }

    pub(super) fn describe(&self, reading: &mut Reading) {
        reading.headings = self.wanted_headings().cloned().collect();
        reading.guesses.clone_from(&self.guesses);
    }

    /// Hands on the wanted cells of a row, if its other cells bear out the choice.
    #[inline]
    pub(super) fn hand_on<'a>(
        &self,
        line: u64,
        cell: impl Fn(usize) -> &'a str,
        notation: &mut Notation,
        reading: &Reading,
        visit: &mut Visit<'_>,
    ) -> Result<()> {
        if let Some(&label) = self.labels.iter().find(|&&label| is_number(cell(label))) {
            let candidates = [label].into_iter().chain(self.positions.last().copied());
            return Err(unclear_result(&self.headings, candidates).about(&format!("line {line}")));
        }
        for (position, value) in &self.repeated {
            let [found, given] =
                [cell(*position), value].map(|text| text.bytes().filter(|b| !b" `".contains(b)));
            if !found.eq(given) {
                let (name, found) = (name_of(&self.headings[*position]), cell(*position));
                let cause =
                    format!("`{name}` is `{found:.40}`, but is also given the value {value}");
                return Err(at_line(line, cause).help(format!("leave out {name}=...")));
            }
        }
        let cells: Cells<'_> = self
            .positions
            .iter()
            .map(|&position| cell(position))
            .collect();
        visit(RawRow {
            line,
            cells: &cells,
            headings: &reading.headings,
            notation,
        })
    }
}
