//! Chooses the columns of an ephemeris or of a conversion, by their headings.

use super::headings::{Heading, OWN, Role};
use super::units::words;
use crate::check::read::{Finder, list};
use crate::error::{Error, Result};
use crate::orbit::state::{Cartesian, Elements};

struct Candidates<'a> {
    texts: &'a [String],
    headings: Vec<Option<Heading>>,
}

impl<'a> Candidates<'a> {
    fn new(texts: &'a [String]) -> Candidates<'a> {
        Candidates {
            texts,
            headings: texts.iter().map(|text| Heading::read(text)).collect(),
        }
    }

    /// How many headings are understood whole.
    fn understood(&self) -> usize {
        self.headings
            .iter()
            .flatten()
            .filter(|heading| heading.unknown.is_empty())
            .count()
    }

    /// The column that `rank` accepts and puts lowest, among those that leave the fewest words unknown.
    fn best(&self, rank: impl Fn(&Heading) -> Option<u8>) -> Result<Option<usize>> {
        let ranked = self
            .headings
            .iter()
            .zip(0..)
            .filter_map(|(heading, position)| {
                let heading = heading.as_ref()?;
                let text = self.texts[position].split([' ', '_']).next().unwrap_or("");
                Some((
                    (
                        heading.unknown.len(),
                        rank(heading)?,
                        [
                            !OWN.contains(&self.texts[position].trim()),
                            !OWN.contains(&text),
                            text.len() > 2,
                        ],
                    ),
                    position,
                ))
            });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        let is_time = |position: usize| {
            self.headings[position]
                .as_ref()
                .is_some_and(|heading| matches!(heading.role, Role::Time { .. }))
        };
        match ranked[..] {
            [first, second, ..]
                if first.0 == second.0
                    && (!is_time(first.1) || self.texts[first.1] == self.texts[second.1]) =>
            {
                let cause = format!(
                    "more than one column holds the same: {}",
                    list(self.texts, [first.1, second.1])
                );
                Err(Error::input(cause).help("keep one, or name them all with --columns"))
            }
            _ => Ok(ranked.first().map(|best| best.1)),
        }
    }

    fn all(
        &self,
        roles: impl Iterator<Item = Role>,
        rank: impl Fn(&Heading) -> Option<u8>,
    ) -> Result<Vec<Option<usize>>> {
        roles
            .map(|role| self.best(|heading| rank(heading).filter(|_| heading.role == role)))
            .collect()
    }

    fn lacking(&self, what: &str, help: &str) -> Error {
        Error::input(format!(
            "there is no column {what} among {}",
            list(self.texts, 0..self.texts.len())
        ))
        .help(help)
    }

    /// The positions of a state, or of a position alone, or of elements; and then that of the time.
    fn ephemeris(&self) -> Result<Vec<usize>> {
        const HELP: &str = "an ephemeris has a time, and x, y, z with or without vx, vy, vz, or else a, e, i, raan, argp, M; --columns names the columns afresh";
        let osculating = |heading: &Heading| (heading.is_mean != Some(true)).then_some(0);
        let (mut found, mut names) = (
            self.all((0..6).map(Role::State), osculating)?,
            Cartesian::NAMES,
        );
        if found[..3].iter().all(Option::is_none) {
            let mut elements = self.all(
                (0..6).map(Role::Element).chain([Role::TrueAnomaly]),
                osculating,
            )?;
            elements[5] = elements[5].or(elements[6]);
            if elements[..2].iter().all(Option::is_some) {
                (found, names) = (elements[..6].into(), Elements::NAMES);
            }
        } else if found[3..].iter().all(Option::is_none)
            && self
                .texts
                .iter()
                .filter(|text| text.starts_with(['v', 'V']))
                .count()
                < 3
        {
            // Three columns that start with a v are a velocity under another name, and must not be passed over.
            found.truncate(3);
        }
        let rank = |heading: &Heading| {
            if let Role::Time { rank, .. } = heading.role {
                Some(rank)
            } else {
                None
            }
        };
        let time = self
            .best(rank)?
            .ok_or_else(|| self.lacking("of times, such as `t` or `epoch`,", HELP));
        let named = |(position, name): (Option<usize>, &str)| {
            position.ok_or_else(|| self.lacking(&format!("`{name}`"), HELP))
        };
        found
            .into_iter()
            .zip(names)
            .map(named)
            .chain([time])
            .collect()
    }

    /// The positions of the mean elements, and then of the osculating ones. One set may be unmarked.
    fn conversion(&self) -> Result<Vec<usize>> {
        const HELP: &str = "a conversion has the columns mean_a, mean_e, mean_i, mean_raan, mean_argp, mean_M, and the same with osc_";
        let is_marked = |is_mean| {
            self.headings
                .iter()
                .flatten()
                .any(|heading| heading.is_mean == Some(is_mean))
        };
        let mut positions = Vec::new();
        for (is_mean, prefix) in [(true, "mean"), (false, "osc")] {
            let mark = (is_marked(is_mean) || !is_marked(!is_mean)).then_some(is_mean);
            let found = self.all((0..6).map(Role::Element), |heading| {
                (heading.is_mean == mark).then_some(0)
            })?;
            for (position, name) in found.into_iter().zip(Elements::NAMES) {
                positions.push(
                    position.ok_or_else(|| self.lacking(&format!("`{prefix}_{name}`"), HELP))?,
                );
            }
        }
        Ok(positions)
    }
}

/// The keys for the parts of `"position": [x, y, z]` and its like. The rest of the key stays with each.
fn spread(key: &str, length: usize) -> Option<Vec<String>> {
    let words = words(key);
    let (first, rest) = words.split_first()?;
    let names: &[&str] = match (&first[..], length) {
        ("r" | "pos" | "position" | "positions", 3) => &["x", "y", "z"],
        ("v" | "vel" | "velocity" | "velocities", 3) => &["vx", "vy", "vz"],
        ("state" | "states", 6) if rest.is_empty() => &["x", "y", "z", "vx", "vy", "vz"],
        _ => return None,
    };
    Some(
        names
            .iter()
            .map(|name| format!("{name} {}", rest.join(" ")).trim().to_owned())
            .collect(),
    )
}

pub(super) const EPHEMERIS: Finder = Finder {
    find: |texts| {
        let columns = Candidates::new(texts);
        (columns.understood(), columns.ephemeris())
    },
    is_dated: true,
    spread,
};

pub(super) const CONVERSION: Finder = Finder {
    find: |texts| {
        let columns = Candidates::new(texts);
        (columns.understood(), columns.conversion())
    },
    is_dated: false,
    spread: |_, _| None,
};
