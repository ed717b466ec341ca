//! The list of constants.

use std::collections::HashMap;

use maud::html;
use ramanujan_constants::{Class, Kind, has_fraction};
use ramanujan_numbers::Digits;
use ramanujan_recurrences::Delta;
use ramanujan_store::ConstantId;
use ramanujan_store::browse::{ConstantFilter, ConstantOrder, Listing, Window};
use ramanujan_store::{Reader, StoredConstant};

use crate::json::{ListedConstant, Paging, Reply, objects, reply_with_proofs};
use crate::problem::Result;
use crate::view::{ConstantRow, Page, constant_table, field, heading, menu, no_rows, pager};
use crate::visit::{Choice, Parameter, Visit};

const LISTED_DIGITS: Digits = Digits(12);

const KINDS: [Choice<Kind>; 4] = [
    ("named", "Named", Kind::Named),
    ("fraction", "Fraction", Kind::Fraction),
    ("expression", "Expression", Kind::Expression),
    ("decimal", "Digits only", Kind::Decimal),
];
const CLOSED_FORMS: [Choice<bool>; 2] = [("yes", "Found", true), ("no", "Not found", false)];
/// The last order is by delta.
const ORDERS: [Choice<Option<ConstantOrder>>; 4] = [
    ("oldest", "Oldest", Some(ConstantOrder::Oldest)),
    ("newest", "Newest", Some(ConstantOrder::Newest)),
    ("value", "Value", Some(ConstantOrder::Value)),
    ("delta", "Highest δ", None),
];

fn classes() -> Vec<Choice<&'static str>> {
    let converging = Class::ALL.into_iter().filter(|class| *class != Class::Divergent);
    converging.map(|class| (class.name(), class.name(), class.name())).collect()
}

/// The constants, each fraction with its closed form.
pub(super) async fn rows(
    reader: &mut Reader,
    constants: Vec<StoredConstant>,
) -> Result<Vec<ConstantRow>> {
    let fractions = constants.iter().filter(|constant| has_fraction(&constant.key));
    let forms = reader.closed_forms(&Vec::from_iter(fractions.map(|constant| constant.id))).await?;
    let ids = Vec::from_iter(constants.iter().map(|constant| constant.id));
    let (values, deltas) = (reader.values(&ids).await?, stored_deltas(reader, &ids).await?);
    let row = |constant: StoredConstant| {
        let value = values.get(&constant.id).map(|value| value.decimal(LISTED_DIGITS).text);
        let closed_form =
            forms.iter().find(|form| form.0 == constant.id).map(|form| form.1.clone());
        ConstantRow { delta: deltas.get(&constant.id).copied(), constant, value, closed_form }
    };
    Ok(constants.into_iter().map(row).collect())
}

/// The stored delta of each of these constants that has one.
pub(super) async fn stored_deltas(
    reader: &mut Reader,
    ids: &[ConstantId],
) -> Result<HashMap<ConstantId, Delta>> {
    let rows = reader.deltas_of(ids).await?.into_iter();
    Ok(rows.map(|(id, value, is_estimate)| (id, Delta { value, is_estimate })).collect())
}

/// What the query asks of a constant, and whether it sorts by delta. The download shares this.
pub(super) fn filter(visit: &Visit) -> Result<(ConstantFilter, bool)> {
    let sort = visit.choice("sort", &ORDERS)?.unwrap_or(ORDERS[0].2);
    let filter = ConstantFilter {
        kind: visit.choice("kind", &KINDS)?.map(|kind| kind.name().to_owned()),
        tag: visit.text("tag")?.map(str::to_owned),
        convergence: visit.choice("convergence", &classes())?.map(str::to_owned),
        degree: visit.number("degree", 1000)?,
        closed_form: visit.choice("closed_form", &CLOSED_FORMS)?,
        value: None,
        sort: sort.unwrap_or_default(),
    };
    Ok((filter, sort.is_none()))
}

async fn list(visit: &Visit) -> Result<(Window, Listing<ConstantRow>)> {
    let ((filter, by_delta), window) = (filter(visit)?, visit.window()?);
    let mut reader = visit.reader().await?;
    let list = reader.browse_vetted(&filter, by_delta, window).await?;
    Ok((window, list.with(rows(&mut reader, list.items.clone()).await?)))
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let (window, list) = list(&visit).await?;
    let body = html! {
        (heading("Constants", "The vertices of the hypergraph: named constants, and continued \
            fractions in their canonical form, the C-transform."))
        form.filters {
            (menu(&visit, ("kind", "Kind"), Some("Any"), &KINDS))
            (menu(&visit, ("closed_form", "Closed form"), Some("Any"), &CLOSED_FORMS))
            (menu(&visit, ("convergence", "Convergence"), Some("Any"), &classes()))
            (field(&visit, ("degree", "Degree"), "number", "Any"))
            (field(&visit, ("tag", "Tag"), "text", "Any"))
            (menu(&visit, ("sort", "Sort by"), None, &ORDERS))
            button.primary { "Apply" }
        }
        @if list.items.is_empty() { (no_rows(&visit, window, "No constant matches.")) } @else { (constant_table(&list.items)) }
        (pager(&visit, window, &list, "constant"))
        @if !list.items.is_empty() {
            .chips #download { "Download this list" a rel="nofollow" href=(visit.unpaged("/api/v1/export/constants", &[])) { "json" } }
        }
    };
    Ok(Page::new("Constants", body).under("/constants"))
}

objects! {
    ConstantPage(visit: &Visit, window: Window, list: &Listing<ConstantRow>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        constants: Vec<ListedConstant> = list.items.iter().map(ListedConstant::of).collect(),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<ConstantPage> {
    let (window, list) = list(&visit).await?;
    reply_with_proofs(&visit, ConstantPage::of(&visit, window, &list)).await
}

/// The parameters that [`filter`] reads.
pub(crate) fn filters() -> Vec<Parameter> {
    let closed_form = "Only fractions that have, or lack, a closed form.";
    vec![
        Parameter::choice("kind", "Only those of this kind.", &KINDS),
        Parameter::text(
            "tag",
            "Only those with this tag. Without one, a page leaves out the proposals that have no relation and are not accepted.",
        ),
        Parameter::choice("convergence", "Only fractions that converge in this way.", &classes()),
        Parameter::number("degree", "Only fractions of this degree.", 1000),
        Parameter::choice("closed_form", closed_form, &CLOSED_FORMS),
        Parameter::choice("sort", "The order. The first is the default.", &ORDERS),
    ]
}
