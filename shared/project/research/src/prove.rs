//! Proving what a user typed, and checking a certificate that they bring.

use ramanujan_checker::{Certificate, Refusal};
use ramanujan_constants::{Budget, Constant, Error as Invalid};
use ramanujan_formulas::{Equation, Formula, outside_brackets};
use ramanujan_identify::closed_form;
use ramanujan_prover::{Method, Unproved, closed_form_of, in_words, proof_of};
use ramanujan_relations::Statement;
use serde::Serialize;

use crate::Error;

/// The most work for one proof. Nearly all take milliseconds.
const SECONDS: f64 = 20.0;

/// One step of a proof.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProofStep {
    /// What it shows.
    pub equation: String,
    /// Why that holds.
    pub reason: String,
}

/// What came of an attempt to prove something, or of a check.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Proved {
    /// Whether the checker has accepted a certificate that assumes nothing.
    pub proved: bool,
    /// The equation, or the fraction if it has no closed form.
    pub equation: String,
    /// The name of the method.
    pub method: Option<&'static str>,
    /// The certificate.
    pub certificate: Option<Certificate>,
    /// Its steps, in words.
    pub steps: Vec<ProofStep>,
    /// Why there is no proof.
    pub reason: Option<String>,
    /// How a part of the text was read, if it has another meaning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

impl Proved {
    /// What is proved, as a polynomial relation. An identity is none.
    pub fn statement(&self) -> Option<Statement> {
        let equation = Equation::parse(&self.equation).ok().filter(|_| self.proved)?;
        match equation.left.is_fraction() && !equation.right.has_fraction() {
            true => Some(closed_form(&Constant::of(equation.left).ok()?, &equation.right)?.0),
            false => Statement::of(&equation),
        }
    }

    fn yes(equation: &Equation, certificate: Certificate) -> Self {
        let steps = in_words(&certificate)
            .into_iter()
            .map(|line| ProofStep { equation: line.equation.to_string(), reason: line.reason });
        Self {
            proved: true,
            equation: equation.to_string(),
            method: Some(Method::of(&certificate).name()),
            steps: steps.collect(),
            certificate: Some(certificate),
            reason: None,
            note: None,
        }
    }

    fn no(equation: String, reason: String) -> Self {
        let (reason, steps) = (Some(reason), Vec::new());
        Self { proved: false, equation, method: None, certificate: None, steps, reason, note: None }
    }
}

/// Proves an equation, or finds and proves the closed form of a continued fraction.
pub fn prove(text: &str) -> Result<Proved, Error> {
    let budget = Budget::seconds(SECONDS);
    let (stated, remarks, outcome) = match (Equation::parse(text), Formula::parse(text)) {
        (Ok(equation), _) => {
            let proof = proof_of(&equation, &budget);
            (equation.to_string(), equation.remarks(), proof.map(|proof| (equation, proof)))
        }
        (_, Ok(left)) if left.has_fraction() => {
            let found = closed_form_of(&left, &budget);
            let (stated, remarks) = (left.to_string(), left.remarks());
            (stated, remarks, found.map(|(right, proof)| (Equation { left, right }, proof)))
        }
        (_, Ok(_)) => {
            return Err(Error::Invalid("give an equation, or a continued fraction".into()));
        }
        (Err(error), _) if outside_brackets(text, '=').len() > 1 => return Err(error.into()),
        (_, Err(error)) => return Err(error.into()),
    };
    let proved = match outcome {
        Ok((equation, proof)) => Proved::yes(&equation, proof.certificate),
        Err(Unproved::Undefined(error @ Invalid::Limit { .. })) => return Err(error.into()),
        Err(reason) => Proved::no(stated, reason.to_string()),
    };
    Ok(Proved { note: Some(remarks.join(" ")).filter(|note| !note.is_empty()), ..proved })
}

/// Checks the text of a certificate. The equation in the answer is the one that was checked, as the
/// parser read it.
pub fn verify(text: &str) -> Result<Proved, Error> {
    let invalid = |refusal: Refusal| Error::Invalid(refusal.to_string());
    let certificate = Certificate::from_json(text).map_err(invalid)?;
    let equation = Equation::parse(&certificate.equation)?;
    Ok(match (ramanujan_checker::verify(&certificate), &certificate.given) {
        (Err(refusal), _) => Proved::no(equation.to_string(), refusal.to_string()),
        (Ok(()), None) => Proved::yes(&equation, certificate),
        (Ok(()), Some(given)) => {
            let reason = "the certificate is valid, but shows only that it follows from";
            Proved::no(equation.to_string(), format!("{reason} {}", Equation::parse(given)?))
        }
    })
}
