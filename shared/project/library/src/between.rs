//! What the hypergraph implies about some given constants.

use std::collections::HashMap;

use ramanujan_hypergraph::{Rewritten, Subgraph, complexity, eliminate};
use ramanujan_relations::Statement;
use ramanujan_store::graph::{Consequence, StoredRelation};
use ramanujan_store::{ConstantId, Reader, Result};

/// How many edges on each constant are combined with each other.
const EDGES_A_CONSTANT: u32 = 32;

/// The relations on these few constants that follow from the edges by exchanging members of
/// classes, and by combining two edges that share another constant. Simplest first.
pub async fn relations_between(
    reader: &mut Reader,
    ids: &[ConstantId],
) -> Result<Vec<Consequence>> {
    let keys = reader.keys(ids).await?;
    let (mut onward, mut ties) = (Subgraph::default(), HashMap::new());
    for (&id, key) in &keys {
        if let Some(tie) = reader.tie_of(id).await? {
            onward.ties.insert(key.clone(), tie.statement().clone());
            ties.insert(key.as_str(), tie);
        }
    }
    // The first constant of each class stands in for its representative.
    let (mut back, mut stand_ins) = (Subgraph::default(), HashMap::new());
    let mut found: Vec<(Statement, Vec<StoredRelation>)> = Vec::new();
    for key in ids.iter().filter_map(|id| keys.get(id)) {
        let (head, map) = onward.representative(key);
        let first = *stand_ins.entry(head).or_insert(key);
        if first != key {
            let link = map.after(&onward.representative(first).1.inverse());
            found.push((link.statement(key, first), Vec::new()));
        } else if let Some(tie) = onward.ties.get(key) {
            back.ties.insert(head.to_owned(), tie.clone());
        }
    }
    let heads: Vec<&str> = stand_ins.into_keys().collect();
    for (statement, edges) in consequences_on(reader, &heads).await? {
        if let Rewritten::Equivalent(statement) = back.rewrite(&statement) {
            found.push((statement, edges));
        }
    }
    found.sort_by_cached_key(|(statement, edges)| (complexity(statement), edges.len()));
    found.dedup_by(|next, kept| next.0 == kept.0);

    let values = reader.values(ids).await?;
    let values: HashMap<_, _> = values.into_iter().map(|(id, v)| (&keys[&id], v)).collect();
    let consequences = found.into_iter().map(|(statement, mut sources)| {
        let own = statement.keys().iter().filter_map(|key| values.get(key).cloned());
        let evidence = statement.polynomial().judge(&own.collect::<Vec<_>>());
        sources.extend(statement.keys().iter().filter_map(|k| ties.get(k.as_str()).cloned()));
        Consequence { statement, evidence, sources }
    });
    Ok(consequences.filter(|consequence| consequence.evidence.holds).collect())
}

/// The edges among these representatives, and what two edges give without a constant they share.
async fn consequences_on(
    reader: &mut Reader,
    heads: &[&str],
) -> Result<Vec<(Statement, Vec<StoredRelation>)>> {
    let ids: Vec<_> = reader.constant_ids(heads).await?.into_iter().flatten().collect();
    let among = reader.edges_among(&ids).await?.into_iter();
    let mut found: Vec<_> = among.map(|edge| (edge.statement().clone(), vec![edge])).collect();
    let mut by_outsider: HashMap<String, Vec<StoredRelation>> = HashMap::new();
    for &id in &ids {
        for edge in reader.edges_on(id, EDGES_A_CONSTANT).await? {
            let outside = edge.statement().keys().iter();
            let outside: Vec<_> = outside.filter(|key| !heads.contains(&key.as_str())).collect();
            let [outsider] = outside[..] else { continue };
            let earlier = by_outsider.entry(outsider.clone()).or_default();
            if earlier.contains(&edge) {
                continue;
            }
            for other in &*earlier {
                let combined = eliminate(other.statement(), edge.statement(), outsider);
                found.extend(combined.map(|s| (s, vec![other.clone(), edge.clone()])));
            }
            earlier.push(edge);
        }
    }
    Ok(found)
}
