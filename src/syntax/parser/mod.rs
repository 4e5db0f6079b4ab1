//! The parser.
//!
//! ```text
//! definition = name ["(" name {"," name} ")"] "=" sum ["where" chains]
//! claim      = sum {("=" | relation) sum} ["=" [sum "+"] "O" "(" sum ")" ["as" name "->" limit] | "~" ["-"] number]
//! limit      = ["+" | "-"] "inf" | sum
//! chains     = chain {("," | "and") chain}
//! chain      = sum relation sum {relation sum} | sum "!=" sum | "integer" arguments
//! sum        = product {("+" | "-") product}
//! product    = signed {("*" | "/") signed}
//! signed     = ("-" | "+") signed | power
//! power      = postfix [raised digits] ["^" signed] | function (raised digits | "^" digits) arguments
//! postfix    = atom ["[" digits ["," digits] "]"] ["!" | "!!" | "°"]
//! atom       = number | name | name arguments | "if" "(" test "," sum "," sum ")" | "√" atom
//!            | "(" sum ")" | "[" sum {"," sum} "]" | "{" sum "}"
//! arguments  = "(" sum {"," sum} ")"
//! test       = (chain | sum "=" sum) {"and" (chain | sum "=" sum)}
//! ```

mod terms;

use std::ops::Range;

use super::lexer::{Cursor, Token};
use super::remainder;
use super::tree::{
    Chain, Definition, Demand, Ending, Expr, Kind, Limit, Link, Parsed, Remainder, Statement,
};
use crate::error::{Error, Place, Result};

pub(crate) fn expression(place: Place) -> Result<Parsed<Expr>> {
    parse(place, |parser| parser.sum())
}

pub(crate) fn claim(place: Place) -> Result<Parsed<Statement>> {
    parse(place, |parser| parser.claim())
}

pub(crate) fn assumptions(place: Place) -> Result<Parsed<Vec<Chain>>> {
    parse(place, |parser| parser.chains())
}

pub(crate) fn limit(place: Place) -> Result<Parsed<Limit<Expr>>> {
    parse(place, |parser| parser.limit())
}

/// As in `x -> 0`.
pub(crate) fn approach(place: Place) -> Result<Parsed<(Expr, Limit<Expr>)>> {
    parse(place, |parser| parser.approach())
}

pub(crate) fn definition(place: Place) -> Result<Parsed<Definition>> {
    parse(place, |parser| parser.definition())
}

fn parse<T>(place: Place, rule: impl FnOnce(&mut Parser) -> Result<T>) -> Result<Parsed<T>> {
    let mut parser = Parser {
        next: Cursor::new(&place)?,
        place,
        depth: 0,
    };
    let tree = rule(&mut parser)?;
    match parser.peek() {
        Token::End => Ok(Parsed {
            tree,
            place: parser.place,
        }),
        Token::Mark(')' | ']' | '}') => {
            Err(parser.error("this bracket closes nothing", parser.span()))
        }
        _ => Err(parser.expected("an operator or the end")),
    }
}

struct Parser {
    place: Place,
    next: Cursor,
    depth: usize,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.next.token
    }

    fn advance(&mut self) {
        self.next.advance(&self.place);
    }

    fn span(&self) -> Range<usize> {
        self.next.span.clone()
    }

    fn text(&self, span: Range<usize>) -> String {
        self.place.with(span).text().to_owned()
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = *self.peek() == Token::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Token::Name(name) if name == word)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.at_word(word);
        if found {
            self.advance();
        }
        found
    }

    /// A node that runs from `start` to the end of the last token read.
    fn node(&self, kind: Kind, start: usize) -> Expr {
        Expr {
            kind,
            span: start..self.next.read,
        }
    }

    fn error(&self, message: impl Into<String>, span: Range<usize>) -> Error {
        Error::input(message).at(self.place.with(span))
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.peek() {
            Token::End => "the text ends".to_owned(),
            _ => format!("found `{:.40}`", self.text(self.span())),
        };
        self.error(format!("expected {what}, but {found}"), self.span())
    }

    fn definition(&mut self) -> Result<Definition> {
        let head = self.atom()?;
        let (name, parameters) = match &head.kind {
            Kind::Name(name) => (name.clone(), None),
            Kind::Call(name, arguments) => {
                let mut names: Vec<String> = Vec::new();
                let mut seen = std::collections::BTreeSet::new();
                for argument in arguments {
                    match argument.as_name() {
                        Some(name) if name != "pi" && seen.insert(name) => names.push(name.into()),
                        _ => {
                            return Err(self.error(
                                "each parameter must be a symbol of its own",
                                argument.span.clone(),
                            ));
                        }
                    }
                }
                (name.clone(), Some(names))
            }
            _ => {
                return Err(self.error(
                    "a definition starts with a name, as in `f(x) = x^2`",
                    head.span,
                ));
            }
        };
        if !self.eat('=') {
            return Err(self.expected("`=`"));
        }
        let body = self.sum()?;
        let conditions = if self.eat_word("where") {
            self.chains()?
        } else {
            Vec::new()
        };
        Ok(Definition {
            name,
            parameters,
            body,
            conditions,
        })
    }

    fn claim(&mut self) -> Result<Statement> {
        let mut claim = Statement {
            sides: vec![self.sum()?],
            links: Vec::new(),
            ending: None,
        };
        while claim.ending.is_none() {
            if self.eat('~') {
                claim.ending = Some(self.decimal()?);
            } else if let Token::Relation(relation) = *self.peek() {
                self.advance();
                claim.links.push(Link::Order(relation));
                claim.sides.push(self.sum()?);
            } else if self.eat('=') {
                let mut right = self.sum()?;
                match self.remainder(&mut right)? {
                    Some(remainder) => claim.ending = Some(Ending::Series { right, remainder }),
                    None => {
                        claim.links.push(Link::Equal);
                        claim.sides.push(right);
                    }
                }
            } else if *self.peek() == Token::Mark('≠') {
                let error = self.error("a claim cannot say `!=`", self.span());
                return Err(
                    error.help("write abs(A - B) > 0; after a factorial, put a space before `=`")
                );
            } else if claim.links.is_empty() {
                let error = self.expected("`=`, `~` or an inequality");
                return Err(error.help("a claim reads A = B, A = B + O(x^n), A ~ 3.75 or A < B"));
            } else {
                break;
            }
        }
        Ok(claim)
    }

    /// What follows `~`.
    fn decimal(&mut self) -> Result<Ending> {
        let negative = !self.eat('+') && self.eat('-');
        match self.peek().clone() {
            Token::Number(printed) if printed.base == 10 && printed.has_value() => {
                let spelling = self.spelling(&printed);
                self.advance();
                if *self.peek() != Token::End {
                    return Err(self
                        .expected("the end")
                        .help("`~` takes one decimal, such as 3.75 or 1.08e-3"));
                }
                Ok(Ending::Rounds {
                    negative,
                    printed,
                    spelling,
                })
            }
            _ => Err(self.expected("a decimal such as 3.75")),
        }
    }

    /// Takes a closing `O(...)` off the right side, if it has one.
    fn remainder(&mut self, right: &mut Expr) -> Result<Option<Box<Remainder>>> {
        let last = right.summands().pop().map(|term| &term.kind);
        let argument = match last {
            Some(Kind::Call(name, arguments)) if name == "O" => match &arguments[..] {
                [only] => only.clone(),
                _ => {
                    return Err(self.error(
                        "O takes one argument, as in O(x^3)",
                        arguments[1].span.clone(),
                    ));
                }
            },
            _ if self.at_word("as") => {
                let error = self.error("`as` follows an O term", self.span());
                return Err(error.help("write A = B + O((x - 1)^2) as x -> 1"));
            }
            _ => return Ok(None),
        };
        let approach = if self.eat_word("as") {
            Some(self.approach()?)
        } else {
            None
        };
        let remainder = Box::new(remainder::read(argument, approach, &self.place)?);
        match &mut right.kind {
            Kind::Sum(terms) if terms.len() == 2 => *right = terms.swap_remove(0).1,
            Kind::Sum(terms) => drop(terms.pop()),
            _ => *right = Expr::integer(0),
        }
        Ok(Some(remainder))
    }

    /// What follows `as`.
    fn approach(&mut self) -> Result<(Expr, Limit<Expr>)> {
        let variable = self.atom()?;
        if variable.as_name().is_none() {
            return Err(self.error("`as` takes a symbol, as in `as x -> inf`", variable.span));
        }
        if !self.eat('→') {
            return Err(self.expected("`->`"));
        }
        Ok((variable, self.limit()?))
    }

    /// `inf` is infinity only if it is the whole of the point.
    fn limit(&mut self) -> Result<Limit<Expr>> {
        let start = self.next.clone();
        let sign = if !self.eat('+') && self.eat('-') {
            -1
        } else {
            1
        };
        if (self.eat('∞') || self.eat_word("inf")) && *self.peek() == Token::End {
            return Ok(Limit::Infinity(sign));
        }
        self.next = start;
        let point = self.sum()?;
        match point.find(&|part| {
            matches!(
                part.as_name(),
                Some("inf" | "infinity" | "Inf" | "Infinity" | "oo")
            )
        }) {
            Some(name) => {
                let error = self.error("this would be an ordinary symbol", name.span.clone());
                Err(error.help("infinity is written `inf` or `-inf`, on its own"))
            }
            None => Ok(Limit::At(point)),
        }
    }

    fn chains(&mut self) -> Result<Vec<Chain>> {
        let mut chains = Vec::new();
        while chains.is_empty() || self.eat(',') || self.eat_word("and") {
            let first = self.sum()?;
            chains.push(self.chain(first)?);
        }
        Ok(chains)
    }

    fn chain(&mut self, first: Expr) -> Result<Chain> {
        let (mut sides, mut relations) = (vec![first], Vec::new());
        while let Token::Relation(relation) = *self.peek() {
            self.advance();
            relations.push(relation);
            sides.push(self.sum()?);
        }
        let demand = match &sides[0].kind {
            _ if !relations.is_empty() => Demand::Order(relations),
            _ if self.eat('≠') => {
                sides.push(self.sum()?);
                Demand::Unequal
            }
            Kind::Call(name, arguments) if name == "integer" => {
                sides = arguments.clone();
                Demand::Integer
            }
            _ => {
                return Err(self
                    .expected("`<`, `<=`, `>` or `>=`")
                    .help("a condition is an inequality, such as 0 < e < 1, or integer(n)"));
            }
        };
        Ok(Chain { sides, demand })
    }

    /// The condition of an `if`, from its `first` side on.
    fn test(&mut self, mut first: Expr) -> Result<Expr> {
        let (start, mut chains) = (first.span.start, Vec::new());
        loop {
            chains.push(match self.eat('=') {
                true => Chain {
                    sides: vec![first, self.sum()?],
                    demand: Demand::Equal,
                },
                false => self.chain(first)?,
            });
            if !self.eat_word("and") {
                return Ok(self.node(Kind::Test(chains), start));
            }
            first = self.sum()?;
        }
    }
}
