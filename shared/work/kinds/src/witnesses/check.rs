//! The check of a proof of the first version.

use std::collections::HashSet;

use ramanujan_protocol::{Claim, Unit, UnitResult};
use ramanujan_relations::Relation;
use rand::rngs::StdRng;
use rug::Integer;

use super::replay::{Revealed, replay};
use super::tree::Tree;
use crate::claims::Claims;
use crate::pslq::Pslq;
use crate::{CheckError, Checked, Fault, criteria, to_ball};

/// Kernels may measure a relation's precision a few bits apart, so only one whose RoI is this far
/// above the cutoff has to be claimed.
const ROI_MARGIN: f64 = 1.25;
/// And only if its norm is this far below the largest that is sure to be found.
const NORM_MARGIN_BITS: u32 = 1;

pub(crate) fn check(
    unit: &Unit,
    result: &UnitResult,
    random: &mut StdRng,
) -> Result<Checked, CheckError> {
    let search = &Pslq::new(unit)?;
    let tree = Tree::new(result.digest, search.tuples, search.witness_len());
    let (revealed, witnesses) = check_openings(search, &tree, result)?;
    let (mut found, searched_again) = replay(unit, &tree, &revealed, random)?;
    found.retain(|claim| result.unclaimed_from.is_none_or(|cut| claim.position < cut));
    let missed = look_for_dropped_claims(unit, search, &result.claims, found)?;
    Ok(Checked { missed, witnesses, searched_again })
}

/// Checks each path and each opened witness. Returns what the paths give away of the tree, and the
/// number of witnesses.
pub(crate) fn check_openings(
    search: &Pslq,
    tree: &Tree,
    result: &UnitResult,
) -> Result<(Revealed, u64), Fault> {
    let proof = &result.proof;
    let leaves = tree.challenge(&proof.root, &result.claims, result.unclaimed_from);
    if leaves.len() != proof.openings.len() {
        return Err(Fault::Proof);
    }
    let mut nodes = Vec::new();
    for (&leaf, opening) in leaves.iter().zip(&proof.openings) {
        let path = tree.climb(leaf, opening).ok_or(Fault::Proof)?;
        if path.last().is_none_or(|top| top.hash != proof.root) {
            return Err(Fault::Proof);
        }
        nodes.extend(path);
    }
    let mut witnesses = 0;
    for (&leaf, opening) in leaves.iter().zip(&proof.openings) {
        let positions = tree.positions(&(leaf..leaf + 1));
        for (position, witness) in positions.zip(opening.witnesses.chunks(search.witness_len())) {
            if !search.is_witness(position, witness) && has_witness(search, position) {
                return Err(Fault::Witness(position));
            }
            witnesses += 1;
        }
    }
    Ok((Revealed { opened: leaves, nodes }, witnesses))
}

/// A host is not blamed for a tuple on which our own kernel fails too.
fn has_witness(search: &Pslq, position: u64) -> bool {
    let mut own = Vec::new();
    let found = search.search(position..position + 1, Some(&mut own));
    found.gave_up == 0 && search.is_witness(position, &own)
}

fn look_for_dropped_claims(
    unit: &Unit,
    search: &Pslq,
    claims: &[Claim],
    found: Vec<Claim>,
) -> Result<Vec<Claim>, Fault> {
    let claimed: HashSet<_> = claims.iter().map(|claim| (&claim.members, &claim.terms)).collect();
    let mut missed = Claims::default();
    for ours in found {
        let position = ours.position;
        if claimed.contains(&(&ours.members, &ours.terms)) {
            continue;
        }
        // Where a tuple holds several relations, another kernel may pick other ones.
        let tuple = search.tuple(position);
        let answered = claims.iter().any(|claim| claim.members.iter().all(|i| tuple.contains(i)));
        if !answered
            && search.relation(&ours).is_ok_and(|found| is_unmistakable(unit, &tuple, &found))
        {
            return Err(Fault::DroppedClaim(position));
        }
        missed.add([ours]);
    }
    Ok(missed.list().0)
}

/// Whether every correct kernel finds a relation in this tuple.
fn is_unmistakable(unit: &Unit, tuple: &[u32], relation: &Relation) -> bool {
    let values: Vec<_> = tuple.iter().map(|&index| to_ball(&unit.values[index as usize])).collect();
    let mut criteria = criteria(unit);
    criteria.precision =
        values.iter().map(|value| value.accuracy()).fold(criteria.precision, Ord::min);
    let reach = criteria.reach(tuple.len()).0;

    let squares = relation.polynomial.terms().iter().map(|term| term.coefficient.square_ref());
    let norm_bits = squares.map(Integer::from).sum::<Integer>().significant_bits().div_ceil(2);
    // The reach is promised only for monomials of similar size.
    let sizes = values.iter().map(|value| value.mid().get_exp().unwrap_or(0).unsigned_abs());
    let spread = sizes.max().unwrap_or(0).saturating_mul(unit.degree);

    relation.evidence.roi >= ROI_MARGIN * unit.min_roi
        && norm_bits + NORM_MARGIN_BITS <= reach
        && spread <= criteria.precision.0 / 4
}
