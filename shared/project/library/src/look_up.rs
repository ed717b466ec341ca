//! Whether the hypergraph stores or implies a relation.

use std::collections::{BTreeMap, BTreeSet};

use ramanujan_hypergraph::{Rewritten, Subgraph};
use ramanujan_numbers::Bits;
use ramanujan_relations::Statement;
use ramanujan_store::graph::{Content, RelationNumber, RelationState, Standing, StoredRelation};
use ramanujan_store::{ConstantId, Reader, Result};

/// How far, and how widely, a derivation looks beyond a relation's own constants. The product
/// bounds the time of a look-up next to a constant with thousands of edges.
const RINGS: usize = 2;
const CONSTANTS_A_RING: usize = 64;
const EDGES_A_CONSTANT: u32 = 128;

/// In a derivation, values only have to tell zero from other numbers.
const DERIVATION_BITS: Bits = Bits(2048);

/// Looks a relation up, exchanging members of classes and combining edges as needed.
pub async fn look_up(reader: &mut Reader, statement: &Statement) -> Result<Standing> {
    match reader.relation(statement.id()).await? {
        Some(found) if found.state == RelationState::Stored => {
            return Ok(Standing::Stored(Box::new(found)));
        }
        Some(found) if found.state == RelationState::Retracted => return Ok(Standing::New),
        _ => {}
    }
    let content = reader.contents(std::slice::from_ref(statement)).await?.pop().flatten();
    let Some(content) = content else { return Ok(Standing::New) };
    let sources = derivation(reader, &content, &|_| true).await?;
    Ok(sources.map_or(Standing::New, Standing::Implied))
}

/// The ties, and those of the other edges that are `usable`, from which a relation follows.
pub async fn derivation(
    reader: &mut Reader,
    content: &Content,
    usable: &(dyn Fn(&Statement) -> bool + Sync),
) -> Result<Option<Vec<StoredRelation>>> {
    let statement = &content.statement;
    let (mut graph, ties) = ties_under(reader, content).await?;
    let goal = match graph.rewrite(statement) {
        Rewritten::Vanished => return Ok(Some(ties)),
        Rewritten::Contradiction | Rewritten::TooLarge => return Ok(None),
        Rewritten::Equivalent(goal) | Rewritten::Collapsed(goal) => goal,
    };
    let keys: Vec<&str> = goal.keys().iter().map(String::as_str).collect();
    let mut ring: Vec<ConstantId> =
        reader.constant_ids(&keys).await?.into_iter().flatten().collect();
    let mut reached: BTreeSet<ConstantId> = ring.iter().copied().collect();
    let mut edges: BTreeMap<RelationNumber, StoredRelation> =
        reader.edges_among(&ring).await?.into_iter().map(|edge| (edge.number, edge)).collect();
    let mut tried = None;
    for rings in 0..=RINGS {
        if rings > 0 {
            for id in std::mem::take(&mut ring).into_iter().take(CONSTANTS_A_RING) {
                for edge in reader.edges_on(id, EDGES_A_CONSTANT).await? {
                    ring.extend(edge.content.constants.iter().filter(|&&id| reached.insert(id)));
                    edges.insert(edge.number, edge);
                }
            }
        }
        let statements = edges.values().map(StoredRelation::statement);
        graph.edges = statements.filter(|edge| usable(edge)).cloned().collect();
        graph.drop_dead_ends(&keys);
        if tried.replace(graph.edges.len()) == Some(graph.edges.len()) {
            continue;
        }
        load_values(reader, &mut graph).await?;
        if let Some(sources) = graph.derive(statement) {
            let all = ties.iter().chain(edges.values());
            let used = all.filter(|edge| sources.contains(&edge.statement()));
            return Ok(Some(used.cloned().collect()));
        }
    }
    Ok(None)
}

/// A subgraph with the ties of a relation's constants, and those ties as they are stored.
pub async fn ties_under(
    reader: &mut Reader,
    content: &Content,
) -> Result<(Subgraph, Vec<StoredRelation>)> {
    let (mut graph, mut ties) = (Subgraph::default(), Vec::new());
    for (key, id) in content.statement.keys().iter().zip(&content.constants) {
        if let Some(tie) = reader.tie_of(*id).await? {
            graph.ties.insert(key.clone(), tie.statement().clone());
            ties.push(tie);
        }
    }
    Ok((graph, ties))
}

/// Gives a subgraph the values of its edges' constants.
async fn load_values(reader: &mut Reader, graph: &mut Subgraph) -> Result<()> {
    let keys = graph.edges.iter().flat_map(Statement::keys).map(String::as_str);
    let keys: BTreeSet<&str> = keys.filter(|key| !graph.values.contains_key(*key)).collect();
    let keys: Vec<&str> = keys.into_iter().collect();
    if keys.is_empty() {
        return Ok(());
    }
    let ids = reader.constant_ids(&keys).await?;
    let values = reader.values(&ids.iter().flatten().copied().collect::<Vec<_>>()).await?;
    for (key, id) in keys.into_iter().zip(ids) {
        if let Some(value) = id.and_then(|id| values.get(&id)) {
            graph.values.insert(key.to_owned(), value.capped(DERIVATION_BITS));
        }
    }
    Ok(())
}
