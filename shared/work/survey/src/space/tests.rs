use std::collections::BTreeSet;

use super::*;
use crate::Field;

fn tiles(
    start: &[i32],
    z: [i64; 2],
    is_meijer: bool,
    ranges: &[(Option<i32>, Option<i32>)],
) -> Tiles {
    let field = Field {
        z,
        denominator: 1,
        start: start.into(),
        is_meijer,
        is_dual: false,
        small_primes: Vec::new(),
    };
    let ranges = Vec::from_iter(ranges.iter().map(|&(low, high)| Interval { low, high }));
    Tiles::new(Plan::new(field, &ranges, 37).unwrap()).unwrap()
}

fn listed(tiles: &Tiles, count: u64) -> Vec<Vec<i32>> {
    let mut all = Vec::new();
    (0..count).for_each(|tile| _ = tiles.each(tile, |_, direction| all.push(direction.to_vec())));
    all
}

fn whole_box(ranges: &[Interval]) -> Vec<Vec<i32>> {
    ranges.iter().fold(vec![Vec::new()], |all, range| {
        let values = range.low.unwrap()..=range.high.unwrap();
        all.iter().flat_map(|first| values.clone().map(|x| [&first[..], &[x]].concat())).collect()
    })
}

/// What equivalent directions share, if only parameters that start alike may be swapped.
fn class(field: &Field, direction: &[i32]) -> Option<Vec<(usize, i32, i32)>> {
    let slopes = &field.slopes(direction)[..field.start.len()];
    let least = *slopes.iter().min()?;
    let common = slopes.iter().fold(0, |all, x| crate::field::gcd(x - least, all));
    let axis = |at: usize| {
        Some((at / field.alphas(), field.start[at], (slopes[at] - least).checked_div(common)?))
    };
    let mut axes = (0..slopes.len()).map(axis).collect::<Option<Vec<_>>>()?;
    axes.sort_unstable();
    Some(axes)
}

#[test]
fn every_class_of_a_box_is_listed_and_few_are_listed_twice() {
    let closed = |low, high| (Some(low), Some(high));
    let uneven = [closed(0, 4), closed(1, 3), closed(-2, 2), closed(-1, 3), closed(0, 2)];
    for tiles in [
        tiles(&[1, 1, 2, 0, 0, 0], [1, 2], false, &[closed(-3, 3)]),
        tiles(&[1, 1, 1, 0, 1, 0], [1, 2], false, &uneven),
        tiles(&[1, 1, 1, 0, 0, 0], [-1, 1], true, &[closed(-2, 2)]),
    ] {
        let (field, listed) = (&tiles.plan.field, listed(&tiles, tiles.count()));
        let all = whole_box(&tiles.plan.ranges);
        let classes =
            |all: &[Vec<i32>]| BTreeSet::from_iter(all.iter().filter_map(|it| class(field, it)));
        assert_eq!(tiles.size(), Some(all.len() as u128));
        assert!(listed.iter().all(|direction| all.contains(direction)));
        assert_eq!(classes(&listed), classes(&all));
        assert!(listed.len() * 10 <= classes(&all).len() * 11, "{}", listed.len());
    }
}

#[test]
fn an_open_box_is_complete_as_far_as_it_says() {
    let ranges =
        [(Some(1), None), (Some(1), None), (None, None), (None, Some(1)), (Some(0), Some(1))];
    let tiles = tiles(&[1, 1, 1, 0, 1, 0], [1, 2], false, &ranges);
    let classes = |all: Vec<Vec<i32>>| {
        BTreeSet::from_iter(all.iter().filter_map(|it| class(&tiles.plan.field, it)))
    };
    assert_eq!((tiles.size(), tiles.complete(0)), (None, None));
    for reach in 2..=5 {
        let end = tiles.first_past(reach);
        let complete = tiles.complete(end).unwrap();
        assert_eq!(complete[2], Interval { low: Some(-reach), high: Some(reach) });
        assert_ne!(tiles.complete(end - 1).as_ref(), Some(&complete));
        assert_eq!(classes(listed(&tiles, end)), classes(whole_box(&complete)));
    }
}

/// Rhin and Viola's group has 120 elements. It permutes the ten forms, and tells their orbits apart.
#[test]
fn at_z_1_one_direction_stands_for_all_its_images_under_thomae() {
    let tiles = tiles(&[3, 3, 3, 5, 5, 0], [1, 1], false, &[(Some(1), Some(12))]);
    let field = &tiles.plan.field;
    let orbit = |direction: &Vec<i32>| {
        let slopes = field.slopes(direction);
        let is_regular =
            field.forms(&field.start).zip(field.forms(&slopes)).all(|(x, slope)| x * slope > 0);
        let common = field.forms(&slopes).fold(0, crate::field::gcd);
        let mut sizes = Vec::from_iter(field.forms(&slopes).map(|x| x.abs() / common));
        sizes.sort_unstable();
        is_regular.then_some(sizes)
    };
    let all = Vec::from_iter(whole_box(&tiles.plan.ranges).iter().filter_map(orbit));
    let listed = Vec::from_iter(listed(&tiles, tiles.count()).iter().filter_map(orbit));
    assert_eq!(BTreeSet::from_iter(&listed), BTreeSet::from_iter(&all));
    let orbits = BTreeSet::from_iter(&all).len();
    assert!(listed.len() * 10 <= orbits * 11, "{} for {orbits}", listed.len());
}
