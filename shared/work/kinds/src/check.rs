//! The validator's check of a result: its claims, and its proof of search of either version.

use std::collections::BTreeMap;

use ramanujan_protocol::{AnyUnit, Claim, Ledger, Marks, Message, Unit, UnitResult};
use ramanujan_relations::Relation;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::claims::are_many;
use crate::kinds::Work;
use crate::{CheckError, Checked, Error, Fault, marks, witnesses};

/// The relations of a result that has passed. Their members index the values of its unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Judged {
    /// Those that the host claimed.
    pub claimed: Vec<Relation>,
    /// Those of [`Checked::missed`].
    pub missed: Vec<Relation>,
    /// The positions of the claims that put no relation forward, such as tiles that have a hit.
    pub sighted: Vec<u64>,
    /// By such a position: where the host says to look within that item.
    #[doc(hidden)]
    pub leads: BTreeMap<u64, Vec<u8>>,
    /// The work that the unit took beyond its estimate, in seconds of the cost model.
    #[doc(hidden)]
    pub extra_seconds: f64,
}

/// Checks that `result` answers `unit`, that an honest run could have made each of its claims, and
/// that its host ran the unit. The parts to run again are drawn from the system's randomness.
pub fn judge(unit: &AnyUnit, result: &UnitResult) -> Result<Judged, CheckError> {
    Ok(judge_drawing(unit, result, &mut StdRng::from_os_rng())?.0)
}

/// As [`judge`], for a unit of PSLQ. It says how much was checked.
pub fn check(unit: &Unit, result: &UnitResult) -> Result<Checked, CheckError> {
    let unit = AnyUnit::new(Unit::WORK, unit).map_err(Error::from)?;
    Ok(judge_drawing(&unit, result, &mut StdRng::from_os_rng())?.1)
}

pub(crate) fn judge_drawing(
    unit: &AnyUnit,
    result: &UnitResult,
    random: &mut StdRng,
) -> Result<(Judged, Checked), CheckError> {
    let marks = Marks::of(&result.proof);
    let work = match Work::prepare(unit, marks.as_ref().map(|marks| marks.kernel.as_str())) {
        Err(Error::Unrepeatable) => return Err(Fault::Proof.into()),
        work => work?,
    };
    result.check().map_err(Fault::Malformed)?;
    if result.unit != unit.id() || result.digest != work.digest {
        return Err(Fault::OtherUnit.into());
    }
    let items = work.price.items;
    if result.unclaimed_from.is_some_and(|cut| cut >= items || !are_many(&result.claims)) {
        return Err(Fault::NeedlessCut.into());
    }
    let relation = |claim: &Claim| match claim.position < result.unclaimed_from.unwrap_or(items) {
        true => work.kind.judge(claim).transpose(),
        false => Some(Err(Fault::StrayClaim(claim.position))),
    };
    let claimed = result.claims.iter().filter_map(relation).collect::<Result<_, _>>()?;
    let mut ledger = Ledger::default();
    let checked = match marks {
        Some(marks) => {
            ledger = Ledger::of(&result.proof).map_err(Fault::Malformed)?;
            marks::audit(&work, result, &marks.bytes, &ledger, random)?
        }
        None if unit.kind() == Unit::WORK => {
            witnesses::check(&unit.contents().map_err(Error::from)?, result, random)?
        }
        None => return Err(Fault::Proof.into()),
    };
    let missed = checked.missed.iter().filter_map(relation).flatten().collect();
    let sighted =
        result.claims.iter().filter(|claim| claim.terms.is_empty()).map(|claim| claim.position);
    let extra_seconds = marks::extra_seconds(&ledger);
    let leads = ledger.leads.into_iter().map(|(at, lead)| (at, lead.into_vec())).collect();
    Ok((Judged { claimed, missed, sighted: sighted.collect(), leads, extra_seconds }, checked))
}
