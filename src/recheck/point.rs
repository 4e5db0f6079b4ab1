//! Rational values for symbols, at which a claim may be seen to fail.

use std::cell::RefCell;

use num_rational::BigRational;

pub(super) struct Point {
    values: RefCell<Vec<(String, BigRational)>>,
    /// A symbol that has no value yet is given this multiple of a fraction between 0 and 1.
    stretch: i64,
}

impl Point {
    /// The point with these values, which are fractions as text. One that is too long is dropped.
    pub(super) fn new(given: &[(String, String)], stretch: i64) -> Point {
        let short = given
            .iter()
            .filter(|pair| pair.1.len() < super::LITERAL_LENGTH);
        let values = short.filter_map(|(name, text)| Some((name.clone(), text.parse().ok()?)));
        let values = RefCell::new(values.collect());
        Point { values, stretch }
    }

    pub(super) fn value(&self, name: &str) -> BigRational {
        let mut values = self.values.borrow_mut();
        if let Some((_, value)) = values.iter().find(|pair| pair.0 == name) {
            return value.clone();
        }
        // 3/7, 5/11, 7/15, ...: no two are equal, and none is a likely edge.
        let count = values.len() as i64;
        let top = self.stretch * (3 + 2 * count);
        let value = BigRational::new(top.into(), (7 + 4 * count).into());
        values.push((name.to_owned(), value.clone()));
        value
    }
}
