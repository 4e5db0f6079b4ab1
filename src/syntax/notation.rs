//! The LaTeX of the built-in functions that books do not write as calls.

use super::latex::Latex;
use super::print::Level;
use super::tree::{Expr, Kind};

/// The functions that end in a script or a bar, or reach to the right, so that a power needs brackets.
const OPEN_ENDED: &str = "sqrt cbrt diff subs mean transpose factorial double_factorial pow sum product limit if dot cross";
/// Those of which a factor beside them would seem to be a part.
const LOOSE: &str = "sum product limit if dot cross";

impl Latex {
    pub(super) fn ends_in_brackets(&self, name: &str) -> bool {
        self.own.contains(name) || OPEN_ENDED.split(' ').all(|open| open != name)
    }

    /// How tightly an expression binds as it is set.
    pub(super) fn level(&self, expr: &Expr) -> Level {
        match &expr.kind {
            Kind::Call(name, _)
                if LOOSE.split(' ').any(|loose| loose == name) && !self.own.contains(name) =>
            {
                Level::Negation
            }
            _ => expr.level(),
        }
    }

    /// A vector in a row, or a matrix.
    pub(super) fn matrix(&self, rows: &[Expr]) -> String {
        if !matches!(rows[0].kind, Kind::List(_)) {
            return format!("\\left[{}\\right]", self.list(rows));
        }
        let row = |row: &Expr| {
            let cells: Vec<String> = row.items().iter().map(|cell| self.expr(cell)).collect();
            cells.join(" & ")
        };
        let widest = rows.iter().map(|row| row.items().len()).max().unwrap_or(1);
        array(["[", "\\right]"], &"c".repeat(widest), rows.iter().map(row))
    }

    fn bound(&self, bound: &Expr) -> String {
        match bound.as_infinity() {
            Some(sign) => format!("{}\\infty", if sign < 0 { "-" } else { "" }),
            None => self.expr(bound),
        }
    }

    /// For a call that sets an operator around its first argument: what stands before that, and after.
    pub(super) fn operator(&self, name: &str, arguments: &[Expr]) -> Option<[String; 2]> {
        let before = match (name, arguments) {
            _ if self.own.contains(name) => return None,
            ("integral", [_, x, a, b]) => {
                let sign = format!("\\int_{{{}}}^{{{}}}", self.bound(a), self.bound(b));
                return Some([sign, format!("\\, d{}", self.expr(x))]);
            }
            ("sum" | "product", [_, n, a, b]) => {
                let sign = if name == "sum" { "sum" } else { "prod" };
                format!(
                    "\\{sign}_{{{} = {}}}^{{{}}}",
                    self.expr(n),
                    self.bound(a),
                    self.bound(b)
                )
            }
            ("limit", [_, x, a]) => format!("\\lim_{{{} \\to {}}}", self.expr(x), self.bound(a)),
            _ => return None,
        };
        Some([before, String::new()])
    }

    /// A call in the notation of the books, if it has one.
    pub(super) fn notation(&self, name: &str, arguments: &[Expr]) -> Option<String> {
        if let Some([before, after]) = self.operator(name, arguments) {
            let is_operator = matches!(&arguments[0].kind, Kind::Call(name, inner) if self.operator(name, inner).is_some());
            let inside = self.at_least(
                &arguments[0],
                if is_operator {
                    Level::Negation
                } else {
                    Level::Product
                },
            );
            return Some(format!("{before} {inside}{after}"));
        }
        let (plain, atom) = (
            |part| self.expr(part),
            |part| self.at_least(part, Level::Atom),
        );
        let of = |head: String, rest: &[Expr]| format!("{head}{}", self.arguments(rest));
        Some(match (name, arguments) {
            ("diff", [f, x]) => {
                format!("\\frac{{\\partial {}}}{{\\partial {}}}", atom(f), plain(x))
            }
            ("diff", [f, x, n]) => {
                let (f, x, n) = (atom(f), plain(x), plain(n));
                format!("\\frac{{\\partial^{{{n}}} {f}}}{{\\partial {{{x}}}^{{{n}}}}}")
            }
            ("subs", [f, pairs @ ..]) if pairs.len() % 2 == 0 => {
                let each = pairs
                    .chunks(2)
                    .map(|pair| format!("{} = {}", plain(&pair[0]), plain(&pair[1])));
                format!(
                    "\\left[{}\\right]_{{{}}}",
                    plain(f),
                    each.collect::<Vec<_>>().join(",\\ ")
                )
            }
            ("mean", [f, t]) => format!(
                "\\left\\langle {}\\right\\rangle_{{{}}}",
                plain(f),
                plain(t)
            ),
            ("if", [_, _, _]) => array(
                ["\\lbrace", "\\right."],
                "ll",
                self.cases(arguments).into_iter(),
            ),
            ("factorial", [n]) => format!("{}!", self.closed(n)),
            ("double_factorial", [n]) => format!("{}!!", self.closed(n)),
            ("pow", [a, b]) => format!("{}^{{{}}}", self.closed(a), plain(b)),
            ("transpose", [a]) => format!("{}^{{\\top}}", self.closed(a)),
            ("binomial", [n, k]) => format!("\\binom{{{}}}{{{}}}", plain(n), plain(k)),
            ("legendre", [n, x @ ..]) if x.len() == 1 => of(format!("P_{{{}}}", plain(n)), x),
            ("legendre", [n, m, x @ ..]) => of(format!("P_{{{},{}}}", plain(n), plain(m)), x),
            ("besselj", [n, x @ ..]) => of(format!("J_{{{}}}", plain(n)), x),
            ("besseli", [n, x @ ..]) => of(format!("I_{{{}}}", plain(n)), x),
            ("polygamma", [n, x @ ..]) => of(format!("\\psi^{{({})}}", plain(n)), x),
            ("ellipk", _) => of("\\mathrm{K}".to_owned(), arguments),
            ("ellipe", [_]) => of("\\mathrm{E}".to_owned(), arguments),
            ("ellipe" | "ellipf", [phi, m]) => {
                let letter = if name == "ellipe" { "E" } else { "F" };
                format!(
                    "\\mathrm{{{letter}}}\\left({} \\mid {}\\right)",
                    plain(phi),
                    plain(m)
                )
            }
            ("dot", [a, b]) => format!("{} \\cdot {}", atom(a), atom(b)),
            ("cross", [a, b]) => format!("{} \\times {}", atom(a), atom(b)),
            ("poisson", [a, b, q, p]) => {
                let (q, p) = (self.list(q.items()), self.list(p.items()));
                format!(
                    "\\left\\lbrace {}, {}\\right\\rbrace_{{{q};\\ {p}}}",
                    plain(a),
                    plain(b)
                )
            }
            _ => return None,
        })
    }

    /// The rows of an `if`, with those of any `if` that is its last branch.
    fn cases(&self, arguments: &[Expr]) -> Vec<String> {
        let first = format!(
            "{} & \\text{{if }} {}",
            self.expr(&arguments[1]),
            self.expr(&arguments[0])
        );
        let rest = match &arguments[2].kind {
            Kind::Call(name, inner) if name == "if" && inner.len() == 3 => {
                crate::limits::deeper(|| self.cases(inner))
            }
            _ => vec![format!(
                "{} & \\text{{otherwise}}",
                self.expr(&arguments[2])
            )],
        };
        [vec![first], rest].concat()
    }

    /// An expression that a mark may follow.
    fn closed(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Name(_) | Kind::List(_) => self.expr(expr),
            _ if super::latex::is_plain_number(expr) => self.expr(expr),
            _ => self.bracketed(expr),
        }
    }
}

fn array([open, close]: [&str; 2], columns: &str, rows: impl Iterator<Item = String>) -> String {
    let rows = rows.collect::<Vec<_>>().join(" \\cr ");
    format!("\\left{open}\\begin{{array}}{{{columns}}} {rows} \\end{{array}}{close}")
}
