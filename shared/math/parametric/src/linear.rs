//! Rows of rational numbers.

use rug::Rational;

pub(crate) type Row = Vec<Rational>;

/// The place of the first entry that is not zero.
pub(crate) fn pivot(row: &[Rational]) -> Option<usize> {
    row.iter().position(|entry| *entry != 0)
}

fn clear(row: &mut [Rational], by: &[Rational]) {
    let Some(place) = pivot(by).filter(|&place| row[place] != 0) else { return };
    let multiple = row[place].clone();
    row.iter_mut().zip(by).for_each(|(ours, theirs)| *ours -= multiple.clone() * theirs);
}

/// The reduced row echelon form, without rows of zeros. It depends only on the span of the rows.
pub(crate) fn reduced(rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
    let mut basis: Vec<Row> = Vec::new();
    for mut row in rows {
        basis.iter().for_each(|earlier| clear(&mut row, earlier));
        let Some(first) = pivot(&row).map(|place| row[place].clone()) else { continue };
        row.iter_mut().for_each(|entry| *entry /= &first);
        basis.iter_mut().for_each(|earlier| clear(earlier, &row));
        basis.push(row);
    }
    basis.sort_by_key(|row| pivot(row));
    basis
}

/// Whether a row lies in the span of some that are [`reduced`].
pub(crate) fn spans(basis: &[Row], row: &[Rational]) -> bool {
    let mut rest = row.to_vec();
    basis.iter().for_each(|earlier| clear(&mut rest, earlier));
    pivot(&rest).is_none()
}

/// The X with `A X = B`, from the rows of A and B side by side. None unless there is exactly one.
pub(crate) fn solved(rows: impl IntoIterator<Item = Row>, unknowns: usize) -> Option<Vec<Row>> {
    let rows = reduced(rows);
    let is_regular = rows.iter().map(|row| pivot(row)).eq((0..unknowns).map(Some));
    is_regular.then(|| rows.into_iter().map(|mut row| row.split_off(unknowns)).collect())
}

/// The sum of multiples of some rows, of which there is at least one.
pub(crate) fn combination(rows: &[Row], multiples: &[i32]) -> Row {
    let entry = |at: usize| rows.iter().zip(multiples).map(|(row, &k)| row[at].clone() * k).sum();
    (0..rows[0].len()).map(entry).collect()
}

/// All lists of `length` entries from a range.
pub(crate) fn tuples(range: std::ops::RangeInclusive<i32>, length: usize) -> Vec<Vec<i32>> {
    (0..length).fold(vec![Vec::new()], |all, _| {
        let longer = |start: Vec<i32>| range.clone().map(move |k| [&start[..], &[k]].concat());
        all.into_iter().flat_map(longer).collect()
    })
}
