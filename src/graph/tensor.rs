//! Numbers, vectors and matrices of nodes, and their algebra.

use rustc_hash::FxHashMap;

use super::{Graph, Id};
use crate::error::{Error, Result};
use crate::limits;
use crate::number::function::{Func, Op};

/// Rows and columns. A vector is one column, and a number has one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Shape(pub(crate) usize, pub(crate) usize);

/// Components, by rows.
#[derive(Clone, Debug)]
pub(crate) struct Tensor {
    pub(crate) shape: Shape,
    pub(crate) parts: Vec<Id>,
}

impl Shape {
    pub(crate) const NUMBER: Shape = Shape(1, 1);

    fn is_vector(self) -> bool {
        self.0 == 1 || self.1 == 1
    }

    /// The row, and for a matrix the column, of a component; counted from 1.
    pub(crate) fn position(self, index: usize) -> Vec<usize> {
        if self.is_vector() {
            vec![index + 1]
        } else {
            vec![index / self.1 + 1, index % self.1 + 1]
        }
    }
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Shape::NUMBER => f.write_str("a number"),
            Shape(rows, 1) => write!(f, "a vector of {rows}"),
            Shape(rows, columns) => write!(f, "a matrix of {rows} by {columns}"),
        }
    }
}

impl From<Id> for Tensor {
    fn from(id: Id) -> Tensor {
        Tensor {
            shape: Shape::NUMBER,
            parts: vec![id],
        }
    }
}

fn sized(shape: Shape) -> Result<Shape> {
    match shape.0.saturating_mul(shape.1) > limits::COMPONENTS {
        true => Err(Error::input(format!(
            "{shape} is past the limit of {} components",
            limits::COMPONENTS
        ))),
        false => Ok(shape),
    }
}

impl Tensor {
    /// A vector of numbers, or the matrix that has these vectors for its rows.
    pub(super) fn stacked(rows: &[Tensor]) -> Result<Tensor> {
        let length = rows[0].parts.len();
        match rows
            .iter()
            .find(|row| !row.shape.is_vector() || row.parts.len() != length)
        {
            Some(odd) => Err(Error::input(format!(
                "a list has numbers, or rows of one length, but this has {} and {}",
                rows[0].shape, odd.shape
            ))),
            None => Ok(Tensor {
                shape: sized(Shape(rows.len(), length))?,
                parts: rows.iter().flat_map(|row| row.parts.clone()).collect(),
            }),
        }
    }

    pub(crate) fn number(&self) -> Result<Id> {
        match self.parts[..] {
            [only] => Ok(only),
            _ => Err(
                Error::input(format!("a number is needed here, not {}", self.shape))
                    .help("norm(v) is the length of a vector, and v[1] its first component"),
            ),
        }
    }

    pub(crate) fn map(&self, change: impl FnMut(Id) -> Result<Id>) -> Result<Tensor> {
        let parts = self
            .parts
            .iter()
            .copied()
            .map(change)
            .collect::<Result<_>>()?;
        Ok(Tensor {
            shape: self.shape,
            parts,
        })
    }

    /// The components of two tensors of one shape, joined.
    pub(super) fn zip(&self, other: &Tensor, mut join: impl FnMut(Id, Id) -> Id) -> Result<Tensor> {
        self.agrees_with(other)?;
        let parts = self
            .parts
            .iter()
            .zip(&other.parts)
            .map(|(&a, &b)| join(a, b));
        Ok(Tensor {
            shape: self.shape,
            parts: parts.collect(),
        })
    }

    /// A row and a column of one length count as alike.
    pub(crate) fn agrees_with(&self, other: &Tensor) -> Result<()> {
        let (a, b) = (self.shape, other.shape);
        match a == b || (a.is_vector() && a == Shape(b.1, b.0)) {
            true => Ok(()),
            false => Err(Error::input(format!("{a} does not go with {b}"))),
        }
    }

    pub(super) fn transposed(&self) -> Tensor {
        let Shape(rows, columns) = self.shape;
        let parts = (0..rows * columns).map(|k| self.parts[k % rows * columns + k / rows]);
        Tensor {
            shape: Shape(columns, rows),
            parts: parts.collect(),
        }
    }

    fn vector(&self, function: &str) -> Result<&[Id]> {
        match self.shape.is_vector() {
            true => Ok(&self.parts),
            false => Err(Error::input(format!(
                "`{function}` takes vectors, not {}",
                self.shape
            ))),
        }
    }
}

impl Graph {
    /// One component, which is defined where all are.
    pub(super) fn component(&mut self, whole: &Tensor, position: &[usize]) -> Result<Id> {
        let index = (0..whole.parts.len()).find(|&index| whole.shape.position(index) == position);
        match index.filter(|_| whole.shape != Shape::NUMBER) {
            Some(index) => Ok(self.given(whole.parts[index], &whole.parts)),
            None => Err(
                Error::input(format!("{} has no component {position:?}", whole.shape))
                    .help("components are counted from 1; a product needs its `*`"),
            ),
        }
    }

    fn inner(&mut self, pairs: impl Iterator<Item = (Id, Id)>) -> Result<Id> {
        let mut sum = self.constant(0);
        for (a, b) in pairs {
            let product = if a == b {
                self.powi(a, 2)
            } else {
                self.mul(a, b)
            };
            sum = self.add(sum, product);
        }
        self.checked(sum)
    }

    /// A sum, a difference, a product or a quotient.
    pub(super) fn combine(&mut self, op: Op, a: &Tensor, b: &Tensor) -> Result<Tensor> {
        let (Shape(rows, inner), Shape(depth, columns)) = (a.shape, b.shape);
        match op {
            Op::Add | Op::Sub => a.zip(b, |a, b| self.binary(op, a, b)),
            _ if op == Op::Div || b.shape == Shape::NUMBER => {
                let b = b.number()?;
                a.map(|a| Ok(self.binary(op, a, b)))
            }
            _ if a.shape == Shape::NUMBER => b.map(|b| Ok(self.mul(a.parts[0], b))),
            _ if inner != depth => Err(Error::input(format!(
                "{} cannot multiply {}",
                a.shape, b.shape
            ))
            .help("write dot(a, b) or cross(a, b) for two vectors, and transpose(v) for a row")),
            _ => {
                let shape = sized(Shape(rows, columns))?;
                let cell = |k: usize| {
                    let pair = |j: usize| {
                        (
                            a.parts[k / columns * inner + j],
                            b.parts[j * columns + k % columns],
                        )
                    };
                    self.inner((0..inner).map(pair))
                };
                Ok(Tensor {
                    shape,
                    parts: (0..rows * columns).map(cell).collect::<Result<_>>()?,
                })
            }
        }
    }

    /// A power of a number, or a whole power of a square matrix.
    pub(super) fn raise(&mut self, base: &Tensor, exponent: Id) -> Result<Tensor> {
        if let [only] = base.parts[..] {
            return Ok(self.binary(Op::Pow, only, exponent).into());
        }
        let count = self
            .as_constant(exponent)
            .filter(|n| n.is_integer())
            .and_then(|n| n.numer().to_i16());
        let Some(count) = count.filter(|&n| n != 0 && base.shape.0 == base.shape.1) else {
            let error = Error::input(format!("{} has no such power", base.shape));
            return Err(error.help(
                "a square matrix takes a whole power other than 0; for a vector, write dot(v, v)",
            ));
        };
        let base = if count < 0 {
            self.inverse(base)?
        } else {
            base.clone()
        };
        (1..count.unsigned_abs()).try_fold(base.clone(), |power, _| {
            self.combine(Op::Mul, &power, &base)
        })
    }

    /// By Cramer's rule.
    fn inverse(&mut self, matrix: &Tensor) -> Result<Tensor> {
        let (n, whole) = (matrix.shape.0, self.determinant(matrix)?);
        let cell = |k: usize| {
            let (row, column) = (k % n, k / n);
            let kept = matrix
                .parts
                .iter()
                .enumerate()
                .filter(|part| part.0 / n != row && part.0 % n != column);
            let minor = Tensor {
                shape: Shape(n - 1, n - 1),
                parts: kept.map(|part| *part.1).collect(),
            };
            let minor = self.determinant(&minor)?;
            let signed = if (row + column) % 2 == 1 {
                self.unary(Func::Neg, minor)
            } else {
                minor
            };
            Ok(self.div(signed, whole))
        };
        Ok(Tensor {
            shape: matrix.shape,
            parts: (0..n * n).map(cell).collect::<Result<_>>()?,
        })
    }

    pub(super) fn dot(&mut self, a: &Tensor, b: &Tensor, function: &str) -> Result<Id> {
        let (first, second) = (a.vector(function)?, b.vector(function)?);
        a.agrees_with(b)?;
        self.inner(first.iter().copied().zip(second.iter().copied()))
    }

    pub(super) fn cross(&mut self, a: &Tensor, b: &Tensor) -> Result<Tensor> {
        let (a @ [_, _, _], b @ [_, _, _]) = (a.vector("cross")?, b.vector("cross")?) else {
            return Err(Error::input(format!(
                "`cross` takes two vectors of 3, not {} and {}",
                a.shape, b.shape
            )));
        };
        let part = |(j, k): (usize, usize)| {
            let products = (self.mul(a[j], b[k]), self.mul(a[k], b[j]));
            self.sub(products.0, products.1)
        };
        Ok(Tensor {
            shape: Shape(3, 1),
            parts: [(1, 2), (2, 0), (0, 1)].map(part).into(),
        })
    }

    /// By minors, each of which is found once. It divides by nothing.
    pub(super) fn determinant(&mut self, matrix: &Tensor) -> Result<Id> {
        let Shape(n, columns) = matrix.shape;
        if n != columns || n > limits::DETERMINANT_ROWS {
            let most = limits::DETERMINANT_ROWS;
            return Err(Error::input(format!(
                "`det` takes a square matrix of up to {most} rows, not {}",
                matrix.shape
            )));
        }
        // For each set of columns, the minor that it makes with as many of the last rows.
        let mut minors = FxHashMap::from_iter([(0usize, self.constant(1))]);
        for set in 1usize..1 << n {
            let (row, mut sum) = (n - set.count_ones() as usize, self.constant(0));
            for (place, column) in (0..n).filter(|column| set >> column & 1 == 1).enumerate() {
                let term = self.mul(matrix.parts[row * n + column], minors[&(set ^ 1 << column)]);
                sum = self.binary(if place % 2 == 0 { Op::Add } else { Op::Sub }, sum, term);
            }
            minors.insert(set, self.checked(sum)?);
        }
        Ok(minors[&((1 << n) - 1)])
    }
}
