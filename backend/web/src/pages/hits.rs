//! The sieve's hits in a list, each with its closed form and what accounts for it.

use std::collections::BTreeMap;

use maud::{Markup, html};
use ramanujan_hypergraph::notation::{Endless, carried};
use ramanujan_recurrences::Delta;
use ramanujan_relations::Statement;
use ramanujan_store::graph::StoredRelation;
use ramanujan_store::{Account, BatchId, ConstantId, Reader, StoredHit, Time};

use crate::allowance::aside;
use crate::json::{Relation, objects};
use crate::math;
use crate::problem::Result;
use crate::view::{DELTA_TITLE, day, delta_cell, relation_path, solution};

/// What accounts for a hit, and its parametric family if it has one.
pub(crate) type Accounted = (Account, Option<i64>);

pub(crate) struct Hit {
    batch: BatchId,
    pub found: StoredHit,
    /// A hit without a limit has none.
    pub account: Option<Accounted>,
    delta: Option<Delta>,
    closed_form: Option<StoredRelation>,
    /// The closed form of the fraction that represents its class, if it has none of its own.
    class_form: Option<StoredRelation>,
    /// Either of those, on the hit itself. Its C-transform is another number.
    equation: Option<Statement>,
}

/// The closed form of a hit. `tie` joins its C-transform to the fraction of `form`, if they differ.
fn on_the_hit(hit: &str, form: &Statement, tie: Option<&Statement>) -> Option<Statement> {
    let way = Endless::parse(hit)?.lowered();
    let own = tie.map_or(Some(form.clone()), |tie| carried(form, tie, &way.held))?;
    own.keys().contains(&way.held).then(|| way.brought_back(&own))?
}

impl Hit {
    fn form(&self) -> Option<&StoredRelation> {
        self.closed_form.as_ref().or(self.class_form.as_ref())
    }

    /// Adds what the library knows to each hit. The reader is given back before the algebra starts.
    pub(super) async fn all(
        mut reader: Reader,
        hits: Vec<(BatchId, StoredHit)>,
    ) -> Result<Vec<Self>> {
        let mut ids = Vec::from_iter(hits.iter().filter_map(|(_, found)| found.hit.constant));
        let representatives = BTreeMap::from_iter(reader.representatives_of(&ids).await?);
        let deltas = super::constants::stored_deltas(&mut reader, &ids).await?;
        let accounts = reader.accounts_of(&ids).await?;
        ids.extend(representatives.values());
        let forms = BTreeMap::from_iter(reader.closed_forms(&ids).await?);
        let mut rows = Vec::new();
        for (batch, found) in hits {
            let closed_form = found.hit.constant.and_then(|id| forms.get(&id)).cloned();
            let lacking = found.hit.constant.filter(|_| closed_form.is_none());
            let class_form = lacking.and_then(|id| forms.get(representatives.get(&id)?)).cloned();
            let tie = match lacking.filter(|_| class_form.is_some()) {
                Some(id) => reader.tie_of(id).await?,
                None => None,
            };
            let stored = found.hit.constant.and_then(|id| deltas.get(&id).copied());
            let delta = stored.or(found.hit.delta.map(Delta::estimate));
            let account = found.hit.constant.and_then(|id| accounts.get(&id).copied());
            rows.push((
                Self { batch, found, account, delta, closed_form, class_form, equation: None },
                tie,
            ));
        }
        drop(reader);
        let restate = |(hit, tie): (Self, Option<StoredRelation>)| {
            let (form, tie) = (hit.form(), tie.as_ref().map(StoredRelation::statement));
            let fraction = &hit.found.hit.fraction;
            Self {
                equation: form.and_then(|form| on_the_hit(fraction, form.statement(), tie)),
                ..hit
            }
        };
        aside(move || rows.into_iter().map(restate).collect()).await
    }

    /// The first hit of each of these constants.
    pub(super) async fn firsts(mut reader: Reader, ids: &[ConstantId]) -> Result<Vec<Self>> {
        let hits = reader.first_hits(None, ids).await?;
        Self::all(reader, hits).await
    }
}

fn badge(accounted: Accounted) -> Markup {
    html! { @match accounted {
        (_, Some(family)) => a.badge.blue href={ "/parametric/" (family) } { "in parametric family " (family) },
        (Account::Sporadic, _) => span.badge.green title="No parametric family and no classical theorem accounts for it" { "sporadic" },
        (Account::Classical, _) => span.badge title="The prover derives it from classical theorems" { "classical" },
        _ => span.badge.amber title="The server has not come to it yet" { "untried" },
    } }
}

/// What a table says of each hit, beside its fraction and its finder.
#[derive(Clone, Copy)]
pub(super) enum Beside {
    /// What accounts for it, where all are of one batch.
    Account,
    /// The family in which it was sieved, where all have one account.
    Batch,
}

pub(super) fn table(hits: &[Hit], beside: Beside) -> Markup {
    let title = match beside {
        Beside::Account => "Account",
        Beside::Batch => "Sieved in",
    };
    let remark = |hit: &Hit| match beside {
        Beside::Account => hit.account.map(badge),
        Beside::Batch => {
            Some(html! { a href={ "/families/" (hit.batch) } { "Family " (hit.batch) } })
        }
    };
    html! {
        .table { table {
            thead { tr {
                th { "Fraction" } th.minor { (title) } th.minor { "Convergence" }
                th.number.minor title=(DELTA_TITLE) { "δ" } th.minor { "Found by" } th.number.minor { "On" }
            } }
            tbody { @for row @ Hit { found: StoredHit { hit, found_at, volunteer, finder }, equation, .. } in hits { tr {
                @let delta = row.delta.map(delta_cell);
                @let remark = remark(row);
                @let found_by = html! { a href={ "/volunteers/" (volunteer) } { bdi { (finder) } } };
                td.wide {
                    a.formula href=[hit.constant.map(|id| format!("/constants/{id}"))] { (math::expression(&hit.fraction)) }
                    @if let Some((form, equation)) = row.form().zip(equation.as_ref()) {
                        a.formula.small href=(relation_path(form.statement())) {
                            @match solution(equation, &hit.fraction) {
                                Some(value) => { "= " (math::typeset(&value)) },
                                None => (math::relation(equation)),
                            }
                        }
                    }
                    .narrow.small.quiet {
                        @if let Some(remark) = &remark { (remark) " · " }
                        @if let Some(delta) = &delta { "δ " (delta) " · " }
                        "Found by " (found_by)
                    }
                }
                td.minor.tight { (remark.unwrap_or_default()) }
                td.minor { (hit.convergence.as_deref().unwrap_or_default()) }
                td.number.minor { (delta.unwrap_or_default()) }
                td.minor { (found_by) }
                td.number.minor.quiet { (day(*found_at)) }
            } } }
        } }
    }
}

objects! {
    #[schemars(rename = "Hit")]
    FoundHit(hit: &Hit) {
        constant: String = hit.found.hit.fraction.clone(),
        /// The batch of the family in which it was sieved.
        batch: BatchId = hit.batch,
        convergence: Option<String> = hit.found.hit.convergence.clone(),
        delta: Option<f64> = hit.delta.map(|delta| delta.value),
        /// Whether delta is the value at a depth, and not the limit. Neither is a proof.
        delta_is_estimate: Option<bool> = hit.delta.map(|delta| delta.is_estimate),
        constant_id: Option<ConstantId> = hit.found.hit.constant,
        /// What accounts for it, if it has a limit.
        account: Option<Account> = hit.account.map(|accounted| accounted.0),
        parametric_family: Option<i64> = hit.account.and_then(|accounted| accounted.1),
        closed_form: Option<Relation> = hit.closed_form.as_ref().map(Relation::of),
        /// If it has no closed form of its own, that of its class's representative.
        class_closed_form: Option<Relation> = hit.class_form.as_ref().map(Relation::of),
        /// The closed form on the hit's own GCF.
        equation: Option<String> = hit.equation.as_ref().map(Statement::equation),
        finder: String = hit.found.finder.clone(),
        found_at: Time = hit.found.found_at,
    }
}
