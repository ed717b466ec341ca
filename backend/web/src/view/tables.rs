//! Relations and constants in lists.

use std::collections::HashSet;

use maud::{Markup, html};
use ramanujan_constants::named;
use ramanujan_formulas::Formula;
use ramanujan_recurrences::Delta;
use ramanujan_relations::Statement;
use ramanujan_store::graph::{
    Explanations, ProofState, RelationState, RelationStatus, StoredRelation,
};
use ramanujan_store::{StoredConstant, permanent_id};

use super::format::{day, grouped, shortened, tenths};
use crate::math;
use crate::problem::Result;
use crate::visit::Visit;

/// A constant's page is at its name or its permanent id, and both are the same in every project.
pub(crate) fn constant_path(key: &str) -> String {
    match named::find(key) {
        Some(named) => format!("/constants/{}", named.name),
        None => format!("/constants/{}", permanent_id(key)),
    }
}

pub(crate) fn relation_path(statement: &Statement) -> String {
    format!("/relations/{}", statement.id())
}

/// What a constant is called in prose, if anything.
pub(crate) fn title_of(constant: &StoredConstant) -> Option<&str> {
    named::find(&constant.key).map(|named| named.title).or(constant.name.as_deref())
}

pub(crate) fn constant_link(key: &str) -> Markup {
    html! { a.formula href=(constant_path(key)) { (math::expression(key)) } }
}

/// Says which named constants the symbols of a formula stand for.
pub(crate) fn glossary(keys: &[String]) -> Markup {
    let is_obvious = |key: &str| {
        ["pi", "e"].contains(&key) || key.ends_with(|c: char| c.is_ascii_digit()) && key.len() > 2
    };
    html! {
        @for named in keys.iter().filter(|key| !is_obvious(key)).filter_map(|key| named::find(key)) {
            (math::expression(named.name)) ": "
            a href={ "/constants/" (named.name) } { (named.title) } ". "
        }
    }
}

/// What the prover and the literature say, and the state of a relation that is no edge.
pub(crate) fn badges(relation: &StoredRelation, explanations: &Explanations) -> Markup {
    let proof = explanations.get(&relation.statement().id()).map(|found| found.proof_state);
    html! {
        @match proof {
            Some(state @ ProofState::Unexplained) => { span.badge.green { (state) } " " },
            Some(state @ (ProofState::Proved | ProofState::Reduced)) => { span.badge { (state) } " " },
            _ => {},
        }
        @match relation.state {
            RelationState::Stored => {},
            RelationState::Implied => { span.badge { "implied" } " " },
            RelationState::Retracted => { span.badge.red { "retracted" } " " },
        }
        @if relation.statement().is_identity() { span.badge { "identity" } " " }
        @match relation.status {
            Some(RelationStatus::Conjectured) if proof == Some(ProofState::Proved) => {
                span.badge title="It was published without a proof, and our prover has found one" { "was a conjecture" }
            },
            Some(RelationStatus::Conjectured) => span.badge.green title="It is published without a proof" { "conjectured" },
            Some(status) => span.badge { (status) },
            None => {},
        }
    }
}

pub(crate) fn relation_table(relations: &[StoredRelation], explanations: &Explanations) -> Markup {
    let mut shown = HashSet::new();
    // The first case of a general formula shows it.
    let mut formula = |relation: &StoredRelation| {
        let formula = explanations.get(&relation.statement().id())?.general_formula.as_ref()?;
        shown.insert(formula).then(|| math::general_formula(formula))
    };
    html! {
        .table { table {
            thead { tr {
                th { "Relation" }
                th.minor { span.unseen { "Status" } }
                th.number.minor { "Digits" }
                th.number.minor { abbr title="Return on Investment" { "RoI" } }
                th.number.minor.date { "Found" }
            } }
            tbody {
                @for relation in relations {
                    tr {
                        td.wide {
                            a.formula href=(relation_path(relation.statement())) { (math::relation(relation.statement())) }
                            @if let Some(formula) = formula(relation) { .formula.small.quiet { "In general, " (formula) } }
                            .narrow { (badges(relation, explanations)) }
                        }
                        td.tight.minor { (badges(relation, explanations)) }
                        td.number.minor { (grouped(relation.precision.to_digits().0)) }
                        td.number.minor { (tenths(relation.evidence().roi)) }
                        td.number.minor.date.quiet { (day(relation.provenance.at)) }
                    }
                }
            }
        } }
    }
}

/// A constant in a list.
pub(crate) struct ConstantRow {
    pub constant: StoredConstant,
    /// Its leading digits, if a value is stored.
    pub value: Option<String>,
    pub closed_form: Option<StoredRelation>,
    /// Its delta, once the server has worked that out.
    pub delta: Option<Delta>,
}

/// What a column of deltas says of itself.
pub(crate) const DELTA_TITLE: &str =
    "The irrationality exponent. It is computed, and is no proof. ≈ marks an estimate.";

/// A delta as a table shows it.
pub(crate) fn delta_cell(delta: Delta) -> String {
    format!("{}{delta}", if delta.is_estimate { "≈ " } else { "" })
}

pub(crate) fn constant_table(rows: &[ConstantRow]) -> Markup {
    html! {
        .table { table {
            thead { tr {
                th { "Constant" }
                th.minor { "Name or closed form" }
                th.number.minor { "Value" }
                th.number.minor title=(DELTA_TITLE) { "δ" }
                th.minor { "Convergence" }
            } }
            tbody {
                @for ConstantRow { constant, value, closed_form, delta } in rows {
                    tr {
                        td.half {
                            (constant_link(&constant.key))
                            .narrow.small.quiet {
                                @if let Some(value) = value { code { (value) } " " }
                                @if let Some(title) = title_of(constant) { (shortened(title, 80)) }
                            }
                            @if let Some(relation) = closed_form { .narrow.small { (solved(relation, constant)) } }
                        }
                        td.half.minor {
                            @if let Some(title) = title_of(constant) {
                                a href=(constant_path(&constant.key)) {
                                    (shortened(title, 80))
                                }
                            }
                            @if let Some(relation) = closed_form { (solved(relation, constant)) }
                        }
                        td.number.minor { code { (value.as_deref().unwrap_or_default()) } }
                        td.number.minor { @if let Some(delta) = delta { (delta_cell(*delta)) } }
                        td.minor.quiet { (constant.convergence.as_deref().unwrap_or_default()) }
                    }
                }
            }
        } }
    }
}

/// The expression that a relation gives for one of its constants, if it has order 1 there.
pub(crate) fn solution(statement: &Statement, key: &str) -> Option<Formula> {
    let variable = statement.keys().iter().position(|own| own == key)?;
    statement.polynomial().solution(variable, &statement.members())
}

fn solved(relation: &StoredRelation, constant: &StoredConstant) -> Markup {
    html! {
        a.formula href=(relation_path(relation.statement())) {
            @match solution(relation.statement(), &constant.key) {
                Some(value) => (math::typeset(&value)),
                None => { "a root of degree " (relation.statement().polynomial().shape().order) },
            }
        }
    }
}

impl Visit {
    /// [`relation_table`], for a page that holds no reader.
    pub(crate) async fn relation_table(&self, relations: &[StoredRelation]) -> Result<Markup> {
        Ok(relation_table(relations, &self.reader().await?.explanations_of(relations).await?))
    }
}
