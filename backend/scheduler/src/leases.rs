//! The transaction that decides which units each host of a group gets.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ramanujan_protocol::{Shortage, limits};
use ramanujan_store::{Host, HostId, Result, StoredUnit, Time, UnitId, UnitState, Writer};

use crate::Settings;
use crate::desk::{Desk, Order};
use crate::error::{barred_host, unknown_host};
use crate::groundwork::Groundwork;
use crate::locks::lock;
use crate::spaces::Spaces;

/// The most speed that a new host is believed to have, in cores of the cost model. It doubles
/// with each accepted result, as the length of its units does.
const FIRST_SPEED: f64 = 64.0;
/// The range of speeds that any host is believed to have.
const SPEEDS: (f64, f64) = (1e-3, 4096.0);
/// How often overdue leases are looked for.
const EXPIRY_STEP: Duration = Duration::from_millis(500);
/// Even the last work goes to a host with fewer units than this: one to run, and one to run next.
const UNITS_IN_ANY_CASE: usize = 2;
/// Urgent units may take a host this far past its quota, which leaves room for those that wait for
/// the validator.
const URGENT_ROOM: usize = 2 * UNITS_IN_ANY_CASE;
/// A host with a full queue asks for urgent work after this many of an idle host's waits, and less
/// often once there are more than this many hosts. So the project soon hears from one of them, and is
/// not swamped by them all.
const RETRIES_A_POLL: u64 = 3;
const POLLING_HOSTS: u64 = 300;
/// How often the active hosts are counted.
const CENSUS_STEP: Duration = Duration::from_secs(60);

/// A host's request, in the store's terms.
pub(crate) struct Asking {
    pub(crate) host: HostId,
    pub(crate) kinds: Vec<String>,
    pub(crate) held: Vec<UnitId>,
    pub(crate) speed: f64,
    pub(crate) seconds: f64,
    pub(crate) units: usize,
    /// How many units it takes in any case, if they outrank one that it holds.
    pub(crate) urgent_units: usize,
    pub(crate) now: Time,
}

/// What the transaction decided for one host.
#[derive(Default)]
pub(crate) struct Leased {
    pub(crate) units: Vec<StoredUnit>,
    pub(crate) cancel: Vec<UnitId>,
    pub(crate) shortage: Option<Shortage>,
    /// The priority of each of `units`, and of the units that the host holds.
    pub(crate) priorities: Vec<i32>,
    pub(crate) held_priorities: Vec<(UnitId, i32)>,
}

/// The answer to a request, unless the host is refused.
pub(crate) type Decision = (crate::Result<Leased>, Arc<Groundwork>);

/// What a host has earned by its run of accepted results.
struct Allowance {
    speed: f64,
    unit_seconds: f64,
    quota: usize,
}

impl Allowance {
    fn new(settings: &Settings, standing: u32, claimed_speed: f64) -> Self {
        let growth = f64::from(standing.min(64)).exp2();
        let speed = claimed_speed.min(FIRST_SPEED * growth).clamp(SPEEDS.0, SPEEDS.1);
        let quota = settings.first_quota.saturating_add(standing.saturating_mul(2));
        Self {
            speed,
            unit_seconds: speed * settings.unit_seconds.min(settings.first_unit_seconds * growth),
            quota: limits::HELD_UNITS.min(quota as usize),
        }
    }
}

/// Answers a group of requests. A host that asks twice gets its second answer in a later round.
pub(crate) async fn lease_all(
    tx: &mut Writer,
    group: &[(Arc<Lessor>, Asking)],
) -> Result<Vec<Decision>> {
    let hosts = tx.lock_hosts(&Vec::from_iter(group.iter().map(|(_, asking)| asking.host))).await?;
    let (mut decisions, mut rest) = (Vec::new(), group);
    while let Some((lessor, _)) = rest.first() {
        let mut seen = HashSet::new();
        let askings = rest.iter().map(|(_, asking)| asking);
        let round = Vec::from_iter(askings.take_while(|asking| seen.insert(asking.host)));
        rest = &rest[round.len()..];
        decisions.extend(lessor.lease_round(tx, &hosts, &round).await?);
    }
    Ok(decisions)
}

/// Leases units that outrank one of those in a host's hand, which have these `priorities`. It gets
/// none of a batch while it has enough that are as urgent.
async fn lease_urgent<'a>(
    desk: &mut Desk<'a>,
    asking: &'a Asking,
    priorities: &[i32],
    order: Order<'a>,
) -> Result<Vec<StoredUnit>> {
    let mut units = Vec::new();
    let Some(&lowest) = priorities.iter().min() else { return Ok(units) };
    for (batch, priority) in desk.foremost(&asking.kinds).await? {
        let as_urgent = priorities.iter().filter(|&&own| own >= priority).count();
        let wanted = UNITS_IN_ANY_CASE.saturating_sub(as_urgent).min(order.units);
        if priority <= lowest || wanted <= units.len() {
            break;
        }
        let choice = (Some(batch), order.choice.1);
        let mut order = Order { choice, units: wanted - units.len(), ..order };
        units.extend(desk.fill(asking.host, &mut order, &asking.held).await?);
    }
    Ok(units)
}

/// What the transaction needs to know, and what it remembers from one group to the next.
pub(crate) struct Lessor {
    settings: Settings,
    spaces: Arc<Spaces>,
    /// When overdue leases were last looked for.
    expired_at: Mutex<Time>,
    /// When the active hosts were last counted, and how many they were.
    census: Mutex<(Time, u64)>,
}

impl Lessor {
    pub(crate) fn new(settings: Settings, spaces: Arc<Spaces>) -> Self {
        Self { settings, spaces, expired_at: Mutex::new(Time(0)), census: Mutex::new((Time(0), 0)) }
    }

    async fn lease_round(
        &self,
        tx: &mut Writer,
        hosts: &HashMap<HostId, Host>,
        round: &[&Asking],
    ) -> Result<Vec<Decision>> {
        let now = round[0].now;
        let welcome =
            round.iter().filter_map(|asking| hosts.get(&asking.host).filter(|host| !host.barred));
        let welcome: Vec<_> = welcome.collect();
        tx.hosts_seen(&welcome, now).await?;
        if self.is_time_to_expire(now) {
            tx.expire_leases(now).await?;
        }
        let held: Vec<_> = round.iter().flat_map(|asking| &asking.held).copied().collect();
        let wanted: HashSet<_> = tx.wanted_leases(&held).await?.into_iter().collect();
        let out = tx.units_out_to_any(&Vec::from_iter(welcome.iter().map(|host| host.id))).await?;
        let share = self.share(tx, now).await?;

        let (mut desk, mut answers) = (Desk::new(tx, &self.spaces, now), Vec::new());
        for asking in round {
            answers.push(match hosts.get(&asking.host) {
                None => Err(unknown_host()),
                Some(host) if host.barred => Err(barred_host(host)),
                Some(host) => {
                    let own =
                        out.iter().filter(|unit| unit.host == Some(host.id)).cloned().collect();
                    let mut leased = self.lease(&mut desk, host, asking, own, share).await?;
                    if asking.urgent_units > 0 {
                        leased.priorities = desk.priorities(&leased.units).await?;
                    }
                    leased.cancel.extend(&asking.held);
                    leased.cancel.retain(|&unit| !wanted.contains(&(unit, host.id)));
                    Ok(leased)
                }
            });
        }
        let units: Vec<_> =
            answers.iter_mut().flatten().flat_map(|leased| &mut leased.units).collect();
        let batches = units.iter().map(|unit| unit.batch).collect();
        let new = desk.close(units).await?;
        let groundwork = Groundwork::read(tx, batches, new).await?;
        Ok(answers.into_iter().map(|answer| (answer, groundwork.clone())).collect())
    }

    /// Gives a host the units that it lost of those that are `out` to it, then urgent ones, and then
    /// others as far as its quota goes.
    async fn lease<'a>(
        &self,
        desk: &mut Desk<'a>,
        host: &Host,
        asking: &'a Asking,
        out: Vec<StoredUnit>,
        share: f64,
    ) -> Result<Leased> {
        let Asking { held, now, .. } = asking;
        let mut leased = Leased::default();
        if asking.units == 0 && asking.urgent_units == 0 {
            return Ok(leased);
        }
        let allowance = Allowance::new(&self.settings, host.standing, asking.speed);
        let mut order = Order {
            choice: (None, Some(&asking.kinds)),
            unit_seconds: allowance.unit_seconds,
            first_seconds: allowance.speed * self.settings.first_unit_seconds,
            total_seconds: asking.seconds * allowance.speed,
            units: asking.units.max(asking.urgent_units),
            deadline: *now + Duration::from_secs(self.settings.lease_seconds.into()),
        };
        let mut room = allowance.quota.saturating_sub(out.len());
        let in_hand: Vec<_> =
            out.iter().filter(|unit| unit.state == UnitState::Leased).cloned().collect();
        let shortest = order.unit_seconds.min(order.first_seconds);
        if in_hand.len() + order.units > UNITS_IN_ANY_CASE || order.unit_seconds > shortest {
            order.unit_seconds =
                (share / UNITS_IN_ANY_CASE as f64).clamp(shortest, order.unit_seconds);
            if in_hand.iter().map(|unit| unit.seconds).sum::<f64>() > share {
                room = room.min(UNITS_IN_ANY_CASE.saturating_sub(in_hand.len()));
            }
        }
        let lost = in_hand.iter().filter(|unit| !held.contains(&unit.id));
        leased.units = lost.take(order.units).cloned().collect();
        if asking.urgent_units > 0 {
            let own = desk.priorities(&in_hand).await?;
            let mut ranked = Vec::from_iter(in_hand.iter().map(|unit| unit.id).zip(own));
            // A host goes on with the units whose leases have run out.
            let mut lapsed = held.clone();
            lapsed.retain(|id| out.iter().all(|unit| unit.id != *id));
            if !lapsed.is_empty() {
                ranked.extend(desk.tx.unit_priorities(&lapsed).await?);
            }
            let priorities = Vec::from_iter(ranked.iter().map(|unit| unit.1));
            let most = (asking.urgent_units.saturating_sub(leased.units.len()))
                .min((allowance.quota + URGENT_ROOM).saturating_sub(out.len()));
            let order = Order { units: most, total_seconds: f64::INFINITY, ..order };
            let urgent = lease_urgent(desk, asking, &priorities, order).await?;
            room = room.saturating_sub(urgent.len());
            leased.units.extend(urgent);
            ranked.retain(|(unit, _)| held.contains(unit));
            leased.held_priorities = ranked;
        }
        leased.units.iter().for_each(|unit| order.count(unit));
        order.units = asking.units.saturating_sub(leased.units.len());

        let limited = room < order.units;
        order.units = order.units.min(room);
        leased.units.extend(desk.fill(host.id, &mut order, held).await?);
        if order.is_open() || (limited && order.total_seconds > 0.0) {
            let more = !order.is_open() && desk.has_work(host.id, order.choice).await?;
            leased.shortage = Some(match more {
                true => Shortage::Quota,
                // A unit with too many relations comes back in pieces, once it is validated.
                false if desk.tx.pending_results_of(host.id).await?.1 > 0 => Shortage::Preparing,
                false if desk.tx.next_held_constant().await?.is_some() => Shortage::Preparing,
                false => Shortage::NoWork,
            });
        }
        Ok(leased)
    }

    /// Each active host's part of the work that is not yet in units, in seconds. A host that held
    /// more would still be working through its queue when the others have run dry. The explorer makes
    /// work as it is taken, and learns nothing from what lies in a queue, so then even a lone host has a share.
    async fn share(&self, tx: &mut Writer, now: Time) -> Result<f64> {
        let (counted_at, mut hosts) = *lock(&self.census);
        if now < counted_at || now.since(counted_at) >= CENSUS_STEP {
            hosts = tx.host_counts(now).await?.active;
            *lock(&self.census) = (now, hosts);
        }
        if hosts < 2 && !tx.is_exploring().await? {
            return Ok(f64::INFINITY);
        }
        Ok(tx.uncut_seconds().await? / hosts.max(1) as f64)
    }

    /// How soon a host with a full queue should ask for urgent work again.
    pub(crate) fn poll_seconds(&self) -> u32 {
        let hosts = lock(&self.census).1.max(POLLING_HOSTS);
        let seconds = RETRIES_A_POLL * u64::from(self.settings.retry_seconds.max(1));
        (seconds * hosts / POLLING_HOSTS).try_into().unwrap_or(u32::MAX)
    }

    fn is_time_to_expire(&self, now: Time) -> bool {
        let mut last = lock(&self.expired_at);
        let due = now < *last || now.since(*last) >= EXPIRY_STEP;
        if due {
            *last = now;
        }
        due
    }
}
