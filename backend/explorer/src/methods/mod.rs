//! The methods that each class of finds goes through once, the cheapest first.
//!
//! The store's table of attempts says which are due. To have a better method go back over old finds, raise its
//! version here.

mod basis;
pub(crate) mod identify;
pub(crate) mod links;
mod parametric;
mod prover;
mod rounds;

use ramanujan_library::{Admitted, lacking};
use ramanujan_relations::Statement;
use ramanujan_stage::compute;
use ramanujan_store::{Method, NewConstant, Reader, Result, Store};

/// A method, with the version that this release has of it.
fn current(method: Method) -> (Method, u32) {
    let version = match method {
        Method::Prover => ramanujan_prover::VERSION,
        Method::Families => ramanujan_parametric::VERSION,
        _ => 1,
    };
    (method, version)
}

/// The methods that a project uses.
#[derive(Debug, Clone)]
pub(crate) struct InUse(Vec<Method>);

impl InUse {
    pub(crate) async fn read(reader: &mut Reader, has_prover: bool) -> Result<Self> {
        let mut methods = reader.methods().await?;
        methods.retain(|method| has_prover || !matches!(method, Method::Links | Method::Prover));
        Ok(Self(methods))
    }

    fn has(&self, method: Method) -> bool {
        self.0.contains(&method)
    }

    /// Those that come before a method.
    pub(crate) fn before(&self, method: Method) -> &[Method] {
        &self.0[..self.0.partition_point(|&own| (own as u8) < method as u8)]
    }
}

/// Gives some finds to each method but `identify`, and returns how many it has dealt with.
pub(crate) async fn pass(store: &Store, has_prover: bool) -> Result<u64> {
    let (used, mut count) = (InUse::read(&mut store.read().await?, has_prover).await?, 0);
    if used.has(Method::Links) {
        count += links::pass(store).await?;
    }
    if used.has(Method::Prover) {
        count += prover::pass(store, &used).await?;
    }
    count += parametric::pass(store, &used).await?;
    rounds::pass(store, &used, count > 0).await.map(|()| count)
}

/// The rows of the constants with these keys, but for those that have no value.
async fn rows_of(keys: Vec<String>) -> Result<Vec<NewConstant>> {
    let admitted = compute(keys, |key| Admitted::of_key(key).map(Admitted::row)).await?;
    Ok(admitted.into_iter().filter_map(|(_, row)| row.ok()?.ok()).collect())
}

/// The rows of the constants that the library lacks for these relations.
async fn lacking_rows(store: &Store, statements: &[Statement]) -> Result<Vec<NewConstant>> {
    let keys = lacking(&mut store.read().await?, statements).await?;
    rows_of(keys).await
}
