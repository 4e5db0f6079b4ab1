//! The rules for expressions.

use std::ops::Range;

use super::Parser;
use crate::error::{Error, Result};
use crate::limits::{self, deeper};
use crate::number::function::Func;
use crate::number::literal::Literal;
use crate::syntax::lexer::Token;
use crate::syntax::tree::{Expr, Kind, is_reserved};

/// The functions whose power may stand before their argument, as in `sin^2(x)`.
const RAISED_FIRST: &str = "sin cos tan cot sec csc sinh cosh tanh coth sech csch log ln";
/// The functions that take `inf` for a bound or a point.
const REACHING: [&str; 4] = ["integral", "limit", "sum", "product"];

impl Parser {
    pub(super) fn sum(&mut self) -> Result<Expr> {
        self.list(['+', '-'], Self::product, Kind::Sum)
    }

    fn product(&mut self) -> Result<Expr> {
        self.list(['*', '/'], Self::signed, Kind::Product)
    }

    fn list(
        &mut self,
        [plain, inverse]: [char; 2],
        part: fn(&mut Self) -> Result<Expr>,
        kind: fn(Vec<(bool, Expr)>) -> Kind,
    ) -> Result<Expr> {
        let start = self.span().start;
        let mut parts = vec![(false, part(self)?)];
        loop {
            let inverted = self.eat(inverse);
            if !inverted && !self.eat(plain) {
                break;
            }
            parts.push((inverted, part(self)?));
        }
        Ok(if parts.len() == 1 {
            parts.swap_remove(0).1
        } else {
            self.node(kind(parts), start)
        })
    }

    fn signed(&mut self) -> Result<Expr> {
        if self.depth > limits::NESTING {
            return Err(self.error(
                format!("the nesting is past the limit of {}", limits::NESTING),
                self.span(),
            ));
        }
        self.depth += 1;
        let start = self.span().start;
        let expr = deeper(|| {
            if self.eat('-') {
                self.signed()
                    .map(|inner| self.node(Kind::Neg(Box::new(inner)), start))
            } else if self.eat('+') {
                self.signed()
            } else {
                self.power()
            }
        });
        self.depth -= 1;
        expr
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let mut base = self.atom()?;
        if let Some(name) = base
            .as_name()
            .filter(|name| RAISED_FIRST.split(' ').any(|f| f == *name))
            && let Some(power) = self.raised_call(name, start)?
        {
            return self.before_operator(power, start);
        }
        if let Some(name) = base
            .as_name()
            .filter(|name| is_reserved(name) && Func::named(name).is_some())
        {
            let help = format!("write its argument in round brackets: {name}(x)");
            return Err(self
                .error(format!("`{name}` needs an argument"), base.span.clone())
                .help(help));
        }
        base = self.postfix(base, start);
        if let Token::Raised(n) = *self.peek() {
            self.advance();
            base = self.node(
                Kind::Power(Box::new(base), Box::new(Expr::integer(n))),
                start,
            );
        }
        if self.eat('^') {
            let exponent = self.signed()?;
            base = self.node(Kind::Power(Box::new(base), Box::new(exponent)), start);
        }
        self.before_operator(base, start)
    }

    /// `base`, unless another operand follows it at once.
    fn before_operator(&self, base: Expr, start: usize) -> Result<Expr> {
        match self.peek() {
            Token::Name(word) if matches!(&word[..], "where" | "and" | "as") => Ok(base),
            Token::Number(_) | Token::Name(_) | Token::Mark('(' | '[' | '{' | '√') => {
                Err(self.missing_operator(start))
            }
            _ => Ok(base),
        }
    }

    fn missing_operator(&self, start: usize) -> Error {
        let (left, right) = (self.text(start..self.span().start), self.text(self.span()));
        let help = if left.len() + right.len() > 60 {
            "put `*` before this".to_owned()
        } else {
            format!("write `{}*{right}`", left.trim_end())
        };
        self.error("an operator is missing here", self.span())
            .help(help)
    }

    /// The number that is next, as it is spelt but for pasted characters and Fortran's `d`.
    pub(super) fn spelling(&self, literal: &Literal) -> String {
        let text = self.text(self.span()).replace('−', "-");
        if literal.base == 10 {
            text.replace(['d', 'D'], "e")
        } else {
            text
        }
    }

    /// A plain integer that is next.
    fn digits(&mut self) -> Option<usize> {
        let value = self.text(self.span()).parse().ok()?;
        self.advance();
        Some(value)
    }

    /// The rest of `sin^2(x)`, after the name. If it is not of that form, nothing is read.
    fn raised_call(&mut self, name: &str, start: usize) -> Result<Option<Expr>> {
        let before = self.next.clone();
        let exponent = match self.peek().clone() {
            Token::Raised(n) => {
                self.advance();
                Some(n)
            }
            _ if self.eat('^') => {
                let sign = if self.eat('-') { -1 } else { 1 };
                self.digits()
                    .and_then(|n| Some(sign * i64::try_from(n).ok()?))
            }
            _ => None,
        };
        match exponent.filter(|_| *self.peek() == Token::Mark('(')) {
            None => {
                self.next = before;
                Ok(None)
            }
            Some(..0) => Err(self
                .error(
                    "this may be an inverse function or a quotient",
                    start..self.next.read,
                )
                .help(format!(
                    "write 1/{name}(x), or the inverse by its name, such as asin(x)"
                ))),
            Some(n) => {
                let call = Kind::Call(name.to_owned(), self.arguments(name)?);
                let parts = (self.node(call, start), Expr::integer(n));
                Ok(Some(
                    self.node(Kind::Power(parts.0.into(), parts.1.into()), start),
                ))
            }
        }
    }

    /// The rest of `v[1]` or `m[1, 2]`. If it is not of that form, nothing is read.
    fn position(&mut self) -> Option<Vec<usize>> {
        let (before, mut position) = (self.next.clone(), Vec::new());
        if self.span().start == self.next.read && self.eat('[') {
            position.extend(self.digits());
            if !position.is_empty() && self.eat(',') {
                position.push(self.digits().unwrap_or(0));
            }
            if !position.is_empty() && self.eat(']') {
                return Some(position);
            }
        }
        self.next = before;
        None
    }

    fn postfix(&mut self, mut base: Expr, start: usize) -> Expr {
        if let Some(position) = self.position() {
            base = self.node(Kind::Index(base.into(), position), start);
        }
        let marks = [('!', "factorial"), ('‼', "double_factorial"), ('°', "rad")];
        match marks.into_iter().find(|mark| self.eat(mark.0)) {
            Some((_, name)) => self.node(Kind::Call(name.to_owned(), vec![base]), start),
            None => base,
        }
    }

    /// The arguments of the function `name`, with their brackets.
    fn arguments(&mut self, name: &str) -> Result<Vec<Expr>> {
        let (open, mut arguments) = (self.span(), Vec::new());
        self.advance();
        while arguments.is_empty() || self.eat(',') {
            let infinity = REACHING.contains(&name).then(|| self.infinity()).flatten();
            let argument = infinity.map_or_else(|| self.sum(), Ok)?;
            let compares = matches!(self.peek(), Token::Relation(_) | Token::Mark('=' | '≠'));
            let is_test = name == "if" && arguments.is_empty() && compares;
            arguments.push(if is_test {
                self.test(argument)?
            } else {
                argument
            });
        }
        self.close(')', open).map(|()| arguments)
    }

    /// `∞` with its sign, if that is next.
    fn infinity(&mut self) -> Option<Expr> {
        let before = self.next.clone();
        let negative = !self.eat('+') && self.eat('-');
        if self.eat('∞') {
            return Some(self.node(
                Expr::name("inf").negated_if(negative).kind,
                before.span.start,
            ));
        }
        self.next = before;
        None
    }

    pub(super) fn atom(&mut self) -> Result<Expr> {
        let span = self.span();
        let kind = match self.peek().clone() {
            Token::Number(literal) if literal.overflows() => {
                return Err(self.error("the exponent is too long", span));
            }
            Token::Number(literal) => {
                let spelling = self.spelling(&literal);
                self.advance();
                Kind::Number(literal, spelling)
            }
            Token::Name(name) if name != "where" && name != "and" => {
                self.advance();
                if *self.peek() == Token::Mark('(') {
                    let arguments = self.arguments(&name)?;
                    Kind::Call(name, arguments)
                } else {
                    Kind::Name(name)
                }
            }
            Token::Mark('√') => {
                self.advance();
                if !matches!(
                    self.peek(),
                    Token::Number(_) | Token::Name(_) | Token::Mark('(' | '[' | '{')
                ) {
                    return Err(self.expected("a number, a name or `(`"));
                }
                Kind::Call("sqrt".to_owned(), vec![self.atom()?])
            }
            Token::Mark(open @ ('(' | '[' | '{')) => {
                self.advance();
                let mut items = vec![self.sum()?];
                while open == '[' && self.eat(',') {
                    items.push(self.sum()?);
                }
                self.close(
                    if open == '(' {
                        ')'
                    } else if open == '[' {
                        ']'
                    } else {
                        '}'
                    },
                    span.clone(),
                )?;
                if items.len() == 1 {
                    items.swap_remove(0).kind
                } else {
                    Kind::List(items)
                }
            }
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(self.node(kind, span.start))
    }

    fn close(&mut self, mark: char, open: Range<usize>) -> Result<()> {
        match self.peek() {
            Token::End => Err(self.error("this bracket is never closed", open)),
            Token::Mark(found) if *found == mark => {
                self.advance();
                Ok(())
            }
            _ => Err(self.expected(&format!("`{mark}`"))),
        }
    }
}
