//! What a survey is about, as it is typed and as the kernel takes it.

use ramanujan_algebra::cleared;
use ramanujan_constants::{Budget, Constant};
use ramanujan_formulas::{Notation, parse_field, parse_numbers};
use ramanujan_recurrences::{Family, Field, Walk};
use ramanujan_survey::{self as kernel, Interval};
use rug::{Integer, Rational};

use crate::Error;
use crate::small_primes::small_primes;

/// A field, a start, and what is looked for.
#[derive(Debug, Clone)]
pub struct Subject {
    pub(crate) field: Field,
    start: Vec<Rational>,
    is_dual: bool,
    /// The only constant to look for.
    pub(crate) asked: Option<Constant>,
}

impl Subject {
    /// Reads what a user has typed.
    pub fn parse(
        field: &str,
        start: &str,
        is_dual: bool,
        asked: Option<&str>,
    ) -> Result<Self, Error> {
        let field = parse_field(field)?;
        let start = parse_numbers(start)
            .map_err(|fault| Error::Invalid(format!("in the start: {fault}")))?;
        let subject =
            Self { field, start, is_dual, asked: asked.map(Constant::parse).transpose()? };
        subject.walk(&vec![1; subject.field.counts().iter().sum()])?;
        if !subject.field.is_balanced() {
            return Err(Error::Invalid(
                "the roots of this field grow with n, so delta has no exact value to survey: take pFq with \
                 p = q + 1 or MeijerG with p = q, or estimate one direction with `walk`".into(),
            ));
        }
        let rational = subject.asked.as_ref().map(|asked| asked.rational(&Budget::unlimited()));
        match rational.transpose()?.flatten() {
            Some(rational) => Err(Error::Invalid(format!(
                "the constant is {rational}, and any walk reads out a rational number"
            ))),
            None => Ok(subject),
        }
    }

    /// The field, as [`Self::parse`] reads it.
    pub fn field(&self) -> String {
        Notation::field(&self.field).to_string()
    }

    /// The start, with commas.
    pub fn start(&self) -> String {
        with_commas(&self.start)
    }

    /// The key of the only constant that is looked for.
    pub fn asked(&self) -> Option<&str> {
        self.asked.as_ref().map(Constant::key)
    }

    pub(crate) fn walk(&self, direction: &[i32]) -> Result<Walk, Error> {
        let direction = Vec::from_iter(direction.iter().map(|&x| Rational::from(x)));
        Ok(Walk::new(self.field.clone(), &self.start, &direction, self.is_dual)?)
    }

    /// The field and the start in machine integers, unless they are past a limit.
    pub fn kernel_field(&self) -> Result<kernel::Field, Error> {
        let (start, one) = cleared(&self.start);
        let (start, one) =
            (Vec::from_iter(start.iter().map(Integer::to_i64_wrapping)), one.to_i64_wrapping());
        let (top, bottom) = self.field.signed_z().into_numer_denom();
        let mut field = kernel::Field {
            z: [top, bottom].map(|part| part.to_i64_wrapping()),
            denominator: one as i32,
            start: self.field.parameters(&start, one).iter().map(|&x| x as i32).collect(),
            is_meijer: self.field.family() != Family::Hypergeometric,
            is_dual: self.is_dual,
            small_primes: Vec::new(),
        };
        field.check()?;
        field.small_primes = small_primes(&field);
        Ok(field)
    }
}

/// A list as the commands take it.
pub fn with_commas(items: &[impl ToString]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(",")
}

/// Reads ranges with commas between them, such as `-3..3`, `1..` or `0..5,2,..`.
pub fn parse_ranges(text: &str) -> Result<Vec<Interval>, Error> {
    let text = text.replace('−', "-");
    let range = |item: &str| {
        let (low, high) = item.split_once("..").or(item.split_once(':')).unwrap_or((item, item));
        let end = |end: &str| match end.trim_start_matches('=').trim() {
            "" if item.contains("..") => Some(None),
            // An end that is too long for a word is refused with the others that are past the limit.
            digits => digits.parse::<Integer>().ok().map(|x| Some(x.to_i32().unwrap_or(i32::MAX))),
        };
        end(low).zip(end(high)).map(|(low, high)| Interval { low, high }).ok_or_else(|| {
            let item = String::from_iter(item.trim().chars().take(40));
            Error::Invalid(format!(
                "{item:?} is no range of integers: write the directions as -3..3, or as 0..5,0..5,1..9"
            ))
        })
    };
    text.trim()
        .trim_start_matches(['[', '('])
        .trim_end_matches([']', ')'])
        .split(',')
        .map(range)
        .collect()
}
