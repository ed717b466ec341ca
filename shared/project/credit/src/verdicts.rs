//! What follows for a host and a unit from each outcome.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use ramanujan_store::{
    Acceptance, Credit, Error, Host, HostId, Result, ResultId, Searched, TeamId, Time, UnitId,
    VolunteerId, Writer,
};

use super::amounts::{for_seconds, granted, recent};

/// One rejected result may be a flipped bit. This many bar a host.
const STRIKES_TO_BAR: u32 = 3;
/// A run of this many accepted results works off one strike.
const RESULTS_A_STRIKE: u32 = 100;
/// From this standing on, a host's failure on a unit counts against the unit too.
const TRUSTED_STANDING: u32 = 10;
/// Barring a host reopens the units that it finished within this time.
const RECENT_WORK: Duration = Duration::from_secs(7 * 86_400);
/// When this many trusted hosts have failed on a unit, the fault is taken to be the unit's.
const FAILURES_TO_SET_ASIDE: u32 = 3;
/// The most units that one with too many relations is split into at a time.
const MOST_PIECES: u64 = 64;

async fn existing(tx: &mut Writer, host: HostId) -> Result<Host> {
    tx.host(host).await?.ok_or_else(|| Error::Refused(format!("there is no host {host}")))
}

/// Saves hosts, each with an amount added to its credit, its volunteer's and that one's team's.
async fn pay(tx: &mut Writer, payments: Vec<(Host, f64)>, now: Time) -> Result<()> {
    let (mut hosts, mut earned) = (Vec::new(), HashMap::<VolunteerId, f64>::new());
    for (host, amount) in payments {
        *earned.entry(host.volunteer).or_default() += amount;
        hosts.push(Host { credit: granted(host.credit, amount, now), ..host });
    }
    tx.save_hosts(&hosts).await?;

    let (mut volunteers, mut shared) = (Vec::new(), HashMap::<TeamId, f64>::new());
    for (id, credit, team) in tx.lock_volunteers(&Vec::from_iter(earned.keys().copied())).await? {
        volunteers.push((id, granted(credit, earned[&id], now)));
        if let Some(team) = team {
            *shared.entry(team).or_default() += earned[&id];
        }
    }
    tx.set_volunteer_credit(&volunteers).await?;
    if shared.is_empty() {
        return Ok(());
    }
    let mut teams = tx.lock_teams(&Vec::from_iter(shared.keys().copied())).await?;
    teams.iter_mut().for_each(|(id, credit)| *credit = granted(*credit, shared[id], now));
    tx.set_team_credit(&teams).await
}

/// Ends the result's unit, and credits its host. A unit that overflowed is split instead, and the
/// credit goes to whoever searches the pieces.
///
/// Like every verdict, it returns false and changes nothing if the result has had one.
pub async fn accept(tx: &mut Writer, id: ResultId, searched: Searched, now: Time) -> Result<bool> {
    Ok(!accept_all(tx, &[(id, searched)], now).await?.is_empty())
}

/// As [`accept`] for each result in turn, in a few statements for all. Returns those that had had no verdict.
pub async fn accept_all(
    tx: &mut Writer,
    results: &[(ResultId, Searched)],
    now: Time,
) -> Result<HashSet<ResultId>> {
    let plain = results.iter().map(|&(id, searched)| (id, searched, 0.0));
    accept_with_extras(tx, &Vec::from_iter(plain), now).await
}

/// As [`accept_all`]. Each result also earns for these seconds of work beyond its unit's estimate.
#[doc(hidden)]
pub async fn accept_with_extras(
    tx: &mut Writer,
    results: &[(ResultId, Searched, f64)],
    now: Time,
) -> Result<HashSet<ResultId>> {
    let mut pending =
        tx.pending_units(&Vec::from_iter(results.iter().map(|result| result.0))).await?;
    let (mut judged, mut ended) = (HashSet::new(), HashSet::new());
    let (mut whole, mut split) = (Vec::new(), Vec::new());
    for &(result, Searched { gave_up, unclaimed_from }, extra) in results {
        let wanted = pending.remove(&result).filter(|(_, unit)| !ended.contains(&unit.id));
        let Some((host, unit)) = wanted else { continue };
        judged.insert(result);
        if unclaimed_from.is_some() && unit.tuples <= 1 {
            tx.set_result_aside(result, "one tuple has more relations than a result can hold", now)
                .await?;
            continue;
        }
        ended.insert(unit.id);
        if let Some(full_after) = unclaimed_from {
            let length =
                (full_after / 2).clamp(unit.tuples.div_ceil(MOST_PIECES), unit.tuples.div_ceil(2));
            tx.split_unit(&unit, length, now).await?;
            split.push(Acceptance { result, host, unit, credit: 0.0, gave_up: 0 });
        } else {
            let (credit, gave_up) = (for_seconds(unit.seconds + extra), gave_up.min(unit.tuples));
            whole.push(Acceptance { result, host, unit, credit, gave_up });
        }
    }
    let accepted = [&whole[..], &split[..]].concat();
    tx.mark_accepted(&accepted).await?;

    let hosts = tx.hosts_among(&Vec::from_iter(accepted.iter().map(|result| result.host))).await?;
    let mut payments: HashMap<_, _> =
        hosts.into_iter().map(|(id, host)| (id, (host, 0.0))).collect();
    for result in &accepted {
        let Some((host, amount)) = payments.get_mut(&result.host) else { continue };
        (host.accepted, host.standing) = (host.accepted + 1, host.standing + 1);
        host.strikes =
            host.strikes.saturating_sub(host.standing.is_multiple_of(RESULTS_A_STRIKE).into());
        *amount += result.credit;
    }
    pay(tx, payments.into_values().collect(), now).await?;
    tx.finish_units(&whole, now).await.map(|()| judged)
}

/// Blames the host, which may bar it, and has the unit issued to another.
pub async fn reject(tx: &mut Writer, id: ResultId, reason: &str, now: Time) -> Result<bool> {
    let Some((unit, id)) = tx.mark_rejected(id, reason, now).await? else { return Ok(false) };
    let host = existing(tx, id).await?;
    fail(tx, unit, &host, &format!("the result of host {id} was rejected: {reason}")).await?;
    let (rejected, strikes) = (host.rejected + 1, host.strikes + 1);
    tx.save_hosts(&[Host { rejected, strikes, standing: 0, ..host }]).await?;
    if strikes >= STRIKES_TO_BAR {
        bar(tx, id, now).await?;
    }
    Ok(true)
}

/// Ends a host's lease, which is no fault. With a `problem`, the host is not given the unit again.
/// Returns whether it held the unit.
pub async fn hand_back(
    tx: &mut Writer,
    unit: UnitId,
    id: HostId,
    problem: Option<&str>,
) -> Result<bool> {
    let held = tx.end_lease(unit, id).await?;
    if let Some(problem) = problem.filter(|_| held) {
        let host = existing(tx, id).await?;
        fail(tx, unit, &host, &format!("host {id} cannot run it: {problem}")).await?;
    }
    Ok(held)
}

/// Keeps the unit from this host. Only trusted hosts count against the unit, or anyone could have
/// units set aside with a handful of new keys.
async fn fail(tx: &mut Writer, unit: UnitId, host: &Host, note: &str) -> Result<()> {
    let counts = host.standing >= TRUSTED_STANDING;
    if tx.note_failure(unit, host.id, note, counts.into()).await? >= FAILURES_TO_SET_ASIDE {
        tx.set_unit_aside(unit, note).await?;
    }
    Ok(())
}

/// Bars a host, and reopens the units that it holds, has reported, or finished in the last week. It
/// loses the credit for those. Returns how many units were reopened.
pub async fn bar(tx: &mut Writer, id: HostId, now: Time) -> Result<u64> {
    let host = Host { barred: true, standing: 0, ..existing(tx, id).await? };
    let (units, credit) = tx.withdraw_work(id, now - RECENT_WORK, now).await?;
    pay(tx, vec![(host, -credit)], now).await.map(|()| units)
}

/// Moves a host, with its credit, to another volunteer.
pub async fn link(tx: &mut Writer, host: &Host, volunteer: VolunteerId, now: Time) -> Result<()> {
    let host = existing(tx, host.id).await?;
    tx.save_hosts(&[Host { volunteer, ..host.clone() }]).await?;
    for volunteer in [host.volunteer, volunteer] {
        let mut sum = Credit { total: 0.0, recent: 0.0, recent_at: now };
        for credit in tx.credit_of_hosts(volunteer).await? {
            sum.total += credit.total;
            sum.recent += recent(credit, now);
        }
        tx.set_volunteer_credit(&[(volunteer, sum)]).await?;
    }
    Ok(())
}
