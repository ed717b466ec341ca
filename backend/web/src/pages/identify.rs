//! Looking for a closed form, and testing an equation.

use axum::response::Response;
use maud::{Markup, html};
use ramanujan_formulas::{Equation, outside_brackets};
use ramanujan_hypergraph::notation::Endless;
use ramanujan_identify::Report;
use ramanujan_relations::RelationId;
use ramanujan_research::{
    Answer, Checked, Confidence, Error, Identification, Input, Query, Subject, check, library,
};
use ramanujan_store::browse::{RelationFilter, Window};
use ramanujan_store::graph::StoredRelation;

use super::notation::{C_TRANSFORM, DIGITS, EXPRESSION, GCF, SEVERAL, notation};
use crate::allowance::COMPUTE_TIME;
use crate::json::{Reply, reply};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{answered, ask, counted, examples, field, glossary, heading, snippet, tenths};
use crate::visit::{Visit, url};

/// Inputs are also tried against this many of the library's constants.
const LIBRARY_CONSTANTS: u32 = 2000;
pub(crate) const MAX_DEGREE: u32 = 24;
/// The paper's cutoff.
const CHANCE_ROI: f64 = 2.0;
/// Further answers are folded away.
const OPEN_ANSWERS: usize = 2;
const STORED: Window = Window { skip: 0, take: 5 };

pub(super) const EXAMPLES: [(&str, &str); 6] = [
    ("3.6390029211…", "3.63900292111907013969124777626485363780190334292913613351511"),
    ("C[1/n]", "C[1/n]"),
    ("C[-2n^4/(9n^4 - 3n^2 + 1)]", "C[-2n^4/(9n^4 - 3n^2 + 1)]"),
    ("zeta(2) = pi^2/6", "zeta(2) = pi^2/6"),
    ("3.1462643699…", "3.1462643699419723423291350657155704455124771291873"),
    ("exp(pi*sqrt(163)) = 640320^3 + 744", "exp(pi*sqrt(163)) = 640320^3 + 744"),
];

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Store(_) | Error::Io(_) => Self::internal(error),
            _ => Self::invalid(error),
        }
    }
}

async fn identified(visit: &Visit) -> Result<(Identification, Report)> {
    let (values, with) = (visit.required("q")?, visit.text("with")?.unwrap_or_default());
    let mut query = Query {
        degree: visit.number("degree", MAX_DEGREE)?,
        order: visit.number("order", MAX_DEGREE)?,
        time: Some(COMPUTE_TIME),
        ..Query::default()
    };
    let core = visit.admit_computation().await?;
    let mut reader = visit.reader().await?;
    let mut texts = [Vec::new(), Vec::new()];
    for (list, text, separator) in [(0, values, ';'), (1, with, ',')] {
        for value in
            outside_brackets(text, separator).into_iter().filter(|value| !value.trim().is_empty())
        {
            texts[list].push(library::expression(&mut reader, value).await?);
        }
    }
    query.library = library::candidates(&mut reader, LIBRARY_CONSTANTS).await?;
    drop(reader);
    let search = core.run(move || {
        let inputs = |texts: &[String]| {
            texts.iter().map(|text| Input::parse(text)).collect::<Result<_, _>>()
        };
        let query = Query { inputs: inputs(&texts[0])?, with: inputs(&texts[1])?, ..query };
        query.report().map(|report| (report, query))
    });
    let (mut report, query) = search.await?;
    Ok((library::answer(&mut visit.reader().await?, &query, &mut report).await?, report))
}

/// What the library has on the first input, which a search of a few seconds may not reach.
async fn stored_relations(visit: &Visit, found: &Identification) -> Result<Vec<StoredRelation>> {
    let Some(input) = found.inputs.first().filter(|_| found.relations.is_empty()) else {
        return Ok(Vec::new());
    };
    let mut reader = visit.reader().await?;
    let Some(constant) = ramanujan_library::find(&mut reader, &input.key).await? else {
        return Ok(Vec::new());
    };
    let filter = RelationFilter { constant: Some(constant.id), ..Default::default() };
    Ok(reader.browse_relations(&filter, STORED).await?.items)
}

async fn checked(visit: &Visit) -> Result<Checked> {
    let text = visit.required("q")?;
    let core = visit.admit_computation().await?;
    let equation = library::equation(&mut visit.reader().await?, text).await?;
    let mut checked = core.run(move || check(&equation, None, Some(COMPUTE_TIME))).await?;
    library::standing(&mut visit.reader().await?, &mut checked).await?;
    Ok(checked)
}

fn in_library(standing: Option<&str>, sources: &[RelationId]) -> Markup {
    html! {
        @match (standing, sources) {
            (Some("stored"), [id]) => a href={ "/relations/" (id) } { "It is in the library." },
            (Some("implied"), _) => {
                "The library implies it"
                @for (number, id) in (1..).zip(sources) { " " a href={ "/relations/" (id) } { "[" (number) "]" } }
                "."
            },
            (Some(_), [id]) => a href={ "/relations/" (id) } { "The library knows this fraction, but not this form." },
            (Some(_), _) => "It is not in the library.",
            (None, _) => {},
        }
    }
}

fn answer(number: usize, answer: &Answer, equation: &Equation) -> Markup {
    let (colour, meaning) = match answer.confidence {
        Confidence::Guess => ("amber", "It fits, but so could chance."),
        Confidence::Likely => ("blue", "Chance fits as well less than once in a million."),
        Confidence::Strong => ("green", "Chance fits as well less than once in 10¹⁹."),
        Confidence::Confirmed => ("green", "It held at four times the digits that found it."),
        Confidence::Exact => ("green", "It is what you typed, written another way."),
    };
    let relation = &answer.relation;
    let stored = (answer.library == Some("stored")).then_some(relation.id);
    html! {
        .card.answer {
            .formula.display { (math::typeset_equation(equation)) }
            p.small.quiet {
                span class={ "badge " (colour) } { (answer.confidence) } " "
                (glossary(&relation.constants)) (meaning) " It holds to " (counted(relation.precision_bits.to_digits().0, "digit"))
                ", with an RoI of " (tenths(relation.roi)) ". "
                (in_library(answer.library, stored.as_slice()))
            }
            (snippet(&format!("answer-{number}"), &relation.equation))
        }
    }
}

fn subject(input: &Subject) -> Markup {
    let query = [("q", input.key.as_str())];
    html! {
        p.quiet {
            code { (input.name) " = " (input.value) }
            @if let Some(digits) = input.digits { ", known to " (counted(digits.0, "digit")) }
            @if input.in_library == Some(true) {
                " · " a href=(url("/search", query)) { "Its page in the library" }
            } @else if Endless::parse(&input.key).is_some() {
                " · " a href=(url("/propose", query)) { "Propose it for the library" }
            }
        }
    }
}

async fn identification(visit: &Visit) -> Result<Markup> {
    let (found, report) = identified(visit).await?;
    let stored = stored_relations(visit, &found).await?;
    let answers = found.relations.iter().chain(&found.guesses);
    let others = answers.clone().count().saturating_sub(OPEN_ANSWERS);
    let findings = report.relations.iter().chain(&report.guesses);
    let mut answers =
        (0..).zip(answers.zip(findings)).map(|(at, (one, it))| answer(at, one, &it.equation));
    Ok(html! {
        h2 {
            @if !stored.is_empty() { "The library has" }
            @else if found.relations.is_empty() { "No relation was found" }
            @else { "Found" }
        }
        @for input in &found.inputs { (subject(input)) }
        @if !stored.is_empty() { (visit.relation_table(&stored).await?) p.quiet { "A fresh search found nothing more." } }
        @for card in answers.by_ref().take(OPEN_ANSWERS) { (card) }
        @if others > 0 {
            details.more {
                summary { (counted(others as u64, "more answer")) }
                @for card in answers { (card) }
            }
        }
        @if !found.complete {
            .notice.amber { "The time ran out before every search was made. " code { "ramanujan identify" } " has no such limit." }
        }
        @for note in &found.notes { .notice { (note) } }
        @if !found.ruled_out.is_empty() {
            details.card open[found.relations.is_empty() && stored.is_empty()] {
                summary { "What was ruled out" }
                ul.quiet { @for phrase in &found.ruled_out { li { (phrase) } } }
            }
        }
    })
}

fn verdict(checked: &Checked) -> Markup {
    let digits = counted(checked.precision_bits.to_digits().0, "digit");
    html! {
        .card { .formula.display { (math::equation(&checked.equation)) } }
        @if checked.holds && checked.roi.is_some_and(|roi| roi < CHANCE_ROI) {
            .notice.amber {
                b { "It cannot be decided." } " The sides agree to " (digits) ", which chance explains."
            }
        } @else if checked.holds {
            .notice.green {
                b { "It holds" } " to " (digits)
                @if let Some(roi) = checked.roi { ", with an RoI of " (tenths(roi)) }
                ". That is evidence, not a proof. " (in_library(checked.library, &checked.sources))
            }
        } @else {
            .notice.red { b { "It is false." } " The two sides agree to " (digits) " only." }
        }
        @if let Some(note) = &checked.note { .notice.amber { (note) } }
        .card { dl.facts {
            dt { "Left" } dd { code { (checked.left) } }
            dt { "Right" } dd { code { (checked.right) } }
        } }
    }
}

pub(crate) async fn page(visit: Visit) -> Response {
    let answer = match visit.given("q") {
        None => Ok(notation(&[DIGITS, EXPRESSION, C_TRANSFORM, GCF, SEVERAL])),
        Some(text) if outside_brackets(text, '=').len() > 1 => {
            checked(&visit).await.map(|checked| verdict(&checked))
        }
        Some(_) => identification(&visit).await,
    };
    let has_options = ["with", "degree", "order"].iter().any(|name| visit.given(name).is_some());
    let form = html! {
        (heading("Identify", html! {
            "Paste digits or a continued fraction to look for its closed form, or an equation to "
            "test it. For digits of an expression, there is the " a href="/calculator" { "calculator" } "."
        }))
        form action="/identify" {
            (ask(&visit, "Digits, a fraction or an equation", "Identify"))
            (examples("/identify", &EXAMPLES))
            details.options open[has_options] {
                summary { "Options" }
                .filters {
                    (field(&visit, ("with", "Only with"), "text", "pi, ln2"))
                    (field(&visit, ("degree", "Degree"), "number", "Auto"))
                    (field(&visit, ("order", "Order"), "number", "Auto"))
                }
            }
        }
    };
    answered("Identify", form, answer)
}

pub(crate) async fn api(visit: Visit) -> Reply<Identification> {
    reply(identified(&visit).await?.0)
}

pub(crate) async fn check_api(visit: Visit) -> Reply<Checked> {
    reply(checked(&visit).await?)
}
