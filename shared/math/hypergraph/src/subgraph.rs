//! A part of the hypergraph in memory, and what it implies.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use ramanujan_algebra::Ring;
use ramanujan_numbers::Ball;
use ramanujan_relations::Statement;

use crate::Moebius;
use crate::chain::Chain;
use crate::variables::{TooLarge, low_in, numbered, place, remainder, stated, times};

/// The most constants outside a relation that its derivation may pass through.
const MAX_DETOUR: usize = 4;
/// The most sets of outside constants tried for one relation, which bounds a look-up's time.
const MAX_DETOURS_TRIED: usize = 200;

type Keys<'a> = BTreeSet<&'a str>;

/// Some of the stored edges. Constants are named by their canonical text.
#[derive(Debug, Clone, Default)]
pub struct Subgraph {
    /// For members of classes, the Moebius relation to the representative.
    pub ties: HashMap<String, Statement>,
    /// Other edges, all on representatives.
    pub edges: Vec<Statement>,
    /// The values of representatives. An edge on a constant with no value is not used.
    pub values: HashMap<String, Ball>,
}

/// A relation with each constant exchanged for its representative.
#[derive(Debug, Clone, PartialEq)]
pub enum Rewritten {
    /// Nothing is left: the ties alone imply the relation.
    Vanished,
    /// The same relation on as many constants. It is minimal if the original was.
    Equivalent(Statement),
    /// Some constants shared a class. What is left may be a multiple of a simpler relation.
    Collapsed(Statement),
    /// The ties leave a nonzero number: they and the relation cannot all be true.
    Contradiction,
    /// The exchange would give more terms than a derivation can handle.
    TooLarge,
}

impl Subgraph {
    /// The representative of the class of `key`, and the map that gives `key` from it.
    pub fn representative<'a>(&'a self, key: &'a str) -> (&'a str, Moebius) {
        let tied = self.ties.get(key).and_then(|tie| {
            let other = tie.keys().iter().find(|other| *other != key)?;
            Some((other.as_str(), Moebius::giving(key, tie)?))
        });
        tied.unwrap_or_else(|| (key, Moebius::identity()))
    }

    /// Exchanges the constants of `statement` for their representatives.
    pub fn rewrite(&self, statement: &Statement) -> Rewritten {
        let members = keys_of(statement);
        let representatives: Keys = members.iter().map(|key| self.representative(key).0).collect();
        let keys: Vec<&str> = members.union(&representatives).copied().collect();
        let mut poly = numbered(statement, &keys);
        for member in members.difference(&representatives) {
            let (representative, map) = self.representative(member);
            let (variable, value) =
                (place(&keys, member), map.of_variable(place(&keys, representative)));
            match low_in(&poly, variable).and_then(|poly| poly.substituted(variable, &value, times))
            {
                Ok(exchanged) => poly = exchanged,
                Err(TooLarge) => return Rewritten::TooLarge,
            }
        }
        match stated(&poly, &keys) {
            // No constant of a relation is zero, so no product of them is.
            Some(left) if left.polynomial().terms().len() == 1 => Rewritten::Contradiction,
            Some(left) if representatives.len() == members.len() => Rewritten::Equivalent(left),
            Some(left) => Rewritten::Collapsed(left),
            None if poly.is_zero() => Rewritten::Vanished,
            None => Rewritten::Contradiction,
        }
    }

    /// The ties and edges from which `statement` follows, if a derivation is found. It exchanges
    /// members of classes, and eliminates the constants that edges share.
    pub fn derive<'a>(&'a self, statement: &Statement) -> Option<Vec<&'a Statement>> {
        let mut sources: Vec<_> = statement.keys().iter().flat_map(|k| self.ties.get(k)).collect();
        match self.rewrite(statement) {
            Rewritten::Vanished => {}
            Rewritten::Contradiction | Rewritten::TooLarge => return None,
            Rewritten::Equivalent(goal) | Rewritten::Collapsed(goal) => {
                match self.edges.iter().find(|edge| **edge == goal) {
                    Some(edge) => sources.push(edge),
                    None => sources.extend(self.derive_from_edges(&goal)?),
                }
            }
        }
        Some(sources)
    }

    /// Drops the edges that cannot help to derive a relation on the representatives `inside`:
    /// those with an outside constant that no other edge could eliminate.
    pub fn drop_dead_ends(&mut self, inside: &[&str]) {
        loop {
            let mut uses: HashMap<String, usize> = HashMap::new();
            for key in self.edges.iter().flat_map(Statement::keys) {
                *uses.entry(key.clone()).or_default() += 1;
            }
            let before = self.edges.len();
            let is_open = |key: &String| uses[key] > 1 || inside.contains(&key.as_str());
            self.edges.retain(|edge| edge.keys().iter().all(is_open));
            if self.edges.len() == before {
                return;
            }
        }
    }

    /// Tries the edges among the goal's own constants, then ever longer detours through others.
    fn derive_from_edges(&self, goal: &Statement) -> Option<Vec<&Statement>> {
        let inside = keys_of(goal);
        let edges: Vec<(&Statement, Keys)> = (self.edges.iter())
            .filter(|edge| edge.keys().iter().all(|key| self.values.contains_key(key)))
            .map(|edge| (edge, keys_of(edge)))
            .collect();
        let mut seen = HashSet::from([inside.clone()]);
        let mut queue = VecDeque::from([inside.clone()]);
        while let Some(region) = queue.pop_front() {
            let within = edges.iter().filter(|(_, keys)| keys.is_subset(&region));
            let within: Vec<&Statement> = within.map(|(edge, _)| *edge).collect();
            let order: Vec<&str> =
                inside.iter().chain(region.difference(&inside)).copied().collect();
            if let Some(sources) = self.derive_in_order(goal, &within, &order) {
                return Some(sources);
            }
            for (_, keys) in edges.iter().filter(|(_, keys)| !keys.is_disjoint(&region)) {
                let wider = &region | keys;
                if wider.len() <= inside.len() + MAX_DETOUR
                    && seen.len() < MAX_DETOURS_TRIED
                    && seen.insert(wider.clone())
                {
                    queue.push_back(wider);
                }
            }
        }
        None
    }

    fn derive_in_order<'a>(
        &self,
        goal: &Statement,
        edges: &[&'a Statement],
        keys: &[&str],
    ) -> Option<Vec<&'a Statement>> {
        let values: Vec<&Ball> =
            keys.iter().map(|key| self.values.get(*key)).collect::<Option<_>>()?;
        let given = edges.iter().map(|edge| numbered(edge, keys)).collect();
        let sources = Chain::new(given, &values).ok()?.derive(&numbered(goal, keys)).ok()??;
        Some(sources.into_iter().map(|source| edges[source]).collect())
    }
}

/// The paper's transitivity: the relation without `shared` that follows from two relations on it,
/// at least one of which is linear in it. The result may be a multiple of a simpler relation.
/// `None` if the two say the same, or cannot be combined.
pub fn eliminate(first: &Statement, second: &Statement, shared: &str) -> Option<Statement> {
    let keys: Vec<&str> = (&keys_of(first) | &keys_of(second)).into_iter().collect();
    let variable = keys.iter().position(|key| *key == shared)?;
    let mut pair = [first, second].map(|statement| numbered(statement, &keys));
    pair.sort_by_key(|poly| poly.degree_in(variable));
    let [linear, other] = pair;
    if linear.degree_in(variable) != 1 {
        return None;
    }
    stated(&remainder(&other, &linear, variable).ok()?, &keys)
}

/// A total order on relations, simplest first. An edge is stored unless simpler ones imply it.
pub fn complexity(statement: &Statement) -> impl Ord + use<> {
    let (polynomial, size) = (statement.polynomial(), statement.keys().len());
    let shape = polynomial.shape();
    (size, shape.order, shape.degree, polynomial.cost(), statement.id())
}

fn keys_of(statement: &Statement) -> Keys<'_> {
    statement.keys().iter().map(String::as_str).collect()
}
