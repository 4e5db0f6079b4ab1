//! A series in each format.

use std::io::Write;

use crate::error::Result;
use crate::format::sheet::{Column, Format, Layout, Sheet};
use crate::prove::Series;
use crate::syntax::tree::{Expr, Limit};

impl Series {
    /// Writes the series: as text, the sum itself; in the other formats, the rows `power,coefficient`.
    pub fn write(&self, layout: &Layout, out: &mut dyn Write) -> Result<()> {
        if layout.format == Format::Text {
            writeln!(out, "{self}")?;
            return Ok(out.flush()?);
        }
        let mut record = vec![
            ("formula", self.formula.to_string().into()),
            ("variable", self.variable.clone().into()),
        ];
        if self.base.to_string() != self.variable || matches!(self.limit, Limit::Infinity(_)) {
            record.push(("at", self.limit.to_string().into()));
            record.push(("powers_of", self.base.to_string().into()));
        }
        record.extend((!self.conditions().is_empty()).then(|| ("where", self.conditions().into())));
        let sheet = Sheet::new(
            layout,
            vec![Column::word("power", 0), Column::word("coefficient", 0)],
            record,
        );
        sheet.write(
            out,
            self.terms.iter().map(Ok),
            |(power, coefficient), row| {
                match power.numer().to_i64().filter(|_| power.is_integer()) {
                    Some(whole) => row.count(whole),
                    None => row.math(&Expr::rational(power)),
                }
                row.math(coefficient);
            },
        )
    }
}
