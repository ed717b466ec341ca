//! Rows as the kernel takes them: short, and independent modulo every prime.

use ramanujan_algebra::{dot, make_primitive};
use rug::Integer;

/// A row whose product with this one is 1. Its entries must be coprime.
fn partner(row: &[Integer]) -> Vec<Integer> {
    let (mut common, mut partner) = (Integer::new(), Vec::<Integer>::new());
    for entry in row {
        let (next, old, new) = common.extended_gcd(entry.clone(), Integer::new());
        partner.iter_mut().for_each(|x| *x *= &old);
        partner.push(new);
        common = next;
    }
    partner
}

fn subtract(row: &mut [Integer], multiple: &Integer, other: &[Integer]) {
    row.iter_mut().zip(other).for_each(|(x, y)| *x -= multiple * y);
}

/// A basis of all integer rows in the span of some, whose first k span what the first k of those do. Rows that
/// depend on earlier ones are left out.
pub(crate) fn saturated(rows: impl IntoIterator<Item = Vec<Integer>>) -> Vec<Vec<Integer>> {
    let mut basis = Vec::<Vec<Integer>>::new();
    for mut row in rows {
        for known in &basis {
            let multiple = dot(&row, &partner(known));
            subtract(&mut row, &multiple, known);
        }
        make_primitive(&mut row);
        basis.extend(row.iter().any(|x| *x != 0).then_some(row));
    }
    // The partners can be long, so the rows are made short again.
    for at in (0..basis.len()).flat_map(|at| [at; 8]) {
        let (earlier, row) = basis.split_at_mut(at);
        for known in &*earlier {
            let multiple = dot(&row[0], known).div_rem_round(dot(known, known)).0;
            subtract(&mut row[0], &multiple, known);
        }
    }
    basis
}

/// A row in machine words, if it fits.
pub(crate) fn words(row: impl IntoIterator<Item = Integer>) -> Option<Vec<i64>> {
    row.into_iter().map(|x| x.to_i64().filter(|x| x.unsigned_abs() < 1 << 62)).collect()
}
