//! A series in each format.

use std::io::Write;

use crate::error::Result;
use crate::format::sheet::{Column, Format, Layout, Sheet};
use crate::prove::Series;
use crate::syntax::tree::{Expr, Limit};

impl Series {
    /// Writes the series: as text, the sum itself; in the other formats, the rows `power,coefficient`.
    pub fn write(&self, layout: &Layout, out: &mut dyn Write) -> Result<()> {
        Series::write_all(std::slice::from_ref(self), layout, out)
    }

    /// Writes the series of the components of a vector: as text, one on each line; in the other formats,
    /// with a first column that counts them from 1.
    ///
    /// ```
    /// use apsidal::{Format, Paper, Series};
    /// let parts = Paper::lara().formula("[cos(x), sin(x)]")?.components();
    /// let all = [parts[0].series("x", 1, &[])?, parts[1].series("x", 1, &[])?];
    /// let mut text = Vec::new();
    /// Series::write_all(&all, &Format::Text.into(), &mut text)?;
    /// assert_eq!(text, b"1 + O(x^2)\nx + O(x^2)\n");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn write_all(all: &[Series], layout: &Layout, out: &mut dyn Write) -> Result<()> {
        let (Some(first), false) = (all.first(), layout.format == Format::Text) else {
            all.iter()
                .try_for_each(|series| writeln!(out, "{series}"))?;
            return Ok(out.flush()?);
        };
        let is_vector = all.len() > 1;
        let each = |text: fn(&Series) -> String| {
            if is_vector {
                all.iter().map(text).collect()
            } else {
                text(first).into()
            }
        };
        let mut record = vec![
            ("formula", each(|series| series.formula.to_string())),
            ("variable", first.variable.clone().into()),
        ];
        if all
            .iter()
            .any(|series| series.base.to_string() != series.variable)
            || matches!(first.limit, Limit::Infinity(_))
        {
            record.push(("at", first.limit.to_string().into()));
            record.push(("powers_of", each(|series| series.base.to_string())));
        }
        let conditions: Vec<String> = all.iter().flat_map(Series::conditions).cloned().collect();
        record.extend((!conditions.is_empty()).then(|| ("where", conditions.into())));
        let columns = ["component", "power", "coefficient"][usize::from(!is_vector)..].iter();
        let sheet = Sheet::new(
            layout,
            columns.map(|name| Column::word(name, 0)).collect(),
            record,
        );
        let terms = all
            .iter()
            .zip(1i64..)
            .flat_map(|(series, number)| series.terms.iter().map(move |term| Ok((number, term))));
        sheet.write(out, terms, |(number, (power, coefficient)), row| {
            if is_vector {
                row.count(number);
            }
            match power.numer().to_i64().filter(|_| power.is_integer()) {
                Some(whole) => row.count(whole),
                None => row.math(&Expr::rational(power)),
            }
            row.math(coefficient);
        })
    }
}
