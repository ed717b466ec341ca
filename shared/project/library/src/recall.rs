//! What the library adds to a question of `identify`, and to its findings.

use ramanujan_constants::{Budget, Constant};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_hypergraph::notation::{Endless, is_only_notation};
use ramanujan_identify::{Finding, LIBRARY, Report, Subject, Trust};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Evidence, Statement};
use ramanujan_store::graph::{Standing, StoredRelation};
use ramanujan_store::{Reader, Result};

use crate::{closed_form, standing_of};

/// Constants are read this many at a time.
const PAGE: usize = 2_000;
/// The work allowed for constants that have no stored value yet. The starter catalogue takes a
/// tenth of it.
const SECONDS_FOR_MISSING_VALUES: f64 = 2.0;

/// Up to `limit` of the library's irrational constants, without the named ones. A larger library
/// gives those that are no fraction, then those that represent a class, and then the oldest.
pub async fn candidates(reader: &mut Reader, limit: u32) -> Result<Vec<(String, Ball)>> {
    let budget = Budget::seconds(SECONDS_FOR_MISSING_VALUES);
    let mut known = Vec::new();
    for ids in Vec::from_iter(reader.likely_partners(limit).await?).chunks(PAGE) {
        let (page, mut values) = (reader.constants(ids).await?, reader.values(ids).await?);
        known.extend(page.into_iter().filter_map(|constant| {
            let stored = values
                .remove(&constant.id)
                .filter(|v| v.accuracy() >= LIBRARY || constant.max_bits.is_some());
            let computed = || Constant::parse(&constant.key).ok()?.evaluate(LIBRARY, &budget).ok();
            let value = stored.or_else(computed)?.capped(LIBRARY);
            Some((constant.key, value))
        }));
    }
    Ok(known)
}

/// Gives each fraction the closed form that the library has for it, and takes out its matches with the
/// library's own copy of it.
pub async fn recall(reader: &mut Reader, found: &mut Report) -> Result<()> {
    let is_input = |key: &String| found.inputs.iter().any(|input| input.key == *key);
    let is_its_copy = |s: &Statement| !s.keys().iter().all(is_input) && is_only_notation(s);
    found.relations.retain(|finding| !finding.statement.as_ref().is_some_and(is_its_copy));
    let mut recalled = Vec::new();
    'inputs: for input in &found.inputs {
        let Some(fraction) = Endless::parse(&input.key) else { continue };
        let forms = found.relations.iter().flat_map(|finding| &finding.statement);
        for form in forms.filter(|form| form.fractions() == 1 && form.keys().contains(&input.key)) {
            if is_only_notation(form) || !matches!(standing_of(reader, form).await?, Standing::New)
            {
                continue 'inputs;
            }
        }
        let form = closed_form(reader, &fraction).await?;
        let form = form.filter(|(form, _)| form.polynomial().shape().fits(found.limit));
        recalled.extend(form.map(|(form, edges)| finding(input, form, &edges)));
    }
    found.relations.splice(..0, recalled);
    Ok(())
}

/// What `form` says of an input. It holds as far as the edges that it comes from.
fn finding(input: &Subject, form: Statement, edges: &[StoredRelation]) -> Finding {
    let precision = edges.iter().map(|edge| edge.precision).min().unwrap_or(Bits(0));
    let roi = f64::from(precision.0) / form.polynomial().cost() as f64;
    let name = |key: &String| if *key == input.key { input.name.clone() } else { key.clone() };
    let shown = Statement::new(form.keys().iter().map(name).collect(), form.polynomial().clone());
    let variable = shown.keys().iter().position(|name| *name == input.name);
    let value =
        variable.and_then(|variable| shown.polynomial().solution(variable, &shown.members()));
    let equation = value.map(|right| Equation { left: Formula::variable(&input.name), right });
    Finding {
        equation: equation.unwrap_or_else(|| shown.solved()),
        shown,
        statement: Some(form),
        evidence: Evidence { holds: true, precision, roi },
        trust: Trust::Recalled,
    }
}
