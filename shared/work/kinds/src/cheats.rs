//! Results as a dishonest host would make them, for tests of the validator.

use std::ops::Range;

use ramanujan_protocol::{AnyUnit, Claim, Marks, Proof, Unit, UnitDigest, UnitResult};

use crate::claims::Claims;
use crate::kinds::Work;
use crate::marks::Stretches;
use crate::pslq::Pslq;
use crate::witnesses::{Plan, Tree};
use crate::{Error, criteria};

/// A way to cheat.
#[derive(Debug, Clone)]
pub enum Cheat {
    /// Leaves this fraction of the tuples unsearched, at the unit's end, and commits to copies of
    /// the last real witness in their place.
    Skip(f64),
    /// Searches everything, but reports these claims instead of its own.
    Claims(Vec<Claim>),
}

impl Cheat {
    fn searched(&self, count: u64) -> u64 {
        match self {
            Self::Skip(fraction) => count - ((count as f64 * fraction).ceil() as u64).min(count),
            Self::Claims(_) => count,
        }
    }

    fn claims(self, found: Claims) -> (Vec<Claim>, Option<u64>) {
        match self {
            Self::Skip(_) => found.list(),
            Self::Claims(claims) => (claims, None),
        }
    }
}

/// A result with marks. Those of the stretches that it skips are guesses.
pub fn mark(unit: &Unit, cheat: Cheat) -> Result<UnitResult, Error> {
    mark_in_place_of(unit, unit, cheat)
}

/// A result for `unit` whose marks come from searching `easier`, which has as many tuples.
pub fn mark_in_place_of(unit: &Unit, easier: &Unit, cheat: Cheat) -> Result<UnitResult, Error> {
    let prepare = |unit| Work::prepare(&AnyUnit::new(Unit::WORK, unit)?, None);
    let (search, digest, stretches) =
        (prepare(easier)?, unit.digest(), Stretches::new(&prepare(unit)?));
    let (mut bytes, mut found) = (Vec::new(), Claims::default());
    for stretch in 0..cheat.searched(stretches.count() as u64) as usize {
        let (mark, harvest, _) = stretches.run(&search, stretch, &mut || true).unwrap_or_default();
        bytes.push(mark);
        found.add(harvest.claims);
    }
    bytes.resize(stretches.count(), 0);
    let (claims, unclaimed_from) = cheat.claims(found);
    let proof = Marks { kernel: search.kind.kernel().into(), bytes }.into();
    Ok(UnitResult { unit: unit.id, digest, claims, unclaimed_from, gave_up: 0, proof })
}

/// A result with the first proof, whose tree is in perfect order, so that only the cheat itself
/// can give it away.
pub fn solve(unit: &Unit, cheat: Cheat) -> Result<UnitResult, Error> {
    let forgery = Forgery::new(unit)?;
    let (mut witnesses, found) = forgery.search(cheat.searched(unit.tuples()));
    let length = forgery.search.witness_len();
    let last = witnesses.rchunks(length).next().map_or(vec![0; length], <[u8]>::to_vec);
    witnesses.extend(last.repeat(unit.tuples() as usize - witnesses.len() / length));
    Ok(forgery.commit(&witnesses, cheat.claims(found)))
}

/// A result with the first proof whose witnesses come from searching `easier`, which has as many
/// tuples. The monomials that it lacks get the coefficient 0.
pub fn solve_in_place_of(unit: &Unit, easier: &Unit) -> Result<UnitResult, Error> {
    let (forgery, cheap) = (Forgery::new(unit)?, Forgery::new(easier)?);
    let width = |forgery: &Forgery| {
        let monomials = criteria(forgery.unit).shape.monomial_count(forgery.unit.size as usize);
        forgery.search.witness_len() / monomials as usize
    };
    let (found, claims) = cheap.search(unit.tuples());
    let mut witnesses = vec![0; unit.tuples() as usize * forgery.search.witness_len()];
    let slots = witnesses.chunks_mut(forgery.search.witness_len());
    for (slot, witness) in slots.zip(found.chunks(cheap.search.witness_len())) {
        for (to, from) in slot.chunks_mut(width(&forgery)).zip(witness.chunks(width(&cheap))) {
            let sign = if from[from.len() - 1] >= 0x80 { 0xff } else { 0 };
            (0..).zip(to).for_each(|(at, byte)| *byte = *from.get(at).unwrap_or(&sign));
        }
    }
    Ok(forgery.commit(&witnesses, claims.list()))
}

/// A result with the first proof that skips `fraction` of the unit, after as many tries as it
/// takes to find a root that opens none of that.
pub fn grind(unit: &Unit, fraction: f64) -> Result<UnitResult, Error> {
    let forgery = Forgery::new(unit)?;
    let tree = &forgery.tree;
    let (leaves, done) = (tree.leaves(), Cheat::Skip(fraction).searched(tree.leaves()));
    let (mut witnesses, found) = forgery.search(tree.positions(&(0..done)).end);
    witnesses.resize(tree.bytes(&(0..leaves)) as usize, 0);
    let (claims, cut) = found.list();
    let (last, start) = (leaves - 1, tree.bytes(&(0..leaves - 1)) as usize);
    let mut opening = tree.open(&(0..leaves), &witnesses, last);
    for attempt in 0_u32.. {
        opening.witnesses[..4].copy_from_slice(&attempt.to_le_bytes());
        let top = tree.climb(last, &opening).and_then(|mut path| path.pop()).ok_or(Error::Block)?;
        if tree.challenge(&top.hash, &claims, cut).iter().all(|&leaf| leaf < done) {
            break;
        }
    }
    witnesses[start..].copy_from_slice(&opening.witnesses);
    Ok(forgery.commit(&witnesses, (claims, cut)))
}

/// The means to make a proof of the first version from any witnesses.
struct Forgery<'a> {
    unit: &'a Unit,
    digest: UnitDigest,
    search: Pslq,
    tree: Tree,
}

impl<'a> Forgery<'a> {
    fn new(unit: &'a Unit) -> Result<Self, Error> {
        let (search, digest) = (Pslq::new(unit)?, unit.digest());
        let tree = Tree::new(digest, search.tuples, search.witness_len());
        Ok(Self { unit, digest, search, tree })
    }

    /// Searches the first `tuples` as a released client does.
    fn search(&self, tuples: u64) -> (Vec<u8>, Claims) {
        let plan = Plan::new(&self.tree, self.search.tuple_seconds);
        let (mut witnesses, mut found) = (Vec::new(), Claims::default());
        let pieces = plan.pieces(0..self.tree.leaves()).map(|piece| self.tree.positions(&piece));
        for Range { start, end } in pieces.take_while(|piece| piece.start < tuples) {
            found.add(self.search.search(start..end.min(tuples), Some(&mut witnesses)).claims);
        }
        (witnesses, found)
    }

    fn commit(&self, witnesses: &[u8], claims: (Vec<Claim>, Option<u64>)) -> UnitResult {
        let (tree, (claims, unclaimed_from)) = (&self.tree, claims);
        let root = tree.hash(0, witnesses);
        let leaves = tree.challenge(&root, &claims, unclaimed_from);
        let open = |leaf| tree.open(&(0..tree.leaves()), witnesses, leaf);
        let proof = Proof { root, openings: leaves.into_iter().map(open).collect() };
        let (unit, digest) = (self.unit.id, self.digest);
        UnitResult { unit, digest, claims, unclaimed_from, gave_up: 0, proof }
    }
}
