//! The recurrences of power series arithmetic, for exact and for enclosed coefficients alike.
//!
//! A series is a slice of its coefficients from the constant on; those past its end are zero.
//! Each function returns at most `n` coefficients. The constant term of a function of a series is
//! the caller's to supply.

use rug::Rational;

/// Arithmetic on coefficients.
pub(crate) trait Coefficients {
    type Item: Clone;
    type Stop;

    fn zero(&self) -> Self::Item;
    /// Whether `a` is plainly zero, so that a product with it can be skipped.
    fn vanishes(&self, a: &Self::Item) -> bool;
    fn plus(&mut self, a: &Self::Item, b: &Self::Item) -> Result<Self::Item, Self::Stop>;
    fn times(&mut self, a: &Self::Item, b: &Self::Item) -> Result<Self::Item, Self::Stop>;
    fn scaled(&mut self, a: &Self::Item, factor: &Rational) -> Result<Self::Item, Self::Stop>;

    /// Adds a b to `sum`.
    fn add_product(
        &mut self,
        sum: &mut Self::Item,
        a: &Self::Item,
        b: &Self::Item,
    ) -> Result<(), Self::Stop> {
        let term = self.times(a, b)?;
        *sum = self.plus(sum, &term)?;
        Ok(())
    }
}

type Terms<C> = Result<Vec<<C as Coefficients>::Item>, <C as Coefficients>::Stop>;

/// The sum over j of weight(j) a[j] b[k - j], for the j at which both are present.
fn convolve<C: Coefficients>(
    c: &mut C,
    (a, b): (&[C::Item], &[C::Item]),
    k: usize,
    weight: Option<&dyn Fn(usize) -> Rational>,
) -> Result<C::Item, C::Stop> {
    let mut sum = c.zero();
    for j in (k + 1).saturating_sub(b.len())..a.len().min(k + 1) {
        if !c.vanishes(&a[j]) && !c.vanishes(&b[k - j]) {
            match weight {
                Some(weight) => {
                    let weighted = c.scaled(&a[j], &weight(j))?;
                    c.add_product(&mut sum, &weighted, &b[k - j])?
                }
                None => c.add_product(&mut sum, &a[j], &b[k - j])?,
            }
        }
    }
    Ok(sum)
}

pub(crate) fn scale<C: Coefficients>(c: &mut C, a: &[C::Item], factor: &Rational) -> Terms<C> {
    a.iter().map(|x| c.scaled(x, factor)).collect()
}

pub(crate) fn add<C: Coefficients>(c: &mut C, a: &[C::Item], b: &[C::Item]) -> Terms<C> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let term =
        |(k, x): (usize, &C::Item)| short.get(k).map_or_else(|| Ok(x.clone()), |y| c.plus(x, y));
    long.iter().enumerate().map(term).collect()
}

pub(crate) fn mul<C: Coefficients>(c: &mut C, a: &[C::Item], b: &[C::Item], n: usize) -> Terms<C> {
    (0..n.min((a.len() + b.len()).saturating_sub(1)))
        .map(|k| convolve(c, (a, b), k, None))
        .collect()
}

/// a/b, given `inverse` = 1/b[0].
pub(crate) fn div<C: Coefficients>(
    c: &mut C,
    a: &[C::Item],
    b: &[C::Item],
    inverse: &C::Item,
    n: usize,
) -> Terms<C> {
    let minus_b = scale(c, b, &Rational::from(-1))?;
    let mut q = Vec::new();
    for k in 0..if b.len() == 1 { n.min(a.len()) } else { n } {
        let mut rest = convolve(c, (&minus_b, &q), k, None)?;
        if let Some(top) = a.get(k) {
            rest = c.plus(&rest, top)?;
        }
        q.push(c.times(&rest, inverse)?);
    }
    Ok(q)
}

/// w = a^p, from a w' = p a' w, given `first` = a[0]^p and `inverse` = 1/a[0].
pub(crate) fn pow<C: Coefficients>(
    c: &mut C,
    a: &[C::Item],
    p: &Rational,
    (first, inverse): (C::Item, &C::Item),
    n: usize,
) -> Terms<C> {
    let mut w = vec![first];
    for k in 1..if a.len() == 1 { 1 } else { n } {
        let sum = convolve(c, (a, &w), k, Some(&|j| (p.clone() * j - (k - j)) / k))?;
        w.push(c.times(&sum, inverse)?);
    }
    Ok(w)
}

/// w = exp(a), from w' = a' w, given `first` = exp(a[0]).
pub(crate) fn exp<C: Coefficients>(c: &mut C, a: &[C::Item], first: C::Item, n: usize) -> Terms<C> {
    let (slope, mut w) = (derivative(c, &a[..n.min(a.len())])?, vec![first]);
    for k in 1..n {
        let sum = convolve(c, (&slope, &w), k - 1, None)?;
        w.push(c.scaled(&sum, &Rational::from((1, k)))?);
    }
    Ok(w)
}

/// The pair with s' = a' t and t' = sign a' s, given their constant terms: sine and cosine for
/// `sign` = -1, and the hyperbolic pair for 1.
pub(crate) fn pair<C: Coefficients>(
    c: &mut C,
    a: &[C::Item],
    [s, t]: [C::Item; 2],
    sign: i32,
    n: usize,
) -> Result<[Vec<C::Item>; 2], C::Stop> {
    let (slope, mut s, mut t) = (derivative(c, &a[..n.min(a.len())])?, vec![s], vec![t]);
    for k in 1..n {
        let next_s = convolve(c, (&slope, &t), k - 1, None)?;
        let next_t = convolve(c, (&slope, &s), k - 1, None)?;
        s.push(c.scaled(&next_s, &Rational::from((1, k)))?);
        t.push(c.scaled(&next_t, &Rational::from((sign, k)))?);
    }
    Ok([s, t])
}

pub(crate) fn derivative<C: Coefficients>(c: &mut C, a: &[C::Item]) -> Terms<C> {
    a.iter()
        .enumerate()
        .skip(1)
        .map(|(k, x)| c.scaled(x, &Rational::from(k)))
        .collect()
}

/// The integral of `a` whose constant term is `first`.
pub(crate) fn integral<C: Coefficients>(c: &mut C, a: &[C::Item], first: C::Item) -> Terms<C> {
    let terms = a
        .iter()
        .enumerate()
        .map(|(k, x)| c.scaled(x, &Rational::from((1, k + 1))));
    std::iter::once(Ok(first)).chain(terms).collect()
}
