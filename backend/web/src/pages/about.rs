//! What the library is, and how far it can be trusted.

use maud::{Markup, html};

use crate::json::{Reply, objects, reply};
use crate::view::{Page, heading, linked, topic};
use crate::visit::Visit;
use crate::{Face, math};

/// Who runs the project, and how to reach them.
pub(super) fn operator(Face { name, operator, contact, .. }: &Face) -> Markup {
    let is_email = |text: &str| {
        text.matches('@').count() == 1
            && text.chars().all(|c| c.is_alphanumeric() || "@.+-_".contains(c))
    };
    html! { p #operator {
        @match operator {
            Some(operator) => { bdi { (name) } " is run by " bdi { (operator) } ". " },
            None => { "Those who run " bdi { (name) } " have not given their name. " },
        }
        @match contact {
            Some(address) if is_email(address) => { "Contact: " a href={ "mailto:" (address) } { (address) } },
            Some(words) => { "Contact: " (linked(words)) },
            None => "No contact is given.",
        }
    } }
}

objects! {
    ProjectFace(face: &Face) {
        name: String = face.name.clone(),
        /// Who runs it.
        operator: Option<String> = face.operator.clone(),
        contact: Option<String> = face.contact.clone(),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<ProjectFace> {
    reply(ProjectFace::of(&visit.site.face))
}

pub(crate) async fn page(visit: Visit) -> Page {
    let face = &visit.site.face;
    let body = html! {
        .prose {
            (heading("About", html! { bdi { (face.name) } " looks for polynomial relations between mathematical \
                constants, on computers that volunteers lend to it." }))
            (topic("project", "Who runs it", html! {
                (operator(face))
                p { "See its " a href="/news" { "news" } ", and " a href="/privacy" { "what it stores" } "." }
            }))
            (topic("method", "The method", html! {
                p {
                    "A relation is a polynomial with integer coefficients that vanishes at some "
                    "constants. Its " i { "degree" } " is the largest sum of exponents in a term, "
                    "and its " i { "order" } " the largest single exponent. The search takes "
                    "tuples of constants, forms their monomials, and runs the integer relation "
                    "algorithm PSLQ on them. This one has degree 1 and order 1:"
                }
                .formula.display { (math::equation("C[1/n] = e - 1")) }
                p {
                    "Continued fractions are kept as C-transforms, which have 1 for every "
                    "denominator, so that fractions which differ only by scaling are one constant. "
                    "The method follows the paper "
                    i { "The Ramanujan Library: Automated Discovery on the Hypergraph of Integer Relations" }
                    " by Itay Beit-Halachmi and Ido Kaminer."
                }
            }))
            (topic("reliability", "Reliability", html! {
                p {
                    b { "A relation is proved only if it is marked so." } " Any other is a statement that two "
                    "sides agree to a stated number of digits. The error bounds of most values "
                    "are estimates with wide margins, and not rigorous."
                }
                p {
                    "The server believes nothing that a host reports. Its validator computes the "
                    "constants afresh, at four times the search’s precision or more, and confirms "
                    "a relation only if it still holds. Relations are tested again as more digits "
                    "are computed. One that fails is marked as retracted, and keeps its page."
                }
                p {
                    "That a constant has no relation here means only that none was found at the "
                    "degrees, orders and precisions which its page lists. That a relation has no "
                    "reference does not mean that it is new."
                }
            }))
            (topic("proofs", "Proofs", html! {
                p {
                    "A prover tries each relation with classical methods. It is " i { "proved" }
                    " if it has a certificate that a small program has checked in exact arithmetic, "
                    i { "reduced" } " if it follows from another that has no proof, and otherwise "
                    i { "unexplained" } ". That means only that our prover has no proof of it."
                }
            }))
            (topic("roi", "Return on Investment", html! {
                p {
                    "With large enough coefficients, any numbers satisfy a relation to any "
                    "precision. The RoI is the number of bits to which a relation holds, divided "
                    "by the bits that it takes to write its coefficients. Chance gives about 1. "
                    "A true relation’s RoI grows without bound as digits are added."
                }
            }))
            (topic("classes", "Classes and implied relations", html! {
                p {
                    "Constants that a relation of order 1 joins in pairs are Möbius transforms of "
                    "each other, and form a " i { "class" } ". The hypergraph stores one edge from "
                    "each member to the class’s representative. The others are " i { "implied" } ": "
                    a href="/identify" { "type an equation" } " to learn whether it is one."
                }
            }))
            (topic("interest", "Interest", html! {
                p {
                    "Lists put unexplained relations first, and then rank by a heuristic. It favours short formulas in named "
                    "constants, and sinks periodic fractions, shifts of one fraction and "
                    "near-duplicates. It says nothing about truth or novelty."
                }
            }))
            (topic("citing", "Citing", html! {
                p {
                    "The id of a relation or a constant is derived from its content, so it is the same in every "
                    "project that has it, and its address lasts. Its page has a BibTeX entry. "
                    "Formulas are set in a subset of " a href="/static/math.txt" { "Latin Modern Math" } "."
                }
            }))
        }
    };
    Page::new("About", body)
}
