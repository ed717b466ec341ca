//! A visitor's fraction. Only the constant is added here. The server then identifies it as it does
//! every new constant, and what it finds goes to the validator like any other claim.

use std::time::Duration;

use axum::body::Bytes;
use axum::response::Response;
use maud::{Markup, html};
use ramanujan_constants::{Budget, Constant, Dropped, Kind, Member};
use ramanujan_formulas::Equation;
use ramanujan_hypergraph::notation::Endless;
use ramanujan_library::{Admitted, same_fractions};
use ramanujan_numbers::Digits;
use ramanujan_store::{ConstantId, PROPOSED};

use super::notation::{C_TRANSFORM, GCF, notation};
use crate::allowance::COMPUTE_TIME;
use crate::json::{Reply, objects, reply};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{answered, ask, constant_path, heading, shortened};
use crate::visit::Visit;

/// From all visitors together.
const PROPOSALS_A_DAY: u64 = 200;
const DAY: Duration = Duration::from_secs(86_400);
/// A fraction that cannot be had to this many digits is of little use to a search.
const NEEDED_DIGITS: Digits = Digits(100);

pub(crate) struct Proposal {
    id: ConstantId,
    key: String,
    /// False if the library had it.
    added: bool,
    /// How it gives the fraction that was typed, if that is written in another way.
    equation: Option<Equation>,
}

/// The fraction as it was typed, and its C-transform.
fn vetted(text: &str) -> Result<(Endless, Member), String> {
    let typed = Constant::parse(text).map_err(|error| error.to_string())?;
    if !matches!(typed.kind(), Kind::Fraction | Kind::Gcf) {
        return Err("Only a continued fraction can be proposed, as C[f] or GCF[a, b].".to_owned());
    }
    let budget = Budget::seconds(COMPUTE_TIME.as_secs_f64());
    // What follows a zero or a pole is another fraction, which nobody has proposed.
    let Some(fraction) = Endless::of(&typed) else {
        return Err(match typed.rational(&budget) {
            Ok(Some(value)) => format!(
                "That fraction ends, so it is the rational number {}, which relates to everything.",
                shortened(&value.to_string(), 60)
            ),
            Ok(None) => "That fraction has too many irregular terms.".to_owned(),
            Err(error) => error.to_string(),
        });
    };
    let member =
        Member::evaluate(fraction.transform().clone().into(), NEEDED_DIGITS.to_bits(), &budget);
    member.map(|member| (fraction, member)).map_err(|reason| match reason {
        Dropped::Undefined => "That fraction has no value.".to_owned(),
        Dropped::Divergent => "That fraction diverges.".to_owned(),
        Dropped::Rational => {
            "That fraction’s limit is rational, so it relates to everything.".to_owned()
        }
        Dropped::TooSlow => format!("That fraction converges too slowly to give {NEEDED_DIGITS}."),
    })
}

async fn propose(visit: &Visit) -> Result<Proposal> {
    let text = visit.required("q")?.to_owned();
    let (typed, member) = visit.admit_computation().await?.run(move || vetted(&text)).await?;
    let mut same = same_fractions(&mut visit.reader().await?, &typed).await?.into_iter();
    if let Some((held, way)) = same.find(|(_, way)| !way.is_shifted) {
        return Ok(Proposal { id: held.id, key: held.key, added: false, equation: way.equation() });
    }
    let (row, equation) = (Admitted::from(member).row(), typed.lowered().equation());
    let key = row.key.clone();
    visit.admit_proposal()?;
    let mut tx = visit.site.settings.store.write().await?;
    if tx.count_tagged_since(PROPOSED, visit.now - DAY).await? >= PROPOSALS_A_DAY {
        return Err(Problem::later("The project has had its proposals for the day.", DAY / 4));
    }
    let (id, added) = tx.add_constants(&[row], visit.now).await?[0];
    if added {
        tx.tag_constants(PROPOSED, &[id]).await?;
    }
    tx.commit().await?;
    Ok(Proposal { id, key, added, equation })
}

fn receipt(Proposal { key, added, equation, .. }: Proposal) -> Markup {
    html! {
        .card { .formula.display { (equation.map_or_else(|| math::expression(&key), |given| math::typeset_equation(&given))) } }
        .notice.green[added] {
            @if added {
                b { "Thank you. " } "The library now has this C-transform, and lists it once it has a relation "
                "or an admin accepts it. Relations that the validator confirms will appear on "
            } @else {
                "The library already has this fraction. See "
            }
            a href=(constant_path(&key)) { "its page" } "."
        }
    }
}

fn form(visit: &Visit, answer: Result<Markup>) -> Response {
    let form = html! {
        (heading("Propose a fraction", "A new continued fraction joins the library in its canonical \
            form. The server looks for its closed form, and the validator tests what it finds. \
            Each address may propose ten a day."))
        form action="/propose" method="post" { (ask(visit, "C[f] or GCF[a, b]", "Propose")) }
    };
    answered("Propose a fraction", form, answer)
}

pub(crate) async fn page(visit: Visit) -> Response {
    form(&visit, Ok(notation(&[C_TRANSFORM, GCF])))
}

pub(crate) async fn post(visit: Visit, body: Bytes) -> Response {
    let visit = visit.with_form(&body);
    form(&visit, propose(&visit).await.map(receipt))
}

objects! {
    Receipt(proposal: Proposal) {
        id: ConstantId = proposal.id,
        /// The C-transform that the library keeps.
        key: String = proposal.key,
        /// False if the library had it.
        added: bool = proposal.added,
        /// The fraction that was typed in terms of that one, if they differ.
        equation: Option<String> = proposal.equation.map(|given| given.to_string()),
    }
}

pub(crate) async fn api(visit: Visit, body: Bytes) -> Reply<Receipt> {
    reply(Receipt::of(propose(&visit.with_form(&body)).await?))
}
