//! What `identify` is asked.

use std::time::Duration;

use ramanujan_constants::Constant;
use ramanujan_numbers::Ball;
use ramanujan_pslq::MAX_LENGTH;
use ramanujan_relations::Shape;

use crate::Error;
use crate::grading::MAX_WEIGHT;

/// The most inputs, which are all searched as one tuple.
const MAX_INPUTS: usize = 16;
/// The most constants to try them with. Pairs and products grow with the square of this.
const MAX_WITH: usize = 200;
/// A polynomial of this degree in one number has the most monomials that a search takes.
const MAX_DEGREE: u32 = 255;

/// A number to identify, or to identify others with.
#[derive(Debug, Clone)]
pub struct Given {
    /// What answers call it.
    pub name: Option<String>,
    /// The number.
    pub constant: Constant,
}

/// A question for [`crate::identify`].
#[derive(Debug, Clone, Default)]
pub struct Question {
    /// The numbers to identify.
    pub inputs: Vec<Given>,
    /// The constants to try them with, in place of the named ones and the library.
    pub with: Vec<Given>,
    /// The highest degree of a relation.
    pub degree: Option<u32>,
    /// The highest order of a relation.
    pub order: Option<u32>,
    /// The keys and values of further constants, of which an input may be a Moebius transform.
    pub library: Vec<(String, Ball)>,
    /// About how long to search. What is found by then is returned.
    pub time: Option<Duration>,
    /// Leave out the quartic search and the longer bases, which are the slowest part of a search that fails.
    pub is_brief: bool,
    /// Fit each input to the products of this weight, of the zeta values or of `with`, and try nothing else.
    pub weight: Option<u32>,
    /// The weights of the first of `with`, where they are stated.
    pub weights: Vec<Option<u32>>,
    /// The threads for such a fit.
    pub threads: usize,
}

impl Question {
    /// The highest degree and order that an answer may have.
    pub(crate) fn limit(&self) -> Shape {
        Shape { degree: self.degree.unwrap_or(u32::MAX), order: self.order.unwrap_or(u32::MAX) }
    }

    /// What answers call each input.
    pub(crate) fn names(&self) -> Vec<String> {
        let unnamed =
            |number| if self.inputs.len() == 1 { "x".into() } else { format!("x{number}") };
        let inputs = self.inputs.iter().zip(1..);
        inputs
            .map(|(input, number)| input.name.clone().unwrap_or_else(|| unnamed(number)))
            .collect()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let mut names = self.names();
        names.extend(self.with.iter().filter_map(|input| input.name.clone()));
        names.sort();
        let most_with = if self.weight.is_some() { MAX_LENGTH - 1 } else { MAX_WITH };
        let fault = if !(1..=MAX_INPUTS).contains(&self.inputs.len()) {
            format!("identify takes from 1 to {MAX_INPUTS} values, not {}", self.inputs.len())
        } else if self.with.len() > most_with {
            format!("identify tries at most {most_with} given constants, not {}", self.with.len())
        } else if [self.degree, self.order].iter().flatten().any(|k| !(1..=MAX_DEGREE).contains(k))
        {
            format!("the degree and the order must be from 1 to {MAX_DEGREE}")
        } else if self.weight.iter().chain(self.weights.iter().flatten()).any(|&w| w > MAX_WEIGHT) {
            format!("a weight can be at most {MAX_WEIGHT}")
        } else if self.weight.is_some() && self.degree.or(self.order).is_some() {
            "a fit by weight takes no degree and no order".into()
        } else if self.weight.is_none() && self.weights.iter().any(Option::is_some) {
            "a constant has a weight only in a fit by weight".into()
        } else if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            format!("two values are called {}", pair[0])
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}
