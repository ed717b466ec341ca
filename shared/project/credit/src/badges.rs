//! Badges. They follow from credit and discoveries as those now stand, and are not stored.

use ramanujan_store::browse::Discoveries;

/// A mark of what a volunteer has done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Badge {
    /// What it is called.
    pub title: &'static str,
    /// What it is given for.
    pub reason: &'static str,
    /// From 1 to 4. Only an unexplained relation earns a 4.
    pub worth: u8,
}

/// The steps of one kind of badge, from the highest: what each takes, its title, reason and worth.
type Ladder = &'static [(f64, &'static str, &'static str, u8)];

const UNEXPLAINED: Ladder =
    &[(1.0, "Discoverer", "Found a relation that the prover cannot explain", 4)];
const RECORDS: Ladder =
    &[(1.0, "Record holder", "Holds the project’s best computed δ for a constant", 3)];
const FRACTIONS: Ladder = &[
    (100.0, "Master prospector", "Sieved out 100 rare fractions", 3),
    (1.0, "Prospector", "Sieved out a rare fraction", 2),
];
const RELATIONS: Ladder = &[
    (100.0, "Collector", "Was the first to find 100 relations", 3),
    (1.0, "Finder", "Was the first to find a relation", 2),
];
const CREDIT: Ladder = &[
    (1e6, "Gold", "Earned 1,000,000 credit", 3),
    (3e4, "Silver", "Earned 30,000 credit", 2),
    (1e3, "Bronze", "Earned 1,000 credit", 1),
];

/// The highest badge of each kind that a volunteer has earned, the worthiest first.
pub fn badges(credit: f64, found: Discoveries) -> Vec<Badge> {
    badges_with_records(credit, found, 0)
}

/// The same for a volunteer who holds the best delta for some constants.
#[doc(hidden)]
pub fn badges_with_records(credit: f64, found: Discoveries, records: u64) -> Vec<Badge> {
    let highest = |(ladder, count): (Ladder, f64)| {
        let &(_, title, reason, worth) = ladder.iter().find(|step| count >= step.0)?;
        Some(Badge { title, reason, worth })
    };
    let counts = [
        (UNEXPLAINED, found.unexplained as f64),
        (RECORDS, records as f64),
        (FRACTIONS, found.fractions as f64),
        (RELATIONS, found.relations as f64),
        (CREDIT, credit),
    ];
    let mut earned: Vec<_> = counts.into_iter().filter_map(highest).collect();
    earned.sort_by_key(|badge| std::cmp::Reverse(badge.worth));
    earned
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_unexplained_relation_outranks_any_credit() {
        let titles =
            |credit, found| Vec::from_iter(badges(credit, found).iter().map(|badge| badge.title));
        assert_eq!(titles(999.9, Discoveries::default()), [""; 0]);
        let found = Discoveries { relations: 1, unexplained: 1, fractions: 0 };
        assert_eq!(titles(1e12, found), ["Discoverer", "Gold", "Finder"]);
    }
}
