//! Finding the families of some hits, and testing each on fresh members.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ramanujan_algebra::Polynomial;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rug::Rational;

use crate::family::Family;
use crate::member::Member;
use crate::tangent::Sites;
use crate::terms::MOST_PARAMETERS;
use crate::trace::Budget;
use crate::{canonical, sheet};

/// The most work on one hit, which takes about two seconds.
const WORK: u64 = 1_000_000_000;
/// The work of the exact test on a fresh member, for each degree.
const TEST_WORK: usize = 1_000_000;
/// The work on a hit grows like the fifth power of its degree.
const MOST_DEGREE: usize = 5;
/// A family must pass the exact test on so many fresh members.
const FRESH_MEMBERS: usize = 8;
/// And it must fail on so many of them with 1 added to `a`.
const CONTROLS: usize = 2;
/// The shift and each parameter of a fresh member have one of these as their denominator. No sum of
/// small multiples of them is then an integer, so the member does not end, and is not Euler's by
/// accident. They are all below the exact test's primes.
const DENOMINATORS: [i32; MOST_PARAMETERS + 1] = [7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Members in general position, each with a shift. They depend only on the family.
fn fresh_members(family: &Family) -> impl Iterator<Item = (Member, Rational)> {
    let mut random = StdRng::seed_from_u64(0);
    std::iter::repeat_with(move || {
        let mut denominators = DENOMINATORS;
        denominators.shuffle(&mut random);
        let value =
            |&q: &i32| Rational::from((random.random_range(1..q), q)) - random.random_range(0..=1);
        let values = Vec::from_iter(denominators[..family.parameters()].iter().map(value));
        (family.member(&values[1..]), values[0].clone())
    })
    .take(FRESH_MEMBERS)
}

fn is_within(inner: &Family, outer: &Family) -> bool {
    inner.parameters() <= outer.parameters()
        && fresh_members(inner).all(|(member, _)| outer.contains(&member))
}

fn is_confirmed(
    family: &Family,
    is_reduced: &dyn Fn(&Polynomial, &Polynomial) -> bool,
    budget: &Budget,
) -> bool {
    let passes = |member: &Member, shift: &Rational| {
        budget.spend(TEST_WORK * member.group.degree);
        let (a, b) = member.fraction(shift);
        is_reduced(&a, &b)
    };
    fresh_members(family).all(|(member, shift)| passes(&member, &shift))
        && fresh_members(family).take(CONTROLS).all(|(mut member, shift)| {
            member.coefficients[member.group.degree - 1] += 1;
            !passes(&member, &shift)
        })
}

/// The different hits. Those with the fewest equal roots come first, since the
/// fewest false directions leave them.
fn in_order(members: &[Member]) -> Vec<&Member> {
    let within_reach = members.iter().filter(|member| member.group.degree <= MOST_DEGREE);
    let mut hits = Vec::from_iter(BTreeSet::from_iter(within_reach));
    hits.shuffle(&mut StdRng::seed_from_u64(0));
    hits.sort_by_cached_key(|hit| Reverse(hit.roots.chunk_by(|x, y| x == y).count()));
    hits
}

/// New families among some members of one group that are in no known family.
///
/// Each has at least one of the members, and a parameter beside the shift. Those with the most members
/// come first, and none lies within another. The answer does not depend on the members' order, and the
/// work on each is bounded. `is_reduced` is the exact test of `GCF[a, b]`, whose coefficients can be long.
pub fn fit(
    members: &[Member],
    is_reduced: &dyn Fn(&Polynomial, &Polynomial) -> bool,
) -> Vec<Family> {
    let hits = in_order(members);
    let mut families: Vec<Family> = Vec::new();
    let mut refuted = BTreeSet::new();
    for hit in &hits {
        if families.iter().any(|family| family.contains(hit)) {
            continue;
        }
        let budget = Budget::new(WORK);
        let mut sites = Sites::new(hit, &budget);
        for space in sheet::spaces(&mut sites) {
            let family = sheet::coordinates(&mut sites, &space)
                .and_then(|all| canonical::family(&hit.group, all, space.len(), &budget))
                .filter(|family| family.contains(hit) && !refuted.contains(family))
                .filter(|family| !families.iter().any(|known| is_within(family, known)));
            let Some(family) = family else { continue };
            if is_confirmed(&family, is_reduced, &budget) {
                families.retain(|known| !is_within(known, &family));
                families.push(family);
            } else {
                refuted.insert(family);
            }
        }
    }
    families.sort_by_cached_key(|family| {
        let count = hits.iter().filter(|hit| family.contains(hit)).count();
        (Reverse((count, family.parameters())), family.clone())
    });
    families
}
