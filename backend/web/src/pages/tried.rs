//! What accounts for a find, and what has been tried on its class.

use maud::{Markup, html};
use ramanujan_store::{Account, Attempt, BatchState, ConstantId, Method, Reader};

use crate::problem::Result;

/// How far a method has got.
#[derive(Clone, Copy, serde::Serialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "AttemptState")]
enum Stage {
    Waiting,
    UnderWay,
    Cancelled,
    Tried,
}

#[derive(serde::Serialize, schemars::JsonSchema)]
struct Trial {
    #[serde(flatten)]
    attempt: Attempt,
    state: Stage,
}

#[derive(serde::Serialize, schemars::JsonSchema)]
pub(crate) struct Tried {
    /// What accounts for it, if it is a hit of the sieve.
    account: Option<Account>,
    parametric_family: Option<i64>,
    /// What has been tried on its class and what waits, the cheapest first.
    attempts: Vec<Trial>,
}

fn in_words(method: Method) -> &'static str {
    match method {
        Method::Links => "Links to other fractions",
        Method::Prover => "A closed form from the prover",
        Method::Families => "A place in a parametric family",
        Method::Named => "PSLQ with each named constant",
        Method::Pairs => "PSLQ with other finds",
        Method::Algebraic => "PSLQ on its powers",
        Method::Basis => "PSLQ with the wide basis",
        Method::TwoConstants => "PSLQ with two classical constants",
        Method::Identify => "All that identify does",
    }
}

impl Tried {
    pub(super) async fn on(reader: &mut Reader, id: ConstantId) -> Result<Self> {
        let mut attempts = Vec::new();
        for attempt in reader.attempts_on(id).await? {
            let state = match attempt.batch {
                _ if attempt.version == 0 => Stage::Waiting,
                None => Stage::Tried,
                Some(batch) => match reader.existing_batch(batch).await?.state {
                    BatchState::Running | BatchState::Paused => Stage::UnderWay,
                    BatchState::Cancelled => Stage::Cancelled,
                    BatchState::Finished => Stage::Tried,
                },
            };
            attempts.push(Trial { attempt, state });
        }
        let (account, family) = reader.accounts_of(&[id]).await?.remove(&id).unzip();
        Ok(Self { account, parametric_family: family.flatten(), attempts })
    }

    /// Nothing, for a constant that is no find.
    pub(super) fn card(&self) -> Markup {
        html! { @if self.account.is_some() || !self.attempts.is_empty() { .card #tried {
            h3 { "What has been tried on its class" }
            p { @match (self.account, self.parametric_family) {
                (_, Some(family)) => {
                    "This hit is a member of " a href={ "/parametric/" (family) } { "parametric family " (family) }
                    ", or is linked to one."
                },
                (Some(Account::Classical), _) => "This hit is classical: the prover derives it from classical theorems.",
                (Some(Account::Sporadic), _) => {
                    "This hit is " a href="/sporadic" { "sporadic" }
                    ": no parametric family that has been fitted holds it, and a short try of the prover has given no closed form."
                },
                (Some(_), _) => "The prover or the fitter has not come to this hit yet.",
                (None, _) => {},
            } }
            dl.facts { @for Trial { attempt, state } in &self.attempts {
                dt { (in_words(attempt.method)) }
                dd { @match state {
                    Stage::Waiting => span.badge { "waiting" },
                    Stage::UnderWay => span.badge.amber { "under way" },
                    Stage::Cancelled => span.badge.amber { "cancelled" },
                    Stage::Tried => span.badge.green title={ "At version " (attempt.version) } { "tried" },
                } }
            } }
        } } }
    }
}
