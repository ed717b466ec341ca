//! The relations that a search need not find again.

use std::collections::{HashMap, HashSet};

use ramanujan_relations::Shape;
use ramanujan_store::{ConstantId, Reader, Result};

/// The most copies of edges that [`known_edges`] makes by exchanging members of classes.
/// A copy left out only costs a repeated claim.
const MAX_EXCHANGED_EDGES: usize = 20_000;

/// The sets of these constants that have a relation within `shape`: a stored edge, or an edge with
/// members of classes exchanged. Pairs within a class are left to [`Reader::representatives_of`],
/// unless one of the two is the representative.
pub async fn known_edges(
    reader: &mut Reader,
    ids: &[ConstantId],
    shape: Shape,
) -> Result<Vec<Vec<ConstantId>>> {
    let (Shape { degree, order }, ties) = (shape, reader.tie_degrees(ids).await?);
    let present: HashSet<ConstantId> = ids.iter().copied().collect();
    let mut known = Vec::new();
    let mut classes: HashMap<ConstantId, Vec<ConstantId>> =
        ids.iter().map(|&id| (id, vec![id])).collect();
    for (member, representative, tie_degree) in ties {
        classes.remove(&member);
        classes.entry(representative).or_default().push(member);
        if tie_degree <= degree && present.contains(&representative) {
            known.push(vec![representative, member]);
        }
    }
    let representatives: Vec<_> = classes.keys().copied().collect();
    let mut room = MAX_EXCHANGED_EDGES;
    for (edge, own) in reader.edge_shapes(&representatives, order).await? {
        let choices: Option<Vec<_>> = edge.iter().map(|id| classes.get(id)).collect();
        let Some(choices) = choices else { continue };
        let copies = choices.iter().fold(1_usize, |count, class| count.saturating_mul(class.len()));
        // An exchange keeps the order, but may raise the degree to the sum of the orders.
        if own.order * edge.len() as u32 <= degree && copies - 1 <= room {
            room -= copies - 1;
            known.extend(product(&choices));
        } else if own.degree <= degree && edge.iter().all(|id| present.contains(id)) {
            known.push(edge);
        }
    }
    Ok(known)
}

/// Every way to take one constant from each class.
fn product(classes: &[&Vec<ConstantId>]) -> Vec<Vec<ConstantId>> {
    classes.iter().fold(vec![Vec::new()], |starts, class| {
        let longer = |start: &Vec<ConstantId>| -> Vec<_> {
            class.iter().map(|&member| [&start[..], &[member]].concat()).collect()
        };
        starts.iter().flat_map(longer).collect()
    })
}
