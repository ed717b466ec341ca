//! The one way to ask whether a project knows a relation.

use ramanujan_constants::{Constant, has_fraction};
use ramanujan_formulas::Formula;
use ramanujan_hypergraph::notation::{
    Endless, Rewording, carried, fractions_of, on_bare_fractions, reworded,
};
use ramanujan_hypergraph::{Rewritten, Subgraph};
use ramanujan_identify::likeness::{Algebra, Likeness, Reading, readings};
use ramanujan_relations::Statement;
use ramanujan_store::graph::{Standing, StoredRelation};
use ramanujan_store::{ConstantId, Reader, Result};

use crate::{look_up, same_fractions};

/// How many edges on each of its constants an equation is compared with.
const EDGES_A_CONSTANT: u32 = 128;

async fn ways(reader: &mut Reader, fraction: &Endless) -> Result<Vec<Rewording>> {
    Ok(same_fractions(reader, fraction).await?.into_iter().map(|(_, way)| way).collect())
}

/// Whether the library stores or implies a relation that holds, in whatever notation.
pub async fn standing_of(reader: &mut Reader, typed: &Statement) -> Result<Standing> {
    let mut best = look_up(reader, typed).await?;
    if matches!(best, Standing::Stored(_)) {
        return Ok(best);
    }
    let Some(bare) = on_bare_fractions(typed) else { return Ok(best) };
    let (algebra, mut all_ways) = (Algebra::default(), Vec::new());
    for fraction in fractions_of(&bare) {
        all_ways.push(ways(reader, &fraction).await?);
    }
    for Reading { statement, at_best } in readings(&bare, &all_ways) {
        let mut standing = match statement == *typed {
            true => Standing::New,
            false => look_up(reader, &statement).await?,
        };
        if !matches!(standing, Standing::Stored(_)) {
            standing = better(standing, by_algebra(reader, &statement, &algebra).await?);
        }
        match standing {
            Standing::Stored(_) if at_best == Likeness::Same => return Ok(standing),
            Standing::Stored(shifted) => best = better(best, Standing::Implied(vec![*shifted])),
            _ => best = better(best, standing),
        }
    }
    Ok(best)
}

fn better(first: Standing, second: Standing) -> Standing {
    match (&first, &second) {
        (Standing::New, _) | (Standing::Implied(_), Standing::Stored(_)) => second,
        _ => first,
    }
}

/// Compares a relation with the edges around it, whose closed forms may be written in another way.
async fn by_algebra(reader: &mut Reader, typed: &Statement, algebra: &Algebra) -> Result<Standing> {
    let (mut ties, mut edges) = (Subgraph::default(), Vec::new());
    let mut used = Vec::new();
    for (key, id) in anchors(reader, typed).await? {
        edges.extend(reader.edges_on(id, EDGES_A_CONSTANT).await?);
        if let Some(tie) = reader.tie_of(id).await? {
            edges.push(tie.clone());
            if typed.keys().contains(&key) {
                ties.ties.insert(key, tie.statement().clone());
                used.push(tie);
            }
        }
    }
    let Some(whole) = Statement::of(&typed.solved()).filter(|_| !edges.is_empty()) else {
        return Ok(Standing::New);
    };
    if algebra.is_identity(&whole) {
        return Ok(Standing::New);
    }
    match closest(&whole, edges, algebra) {
        Some((Likeness::Same, edge)) => return Ok(Standing::Stored(Box::new(edge))),
        Some((Likeness::Follows, edge)) => return Ok(Standing::Implied(vec![edge])),
        None if used.is_empty() => return Ok(Standing::New),
        None => {}
    }
    // The closed form may be that of the class's representative.
    let (Rewritten::Equivalent(goal) | Rewritten::Collapsed(goal)) = ties.rewrite(typed) else {
        return Ok(Standing::New);
    };
    if algebra.is_identity(&goal) {
        return Ok(Standing::Implied(used));
    }
    let mut edges = Vec::new();
    for (_, id) in anchors(reader, &goal).await? {
        edges.extend(reader.edges_on(id, EDGES_A_CONSTANT).await?);
    }
    let edge = Statement::of(&goal.solved()).and_then(|goal| closest(&goal, edges, algebra));
    Ok(edge.map_or(Standing::New, |(_, edge)| Standing::Implied([used, vec![edge]].concat())))
}

fn closest(
    typed: &Statement,
    edges: Vec<StoredRelation>,
    algebra: &Algebra,
) -> Option<(Likeness, StoredRelation)> {
    let alike = edges.into_iter().rev();
    let alike = alike.filter_map(|edge| Some((algebra.compare(typed, edge.statement())?, edge)));
    alike.max_by_key(|(likeness, _)| *likeness)
}

/// The library's constants on whose edges a relation may be found: its fractions, or if it has
/// none, every part of it.
async fn anchors(reader: &mut Reader, statement: &Statement) -> Result<Vec<(String, ConstantId)>> {
    let mut keys = statement.keys().to_vec();
    if statement.fractions() > 0 {
        keys.retain(|key| has_fraction(key));
    } else {
        let formula = statement.solved();
        let parts = formula.sides().into_iter().flat_map(Formula::parts).cloned();
        keys.extend(parts.flat_map(Constant::of).map(|part| part.key().to_owned()));
        keys.sort();
        keys.dedup();
    }
    let ids = reader.constant_ids(&keys.iter().map(String::as_str).collect::<Vec<_>>()).await?;
    Ok(keys.into_iter().zip(ids).filter_map(|(key, id)| Some((key, id?))).collect())
}

/// The simplest closed form that the library has for a fraction, on that fraction as it is written,
/// and the edges that it comes from. The last of them is the closed form itself.
pub async fn closed_form(
    reader: &mut Reader,
    fraction: &Endless,
) -> Result<Option<(Statement, Vec<StoredRelation>)>> {
    for (held, way) in same_fractions(reader, fraction).await? {
        let edges = reader.closed_form_of(held.id).await?;
        let own = match &edges[..] {
            [form] => Some(form.statement().clone()),
            [tie, form] => carried(form.statement(), tie.statement(), &held.key),
            _ => None,
        };
        if let Some(restated) = own.and_then(|own| way.brought_back(&own)) {
            return Ok(Some((restated, edges)));
        }
    }
    Ok(None)
}

/// A relation as it should be stored: as the library has it already, or with each GCF in terms of the
/// library's own copy of that fraction, or else of its C-transform. `None` if it says only how they
/// are written.
pub async fn as_held(reader: &mut Reader, typed: &Statement) -> Result<Option<Statement>> {
    if let Standing::Stored(stored) = standing_of(reader, typed).await? {
        return Ok(Some(stored.content.statement));
    }
    let Some(bare) = on_bare_fractions(typed) else { return Ok(None) };
    let mut chosen = Vec::new();
    for fraction in fractions_of(&bare) {
        let held = ways(reader, &fraction).await?.into_iter().find(|way| !way.is_shifted);
        chosen.push(held.unwrap_or_else(|| fraction.lowered()));
    }
    Ok(reworded(&bare, &chosen))
}
