//! The API's answers, and the objects that several routes share. Their description is made from these types.

use std::marker::PhantomData;

use axum::Json;
use axum::response::{IntoResponse, Response};
use ramanujan_relations::RelationJson;
use ramanujan_research::library::with_proofs;
use ramanujan_store::browse::{Listing, Window};
use ramanujan_store::graph::{Explanation, Origin, RelationState, RelationStatus, StoredRelation};
use ramanujan_store::{ConstantId, Credit, StoredConstant, Time, permanent_id};
use serde::Serialize;
use serde_json::json;

use crate::view::{ConstantRow, neighbours, title_of};
use crate::visit::Visit;

/// A response whose JSON has the shape of `T`.
pub(crate) struct Shaped<T>(Response, PhantomData<T>);

pub(crate) type Reply<T> = crate::problem::Result<Shaped<T>>;

impl<T> IntoResponse for Shaped<T> {
    fn into_response(self) -> Response {
        self.0
    }
}

/// A response that its maker has given the shape of `T`.
pub(crate) fn shaped<T>(response: impl IntoResponse) -> Reply<T> {
    Ok(Shaped(response.into_response(), PhantomData))
}

pub(crate) fn reply<T: Serialize>(answer: T) -> Reply<T> {
    shaped(Json(json!(answer)))
}

/// The answer, in which each relation has its proof. The caller should hold no reader.
pub(crate) async fn reply_with_proofs<T: Serialize>(visit: &Visit, answer: T) -> Reply<T> {
    shaped(Json(with_proofs(&mut visit.reader().await?, json!(answer)).await?))
}

/// Declares objects of the API, each with a function `of` that makes it from its arguments.
macro_rules! objects {
    ($($(#[$meta:meta])* $Name:ident($($argument:ident: $Argument:ty),*) {
        $($(#[$about:meta])* $field:ident: $Field:ty = $value:expr,)*
    })*) => {$(
        #[derive(serde::Serialize, schemars::JsonSchema)]
        $(#[$meta])*
        pub(crate) struct $Name { $($(#[$about])* $field: $Field),* }

        impl $Name {
            pub(crate) fn of($($argument: $Argument),*) -> Self {
                Self { $($field: $value),* }
            }
        }
    )*};
}

pub(crate) use objects;

objects! {
    /// A relation, with what this project knows of it.
    #[schemars(rename = "StoredRelation")]
    Relation(relation: &StoredRelation) {
        #[serde(flatten)] core: RelationJson = relation.json(),
        constant_ids: Vec<ConstantId> = relation.content.constants.clone(),
        state: RelationState = relation.state,
        interest: f64 = relation.interest,
        status: Option<RelationStatus> = relation.status,
        reference: Option<String> = relation.reference.clone(),
        origin: Origin = relation.provenance.origin,
        finder: Option<String> = relation.finder.clone(),
        found_at: Time = relation.provenance.at,
        // `reply_with_proofs` fills these in.
        #[serde(flatten)] proof: Option<Explanation> = None,
    }
    Constant(constant: &StoredConstant) {
        /// Its number in this project.
        id: ConstantId = constant.id,
        /// Its id in every project.
        permanent_id: String = permanent_id(&constant.key),
        /// Its canonical text.
        key: String = constant.key.clone(),
        name: Option<String> = title_of(constant).map(Into::into),
        kind: String = constant.kind.clone(),
        approximation: Option<f64> = constant.approximation,
        convergence: Option<String> = constant.convergence.clone(),
        degree: Option<u32> = constant.degree,
        added_at: Time = constant.created_at,
    }
    ListedConstant(row: &ConstantRow) {
        #[serde(flatten)] constant: Constant = Constant::of(&row.constant),
        closed_form: Option<Relation> = row.closed_form.as_ref().map(Relation::of),
        delta: Option<f64> = row.delta.map(|delta| delta.value),
        /// Whether delta is the value at a depth, and not the limit. Neither is a proof.
        delta_is_estimate: Option<bool> = row.delta.map(|delta| delta.is_estimate),
    }
    Credited(visit: &Visit, credit: Credit) {
        credit: f64 = credit.total,
        recent_credit: f64 = ramanujan_credit::recent(credit, visit.now),
    }
    Paging(visit: &Visit, window: Window, list: &Listing<impl Sized>) {
        /// Counting stops 1,000 rows after the page's start.
        matches: u64 = list.matches,
        /// False if counting stopped.
        matches_exact: bool = list.complete,
        /// The path of the next page.
        next: Option<String> = neighbours(visit, window, list)[1].clone(),
    }
    RelationPage(visit: &Visit, window: Window, list: &Listing<StoredRelation>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        relations: Vec<Relation> = relations(&list.items),
    }
}

pub(crate) fn relations<'a>(list: impl IntoIterator<Item = &'a StoredRelation>) -> Vec<Relation> {
    list.into_iter().map(Relation::of).collect()
}
