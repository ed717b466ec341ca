//! The claims of a unit under way: each relation once, and never more than a result may hold.

use std::collections::HashMap;

use ramanujan_protocol::{Claim, Term, limits};

/// What makes claims the same: a relation wherever it shows, and anything else by its position.
pub(crate) type Identity = (Vec<u32>, Vec<Term>, Option<u64>);

pub(crate) fn identity(claim: &Claim) -> Identity {
    (claim.members.clone(), claim.terms.clone(), claim.terms.is_empty().then_some(claim.position))
}

#[derive(Debug, Default)]
pub(crate) struct Claims {
    /// The first position at which each claim showed.
    first: HashMap<Identity, u64>,
    weight: usize,
    /// The position from which claims no longer fit.
    cut: Option<u64>,
}

impl Claims {
    pub(crate) fn restore(claims: Vec<Claim>, cut: Option<u64>) -> Self {
        let mut restored = Self { cut, ..Self::default() };
        restored.add(claims);
        restored
    }

    /// The outcome does not depend on the order of the calls, or on repeats.
    pub(crate) fn add(&mut self, claims: impl IntoIterator<Item = Claim>) {
        for claim in claims {
            if self.cut.is_some_and(|cut| claim.position >= cut) {
                continue;
            }
            let weight = claim.weight();
            let first = self.first.entry(identity(&claim)).or_insert_with(|| {
                self.weight += weight;
                claim.position
            });
            *first = claim.position.min(*first);
            // Sorting is put off until it frees a fair share of the room.
            if self.first.len() > limits::CLAIMS * 5 / 4 || self.weight > limits::CLAIM_BYTES * 2 {
                let (claims, cut) = self.list();
                *self = Self::restore(claims, cut);
            }
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        let (claims, cut) = other.list();
        self.add(claims);
        if let Some(cut) = cut.filter(|&cut| self.cut.is_none_or(|own| cut < own)) {
            let (claims, own) = self.list();
            *self = Self::restore(claims, Some(own.map_or(cut, |own| own.min(cut))));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.first.len()
    }

    /// The claims by position, as far as they fit, and where that ends if it does.
    pub(crate) fn list(&self) -> (Vec<Claim>, Option<u64>) {
        let mut entries: Vec<_> = self.first.iter().map(|(key, &first)| (first, key)).collect();
        entries.sort_unstable();
        let mut claims: Vec<Claim> = Vec::new();
        let mut weight = 0;
        for (position, (members, terms, _)) in entries {
            let claim = Claim { position, members: members.clone(), terms: terms.clone() };
            weight += claim.weight();
            if claims.len() == limits::CLAIMS || weight > limits::CLAIM_BYTES {
                claims.retain(|claim| claim.position < position);
                return (claims, Some(position));
            }
            claims.push(claim);
        }
        (claims, self.cut)
    }
}

/// Whether these claims could be all that fitted. A cut drops one tuple's claims at most, which
/// are far fewer than half of either limit.
pub(crate) fn are_many(claims: &[Claim]) -> bool {
    let weight: usize = claims.iter().map(Claim::weight).sum();
    claims.len() > limits::CLAIMS / 2 || weight > limits::CLAIM_BYTES / 2
}
