//! The transaction that stores the results of a group of hosts.

use ramanujan_store::{NewResult, Receipt, Time, Writer};

use crate::Result;
use crate::error::{barred_host, unknown_host};

/// Stores a group of results, but for those of hosts that are refused.
pub(crate) async fn store_all(
    tx: &mut Writer,
    group: &[(NewResult, Time)],
) -> ramanujan_store::Result<Vec<Result<Receipt>>> {
    let hosts = tx.hosts_among(&Vec::from_iter(group.iter().map(|(new, _)| new.host))).await?;
    let admit = |new: &NewResult| match hosts.get(&new.host) {
        None => Err(unknown_host()),
        Some(host) if host.barred => Err(barred_host(host)),
        Some(_) => Ok(()),
    };
    let admitted = group.iter().filter(|(new, _)| admit(new).is_ok()).map(|(new, now)| (new, *now));
    let mut receipts = tx.add_results(&Vec::from_iter(admitted)).await?.into_iter();
    let mut next = || receipts.next().unwrap_or(Receipt::NotNeeded);
    Ok(group.iter().map(|(new, _)| admit(new).map(|()| next())).collect())
}
