//! The server's side of the proof: running stretches of its own choice again.

use std::collections::{BTreeSet, HashSet};

use ramanujan_protocol::{Ledger, UnitResult};
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::index::sample;

use super::stretches::Stretches;
use crate::claims::{Identity, identity};
use crate::kinds::Work;
use crate::{Checked, Fault};

/// The model's time for an audit: half of the 0.1% of ten minutes that a check may cost.
const AUDIT_SECONDS: f64 = 0.3;
/// With the fewest, a host that skips a fifth is caught 97 times in 100.
const SAMPLES: (usize, usize) = (16, 128);
/// A stretch in which all is skipped shows nothing, so up to this many are drawn for each sample.
const DRAWS_A_SAMPLE: usize = 16;
/// Each of the two draws ends early once the extras that it has met are this share of the unit's work.
const EXTRAS_SHARE: f64 = 0.01;
/// How many stretches are drawn by their extras. A host whose false entries are a share f of its extras
/// passes k draws with odds of (1 - f)^k, so even one makes inflating them a loss.
const PRICED_SAMPLES: (usize, usize) = (2, 16);

/// How many parts of a unit to run again, if each takes this long.
pub(crate) fn samples(seconds: f64) -> usize {
    ((AUDIT_SECONDS / seconds) as usize).clamp(SAMPLES.0, SAMPLES.1)
}

/// The work that a ledger declares beyond its unit's estimate, in seconds of the cost model.
pub(crate) fn extra_seconds(ledger: &Ledger) -> f64 {
    ledger.extras.values().map(|&extra| extra as f64).sum::<f64>() * 1e-6
}

struct Audit<'a> {
    work: &'a Work,
    stretches: Stretches,
    marks: &'a [u8],
    ledger: &'a Ledger,
    claimed: HashSet<Identity>,
    /// The positions of the claims that are nothing but a position.
    sighted: BTreeSet<u64>,
    /// Where the claims end.
    end: u64,
    /// The extras after which a draw may end, in seconds.
    budget: f64,
}

impl Audit<'_> {
    /// A stretch must give its mark, nothing that the result does not claim, and all that the result
    /// says of it. Returns whether any of it needed work, and its true extra in seconds.
    fn rerun(&self, stretch: usize) -> Result<(bool, f64), Fault> {
        let positions = self.stretches.positions(stretch);
        let declared = self.ledger.extras.get(&(stretch as u64)).copied().unwrap_or(0);
        let run = self.stretches.run(self.work, stretch, &mut || true);
        let (_, harvest, notes) = run
            .filter(|(mark, _, notes)| *mark == self.marks[stretch] && declared <= notes.extra)
            .ok_or(Fault::Witness(positions.start))?;
        let mut found = harvest.claims.iter().filter(|claim| claim.position < self.end);
        if let Some(dropped) = found.find(|claim| !self.claimed.contains(&identity(claim))) {
            return Err(Fault::DroppedClaim(dropped.position));
        }
        let is_bare = |&&at: &&u64| harvest.claims.iter().all(|claim| claim.position != at);
        if let Some(&stray) = self.sighted.range(positions.clone()).find(is_bare) {
            return Err(Fault::StrayClaim(stray));
        }
        for (position, lead) in &notes.leads {
            if self.ledger.leads.get(position).is_some_and(|given| given[..] != lead[..]) {
                return Err(Fault::DroppedClaim(*position));
            }
        }
        Ok((harvest.skipped < positions.end - positions.start, notes.extra as f64 * 1e-6))
    }

    /// Runs stretches that are all as likely to be drawn. Returns how many items they have.
    fn draw_evenly(&self, random: &mut StdRng) -> Result<u64, Fault> {
        let count = self.marks.len();
        let wanted = samples(self.stretches.length as f64 * self.work.price.item_seconds);
        let (mut telling, mut items, mut spent) = (0, 0, 0.0);
        for stretch in sample(random, count, count.min(wanted * DRAWS_A_SAMPLE)) {
            let (tells, extra) = self.rerun(stretch)?;
            let positions = self.stretches.positions(stretch);
            items += positions.end - positions.start;
            (telling, spent) = (telling + usize::from(tells), spent + extra);
            if telling == wanted || (telling >= SAMPLES.0 && spent > self.budget.max(AUDIT_SECONDS))
            {
                break;
            }
        }
        Ok(items)
    }

    /// Runs stretches that are each as likely to be drawn as their declared extra is large.
    fn draw_by_extras(&self, random: &mut StdRng) -> Result<(), Fault> {
        // The first to arrive, of arrivals at these rates.
        let arrival = |(&stretch, &extra): (&u64, &u64)| {
            (-(1.0 - random.random::<f64>()).ln() / extra as f64, stretch as usize)
        };
        let declared = self.ledger.extras.iter().filter(|(_, extra)| **extra > 0);
        let mut order: Vec<_> = declared.map(arrival).collect();
        order.sort_unstable_by(|x, y| x.0.total_cmp(&y.0));
        let mut spent = 0.0;
        for (drawn, (_, stretch)) in (1..=PRICED_SAMPLES.1).zip(order) {
            spent += self.rerun(stretch)?.1;
            if drawn >= PRICED_SAMPLES.0 && spent > self.budget {
                break;
            }
        }
        Ok(())
    }
}

/// Tests a result's marks, claims and ledger on some stretches.
pub(crate) fn audit(
    work: &Work,
    result: &UnitResult,
    marks: &[u8],
    ledger: &Ledger,
    random: &mut StdRng,
) -> Result<Checked, Fault> {
    let stretches = Stretches::new(work);
    let is_outside = ledger.extras.keys().any(|&stretch| stretch >= marks.len() as u64);
    if marks.len() != stretches.count() || is_outside {
        return Err(Fault::Proof);
    }
    let sighted = result.claims.iter().filter(|claim| claim.terms.is_empty());
    let seconds = work.price.items as f64 * work.price.item_seconds + extra_seconds(ledger);
    let audit = Audit {
        work,
        stretches,
        marks,
        ledger,
        claimed: result.claims.iter().map(identity).collect(),
        sighted: sighted.map(|claim| claim.position).collect(),
        end: result.unclaimed_from.unwrap_or(u64::MAX),
        budget: EXTRAS_SHARE * seconds,
    };
    audit.draw_by_extras(random)?;
    let items = audit.draw_evenly(random)?;
    Ok(Checked { missed: Vec::new(), witnesses: items, searched_again: items })
}
