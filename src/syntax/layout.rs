//! Cuts a formula into pieces of LaTeX that each fit on a line, and estimates their widths.

use super::latex::{Latex, is_plain_number, number, relation};
use super::parser;
use super::print::Level;
use super::tree::{Chain, Demand, Ending, Expr, Kind, Link, Remainder, Statement};
use crate::error::Place;
use crate::limits::deeper;
use crate::number::function::Typeset;

/// The width in ems past which a piece is opened, so that a line can break inside it.
const WIDEST_PIECE: f64 = 30.0;
/// The size of a subscript or an exponent.
const SCRIPT: f64 = 0.72;

/// The sides of a formula, each with the relation before it, in pieces between which a line may break.
pub(crate) type Rows = Vec<Vec<String>>;

/// About how many ems `latex` takes in a display. The figures are those of Computer Modern, rounded up.
pub(crate) fn width(latex: &str) -> f64 {
    let (mut rest, mut total) = (latex, 0.0);
    while !rest.is_empty() {
        total += next_width(&mut rest);
    }
    total
}

/// The width of the token or group at the start of `rest`, which is then passed over.
fn next_width(rest: &mut &str) -> f64 {
    let mut characters = rest.chars();
    let Some(first) = characters.next() else {
        return 0.0;
    };
    *rest = characters.as_str();
    match first {
        '{' => {
            let mut total = 0.0;
            while !rest.is_empty() && !rest.starts_with('}') {
                total += deeper(|| next_width(rest));
            }
            *rest = rest.strip_prefix('}').unwrap_or(rest);
            total
        }
        '^' | '_' => SCRIPT * next_width(rest) + 0.05,
        '\\' => {
            let length = rest
                .find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(rest.len());
            let (command, after) = rest.split_at(length);
            *rest = after;
            match command {
                "frac" => next_width(rest).max(next_width(rest)) + 0.25,
                "binom" => next_width(rest).max(next_width(rest)) + 1.5,
                "begin" => array_width(rest),
                "int" | "sum" | "prod" | "lim" => 1.5,
                "" | "mathrm" | "mathcal" | "mathtt" | "text" => 0.0,
                "left" | "right" | "Bigl" | "Bigr" | "Big" => 0.45,
                "sqrt" | "quad" => 1.0,
                "le" | "ge" | "approx" | "times" | "to" => 1.4,
                _ if ["sin", "cos", "tan", "log", "exp"]
                    .iter()
                    .any(|word| command.contains(word)) =>
                {
                    0.5 * length as f64 + 0.2
                }
                _ => 0.7,
            }
        }
        ' ' | '}' => 0.0,
        '+' | '-' => 1.23,
        '=' | '<' | '>' => 1.34,
        '(' | ')' | '[' | ']' | ',' | '.' => 0.42,
        '0'..='9' => 0.5,
        'A'..='Z' | 'm' | 'w' => 0.85,
        _ => 0.56,
    }
}

/// The width of the widest row of the array that `rest` is in, which is then passed over.
fn array_width(rest: &mut &str) -> f64 {
    // Its name, and its columns, which are an em apart.
    let (_, columns) = (next_width(rest), next_width(rest));
    let (mut widest, mut row) = (0.0f64, 0.0);
    while !rest.is_empty() && !rest.starts_with("\\end") {
        if rest.starts_with("\\cr") {
            row = 0.0;
        }
        row += deeper(|| next_width(rest));
        widest = widest.max(row);
    }
    *rest = rest.strip_prefix("\\end{array}").unwrap_or(rest);
    widest + 2.0 * columns
}

/// Puts `before` at the start of some pieces, and `after` at their end.
fn between(before: &str, mut pieces: Vec<String>, after: &str) -> Vec<String> {
    pieces[0].insert_str(0, before);
    pieces
        .last_mut()
        .into_iter()
        .for_each(|last| last.push_str(after));
    pieces
}

impl Latex {
    /// An expression in one piece or more: the terms of a sum, and the parts of what is too wide.
    pub(crate) fn pieces(&self, expr: &Expr) -> Vec<String> {
        let Kind::Sum(terms) = &expr.kind else {
            return self.operand(expr, Level::Negation);
        };
        let signed = |(minus, term): &(bool, Expr)| {
            between(
                if *minus { "- " } else { "+ " },
                self.operand(term, Level::Product),
                "",
            )
        };
        let mut pieces = self.operand(&terms[0].1, Level::Negation);
        pieces.extend(terms[1..].iter().flat_map(signed));
        pieces
    }

    /// The pieces of an expression that is bracketed if it binds less tightly than `least`.
    fn operand(&self, expr: &Expr, least: Level) -> Vec<String> {
        let whole = self.at_least(expr, least);
        if width(&whole) <= WIDEST_PIECE {
            return vec![whole];
        }
        deeper(|| match &expr.kind {
            _ if self.level(expr) < least => self.enclosed(expr, ""),
            Kind::Sum(_) => self.pieces(expr),
            Kind::Neg(inner) => between("-", self.operand(inner, Level::Product), ""),
            Kind::Product(factors) => self.factors(factors),
            Kind::Power(base, exponent)
                if width(&self.expr(exponent)) * SCRIPT < WIDEST_PIECE / 2.0 =>
            {
                self.enclosed(base, &format!("^{{{}}}", self.expr(exponent)))
            }
            Kind::Call(name, arguments) => self.opened_call(name, arguments),
            Kind::List(items) => between("\\Bigl[", self.listed(items), "\\Bigr]"),
            Kind::Number(..)
            | Kind::Name(_)
            | Kind::Power(..)
            | Kind::Index(..)
            | Kind::Test(_) => vec![whole],
        })
    }

    /// In brackets of a fixed size, which unlike `\left` and `\right` may stand on different lines.
    fn enclosed(&self, expr: &Expr, script: &str) -> Vec<String> {
        between("\\Bigl(", self.pieces(expr), &format!("\\Bigr){script}"))
    }

    /// A wide product. Narrow divisors go in a fraction at the front, and wide ones after a stroke.
    fn factors(&self, factors: &[(bool, Expr)]) -> Vec<String> {
        let (mut front, mut rest, mut widths) = (Vec::new(), Vec::new(), [0.0; 2]);
        for factor in factors {
            let (taken, own) = (
                &mut widths[usize::from(factor.0)],
                width(&self.expr(&factor.1)),
            );
            let is_narrow = *taken + own < WIDEST_PIECE / 2.0 && (factor.0 || rest.is_empty());
            if is_narrow {
                *taken += own;
                front.push(factor.clone());
            } else {
                rest.push(factor);
            }
        }
        // A factor after a stroke would read as a divisor.
        rest.sort_by_key(|factor| factor.0);
        front.sort_by_key(|factor| factor.0);
        if front.first().is_some_and(|first| first.0) {
            front.insert(0, (false, Expr::integer(1)));
        }
        let mut lead = if front.is_empty() {
            String::new()
        } else {
            self.product(&front)
        };
        let mut pieces = Vec::new();
        for (divides, factor) in rest {
            let is_sum = factor.level() < Level::Product;
            let is_product = matches!(factor.kind, Kind::Product(_) | Kind::Number(..))
                && !is_plain_number(factor);
            let is_crowded = is_sum && width(&lead) + width(&self.expr(factor)) > WIDEST_PIECE;
            let own = if is_product || is_crowded {
                self.enclosed(factor, "")
            } else {
                self.operand(factor, Level::Power)
            };
            let mark = match (divides, pieces.is_empty() && (is_sum || lead.is_empty())) {
                (true, _) => "\\Big/ ",
                (false, true) => "",
                (false, false) => "\\cdot ",
            };
            pieces.extend(between(
                format!("{} {mark}", std::mem::take(&mut lead)).trim_start(),
                own,
                "",
            ));
        }
        pieces.extend((!lead.is_empty()).then_some(lead));
        pieces
    }

    fn opened_call(&self, name: &str, arguments: &[Expr]) -> Vec<String> {
        if let Some([before, after]) = self.operator(name, arguments) {
            let inside = self.operand(&arguments[0], Level::Product);
            return between(&format!("{before} "), inside, &after);
        }
        match (name, arguments) {
            ("sqrt", [x]) => self.enclosed(x, "^{1/2}"),
            ("abs", [x]) => between("\\Bigl\\vert ", self.pieces(x), "\\Bigr\\vert"),
            ("diff", [f, x]) => between(
                &format!("\\frac{{\\partial}}{{\\partial {}}}", self.expr(x)),
                self.enclosed(f, ""),
                "",
            ),
            ("subs", [f, x, value]) => between(
                "\\Bigl[",
                self.pieces(f),
                &format!("\\Bigr]_{{{} = {}}}", self.expr(x), self.expr(value)),
            ),
            ("mean", [f, t]) => between(
                "\\Bigl\\langle ",
                self.pieces(f),
                &format!("\\Bigr\\rangle_{{{}}}", self.expr(t)),
            ),
            _ => {
                let head = match self.typeset(name) {
                    Typeset::Command(command) | Typeset::Wave(command) => command.to_owned(),
                    Typeset::Around(..) | Typeset::Upright => self.name(name),
                };
                between(&format!("{head}\\Bigl("), self.listed(arguments), "\\Bigr)")
            }
        }
    }

    /// The pieces of some expressions, with commas between them.
    fn listed(&self, items: &[Expr]) -> Vec<String> {
        let each = items.iter().enumerate().flat_map(|(index, item)| {
            between(
                "",
                self.pieces(item),
                if index + 1 < items.len() { "," } else { "" },
            )
        });
        each.chain(items.is_empty().then(String::new)).collect()
    }

    /// A side, after the `mark` of its relation to the one before.
    pub(crate) fn row(&self, mark: &str, side: &Expr) -> Vec<String> {
        between(&format!("{mark} "), self.pieces(side), "")
    }

    /// A `text` from between backticks, if it is an expression, a claim or an approach to a point.
    pub(crate) fn parsed(&self, text: &str) -> Option<Rows> {
        let place = || Place::whole(None, text);
        let expression = parser::expression(place()).map(|expr| vec![self.pieces(&expr.tree)]);
        let claim = |_| parser::claim(place()).map(|claim| self.statement(&claim.tree));
        let approach = |_| {
            parser::approach(place()).map(|way| vec![vec![self.approach(&way.tree.0, &way.tree.1)]])
        };
        expression.or_else(claim).or_else(approach).ok()
    }

    pub(crate) fn equation(&self, left: &Expr, right: &Expr) -> Rows {
        vec![self.pieces(left), self.row("=", right)]
    }

    pub(crate) fn chain(&self, chain: &Chain) -> Rows {
        let marks: Vec<&str> = match &chain.demand {
            Demand::Order(relations) => relations.iter().map(|r| relation(*r)).collect(),
            Demand::Equal => vec!["="],
            Demand::Unequal => vec!["\\ne"],
            Demand::Integer => {
                return vec![between("", self.listed(&chain.sides), " \\in \\mathbf{Z}")];
            }
        };
        let rows = marks
            .iter()
            .zip(&chain.sides[1..])
            .map(|(mark, side)| self.row(mark, side));
        std::iter::once(self.pieces(&chain.sides[0]))
            .chain(rows)
            .collect()
    }

    pub(crate) fn statement(&self, statement: &Statement) -> Rows {
        let mut rows = vec![self.pieces(&statement.sides[0])];
        for (link, side) in statement.links.iter().zip(&statement.sides[1..]) {
            let mark = match link {
                Link::Equal => "=",
                Link::Order(order) => relation(*order),
            };
            rows.push(self.row(mark, side));
        }
        rows.extend(statement.ending.iter().map(|ending| match ending {
            Ending::Series { right, remainder } => {
                let Remainder {
                    base,
                    order,
                    variable,
                    limit,
                } = &**remainder;
                let mut row = self.row("=", right);
                row.push(format!("+ O({})", self.expr(&base.clone().pow(order))));
                row.extend(limit.iter().map(|limit| {
                    format!("\\quad \\text{{as }} {}", self.approach(variable, limit))
                }));
                row
            }
            Ending::Rounds {
                negative, spelling, ..
            } => {
                vec![format!(
                    "\\approx {}{}",
                    if *negative { "-" } else { "" },
                    number(spelling)
                )]
            }
        }));
        rows
    }
}
