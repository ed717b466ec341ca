//! Asking the prover for the closed form of each class.

use ramanujan_constants::{Budget, Constant};
use ramanujan_relations::Statement;
use ramanujan_stage::compute;
use ramanujan_store::{ConstantId, Finds, Method, Result, Store, Time};

use super::{InUse, current, lacking_rows};

const FINDS_A_PASS: u32 = 64;
/// The most work for one. Nearly all that can be proved takes milliseconds.
const SECONDS: f64 = 1.0;

/// The closed form of a find, and whether that is free of series. One with a series may have a simpler one too.
fn solve((_, key): &(ConstantId, String)) -> Option<(Option<Statement>, bool)> {
    let constant = Constant::parse(key).ok()?;
    let (form, _) =
        ramanujan_prover::closed_form_of(constant.formula(), &Budget::seconds(SECONDS)).ok()?;
    Some((
        ramanujan_identify::closed_form(&constant, &form).map(|found| found.0),
        !form.has_series(),
    ))
}

pub(super) async fn pass(store: &Store, used: &InUse) -> Result<u64> {
    let (method, mut reader) = (current(Method::Prover), store.read().await?);
    let due = reader.due_for(method, used.before(method.0), Finds::All, FINDS_A_PASS).await?;
    if due.is_empty() {
        return Ok(0);
    }
    let keys = Vec::from_iter(reader.keys(&due).await?);
    // Where admins make all the searches, the closed forms are left for their hosts to find.
    let claims_forms = reader.has_searches().await?;
    drop(reader);
    let (mut solved, mut named, mut claims) = (Vec::new(), Vec::new(), Vec::new());
    for ((id, _), outcome) in compute(keys, solve).await? {
        let Ok(Some((claim, is_plain))) = outcome else { continue };
        let claim = claim.filter(|_| claims_forms);
        solved.push(id);
        named.extend((is_plain && claim.is_some()).then_some(id));
        claims.extend(claim);
    }
    let new = lacking_rows(store, &claims).await?;
    let mut tx = store.write().await?;
    tx.add_constants(&new, Time::now()).await?;
    tx.add_own_claims(&claims, Time::now()).await?;
    tx.record_attempts(method, &due, None).await?;
    tx.record_solved(&solved, &named).await?;
    tx.commit().await.map(|()| due.len() as u64)
}
