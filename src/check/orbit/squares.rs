//! Linear least squares, by Gram and Schmidt with a second pass.

/// A column that has less than this share of its length left is a combination of those before it.
const DEPENDENT: f64 = 1e-9;

pub(super) fn inner(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

pub(super) fn length(parts: &[f64]) -> f64 {
    inner(parts, parts).sqrt()
}

/// The root mean square.
pub(super) fn rms(values: &[f64]) -> f64 {
    (inner(values, values) / values.len() as f64).sqrt()
}

/// Takes from `column` its part along each unit vector, and gives the sizes of those parts.
fn orthogonalise(column: &mut [f64], units: &[Vec<f64>]) -> Vec<f64> {
    let mut parts = vec![0.0; units.len()];
    for _ in 0..2 {
        for (unit, total) in units.iter().zip(&mut parts) {
            let part = inner(unit, column);
            column
                .iter_mut()
                .zip(unit)
                .for_each(|(x, u)| *x -= part * u);
            *total += part;
        }
    }
    parts
}

/// The multiples of the columns whose sum is nearest to `target`, and what is left of it. A column that
/// depends on earlier ones gets 0.
pub(super) fn solve(columns: &[Vec<f64>], target: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut units, mut triangle) = (Vec::new(), Vec::new());
    for (index, column) in columns.iter().enumerate() {
        let mut rest = column.clone();
        let parts = orthogonalise(&mut rest, &units);
        let length = inner(&rest, &rest).sqrt();
        if length > DEPENDENT * inner(column, column).sqrt() {
            units.push(rest.into_iter().map(|x| x / length).collect());
            triangle.push((index, parts, length));
        }
    }
    let (mut rest, mut multiples) = (target.to_vec(), vec![0.0; columns.len()]);
    let mut along = orthogonalise(&mut rest, &units);
    for (index, parts, length) in triangle.into_iter().rev() {
        multiples[index] = along[parts.len()] / length;
        along
            .iter_mut()
            .zip(parts)
            .for_each(|(along, part)| *along -= part * multiples[index]);
    }
    (multiples, rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_through_three_points_is_the_textbook_one() {
        let columns = [vec![1.0; 3], vec![2.0; 3], vec![0.0, 1.0, 2.0]];
        let (multiples, rest) = solve(&columns, &[6.0, 0.0, 0.0]);
        let found = multiples.into_iter().chain(rest);
        assert!(
            found
                .zip([5.0, 0.0, -3.0, 1.0, -2.0, 1.0])
                .all(|(found, right)| (found - right).abs() < 1e-14)
        );
    }
}
