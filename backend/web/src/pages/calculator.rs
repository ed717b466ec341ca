//! The digits of an expression.

use axum::response::Response;
use maud::{Markup, html};
use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::{Digits, Expansion};
use ramanujan_research::library;

use super::notation::{C_TRANSFORM, EXPRESSION, GCF, notation};
use crate::allowance::COMPUTE_TIME;
use crate::json::{Reply, objects, reply};
use crate::math;
use crate::problem::Result;
use crate::view::{answered, ask, copy_button, counted, digits, examples, field, heading};
use crate::visit::{Visit, url};

const DEFAULT_DIGITS: u32 = 100;
pub(crate) const MAX_DIGITS: u32 = 10_000;

const EXAMPLES: [(&str, &str); 4] = [
    ("exp(pi*sqrt(163))", "exp(pi*sqrt(163))"),
    ("zeta(3)", "zeta(3)"),
    ("C[n^2]", "C[n^2]"),
    ("GCF[2n + 1, n^2]", "GCF[2n + 1, n^2]"),
];

pub(crate) struct Evaluated {
    constant: Constant,
    value: Expansion,
    asked: Digits,
}

async fn evaluated(visit: &Visit) -> Result<Evaluated> {
    let text = visit.required("q")?;
    let asked = Digits(visit.number("digits", MAX_DIGITS)?.unwrap_or(DEFAULT_DIGITS));
    let core = visit.admit_computation().await?;
    let text = library::expression(&mut visit.reader().await?, text).await?;
    core.run(move || {
        let constant = Constant::parse(&text)?;
        let (value, _) = constant.expansion(asked, &Budget::seconds(COMPUTE_TIME.as_secs_f64()))?;
        Ok::<_, ramanujan_constants::Error>(Evaluated { constant, value, asked })
    })
    .await
}

fn answer(Evaluated { constant, value, asked }: Evaluated) -> Markup {
    html! {
        .card {
            .formula.display {
                @match constant.as_fraction() {
                    Some(fraction) => (math::with_expansion(constant.formula(), fraction)),
                    None => (math::expression(constant.key())),
                }
            }
        }
        .card {
            .section-head { h3 { "Value" } (copy_button("value")) }
            (digits("value", &value.text))
            p.small.quiet {
                @if value.digits.0 == 0 {
                    "It cannot be told from zero. "
                } @else {
                    (counted(value.digits.0, "digit")) ", cut off and not rounded. "
                    @if value.digits < asked { "No more are certain. " }
                }
                @for remark in constant.formula().remarks() { (remark) " " }
                a href=(url("/identify", [("q", constant.key())])) { "Identify it" }
            }
        }
    }
}

pub(crate) async fn page(visit: Visit) -> Response {
    let answer = match visit.given("q") {
        None => Ok(notation(&[EXPRESSION, C_TRANSFORM, GCF])),
        Some(_) => evaluated(&visit).await.map(answer),
    };
    let form = html! {
        (heading("Calculator", "The digits of an expression or a continued fraction. Only digits \
            that are right are shown."))
        form action="/calculator" {
            (ask(&visit, "An expression or a fraction", "Evaluate"))
            (examples("/calculator", &EXAMPLES))
            .options { .filters { (field(&visit, ("digits", "Digits"), "number", "100")) } }
        }
    };
    answered("Calculator", form, answer)
}

objects! {
    Calculated(evaluated: Evaluated) {
        expression: String = evaluated.constant.key().into(),
        value: String = evaluated.value.text,
        /// The significant digits in the value, all right.
        digits: Digits = evaluated.value.digits,
        notes: Vec<String> = evaluated.constant.formula().remarks(),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<Calculated> {
    reply(Calculated::of(evaluated(&visit).await?))
}
