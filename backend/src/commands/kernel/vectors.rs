//! The vectors that `pslq` is given: how they are read, evaluated and named.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use ramanujan_constants::{Budget, Evaluate, FileError};
use ramanujan_formulas::file::{self, Row};
use ramanujan_formulas::{Decimal, Equation, Formula};
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_pslq::{Error, MAX_LENGTH};
use ramanujan_research::complex::{self, Complex, Values};
use rug::{Integer, Rational};

use super::input;
use crate::context::Context;
use crate::input::name;

/// A decimal of up to this many digits is meant exactly, beside a long one.
const SHORT: Digits = Digits(4);
const LONG: Digits = Digits(12);

struct Number {
    row: Row,
    formula: Formula,
}

impl Number {
    fn read(row: Row) -> Result<Self> {
        let place = || match file::cells(&row.value).len() {
            1 => format!("line {}", row.line),
            _ => format!("line {} (if it holds several numbers, give --columns)", row.line),
        };
        let formula = row.read(complex::parse).with_context(place)?;
        Ok(Self { row, formula })
    }

    /// Programs print one as `1.0` and a half as `0.5`. Among longer decimals those are exact, and not
    /// numbers known to a digit or two.
    fn read_as_exact(&mut self, has_long: bool) {
        let typed = self.row.value.trim();
        let is_whole = typed.strip_suffix(".0").is_some_and(|whole| whole.parse::<i32>().is_ok());
        let may_be_short = has_long && !typed.ends_with(['.', '…']) && !typed.contains(['e', 'E']);
        if self
            .formula
            .decimal()
            .is_some_and(|own| is_whole || (may_be_short && own.digits() <= SHORT))
        {
            self.formula = self.formula.at_face_value();
        }
    }
}

/// Vectors of one length, each with the name of its file.
pub(super) struct Vectors(Vec<(String, Vec<Number>)>);

fn read_file(path: &Path, has_columns: bool, context: &Context) -> Result<Vec<Vec<Number>>> {
    let bytes = input::numbers(path, context)?;
    let read = || {
        let is_number = |cell: &str| complex::parse(cell).is_ok();
        let vectors =
            if has_columns { file::columns(&bytes, is_number) } else { file::vector(&bytes) };
        let (vectors, notes) = vectors.map_err(FileError::from)?;
        notes.iter().for_each(|note| context.note(note));
        let length = vectors.first().map_or(0, Vec::len);
        ensure!((2..=MAX_LENGTH).contains(&length), Error::Length(length));
        ensure!(vectors.len() <= MAX_LENGTH, Error::Vectors(vectors.len()));
        vectors
            .into_iter()
            .map(|rows| rows.into_iter().map(Number::read).collect())
            .collect::<Result<_>>()
    };
    read().with_context(|| name(path))
}

impl Vectors {
    pub(super) fn read(paths: &[PathBuf], has_columns: bool, context: &Context) -> Result<Self> {
        let mut all = Self(Vec::new());
        for path in paths {
            let vectors = read_file(path, has_columns, context)?;
            all.0.extend(vectors.into_iter().map(|vector| (name(path), vector)));
        }
        if let Some((file, other)) = all.0.iter().find(|(_, other)| other.len() != all.len()) {
            return Err(Error::Ragged(all.len(), other.len())).context(file.clone());
        }
        for (file, vector) in &all.0[1..] {
            for (first, Number { row, .. }) in all.0[0].1.iter().zip(vector) {
                if let (Some(name), Some(own)) = (&first.row.name, &row.name) {
                    let is_elsewhere =
                        name != own && all.0[0].1.iter().any(|number| number.row.name == row.name);
                    ensure!(
                        !is_elsewhere,
                        "{file}: line {}: `{own}` stands where the first file has `{name}`: put them in one order",
                        row.line
                    );
                }
            }
        }
        input::remark(all.numbers().map(|number| (number.row.line, &number.formula)), context);
        if let [(_, numbers)] = &all.0[..]
            && numbers[..2].iter().all(|number| number.row.value.trim().parse::<u64>().is_ok())
        {
            context.note(format!(
                "Lines {} and {} are whole numbers, which are always related. If they are sizes, remove them.",
                all.line(0), all.line(1)
            ));
        }
        let is_long =
            |part: &Formula| matches!(part, Formula::Decimal(own) if own.digits() >= LONG);
        let has_long = all.numbers().any(|number| number.formula.parts().any(is_long));
        all.0
            .iter_mut()
            .flat_map(|(_, vector)| vector)
            .for_each(|number| number.read_as_exact(has_long));
        Ok(all)
    }

    pub(super) fn len(&self) -> usize {
        self.0[0].1.len()
    }

    /// The line of the first file on which the number at this place stands.
    pub(super) fn line(&self, at: usize) -> usize {
        self.0[0].1[at].row.line
    }

    fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.0.iter().flat_map(|(_, vector)| vector)
    }

    /// The most bits of a number that is known only by its digits.
    pub(super) fn typed(&self) -> Option<Bits> {
        self.numbers().filter_map(|number| complex::typed(&number.formula)).max()
    }

    /// Whether any number takes more than arithmetic to evaluate.
    pub(super) fn has_expressions(&self) -> bool {
        use Formula::*;
        let is_plain = |part: &Formula| {
            matches!(
                part,
                Integer(_)
                    | Decimal(_)
                    | Variable(_)
                    | Neg(_)
                    | Add(..)
                    | Sub(..)
                    | Mul(..)
                    | Div(..)
            )
        };
        !self.numbers().all(|number| number.formula.parts().all(is_plain))
    }

    /// The bits for which a long, huge or tiny part can hide that a relation is false.
    pub(super) fn disguise(&self, relation: &[Integer]) -> Bits {
        let used = self.numbers().zip(relation.iter().cycle()).filter(|(_, c)| !c.is_zero());
        used.map(|(number, _)| number.formula.disguise(&Budget::seconds(1.0)))
            .max()
            .unwrap_or(Bits(0))
    }

    /// The most bits to which a relation can be tested, if each vector has a decimal in it.
    pub(super) fn limit(&self, relation: &[Integer]) -> Option<Bits> {
        let limit = |(_, vector): &(_, Vec<Number>)| {
            let used = vector.iter().zip(relation).filter(|(_, c)| !c.is_zero());
            used.filter_map(|(number, _)| number.formula.decimal()).map(Decimal::accuracy).max()
        };
        self.0.iter().map(limit).collect::<Option<Vec<_>>>()?.into_iter().max()
    }

    /// The real vectors that stand for these, with zeros in the places that are not `wanted`.
    pub(super) fn values(
        &self,
        bits: Bits,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<Vec<Ball>>> {
        let (budget, zero) = (Budget::unlimited(), Formula::number(0));
        let (mut values, mut parts) = (Values::new(bits, &budget), Vec::new());
        for (file, vector) in &self.0 {
            let value = |(at, Number { row, formula }): (usize, &Number)| {
                let file = if self.0.len() > 1 { format!("{file}: ") } else { String::new() };
                let value = values.of(if wanted(at) { formula } else { &zero });
                value.with_context(|| format!("{file}line {}", row.line))
            };
            let numbers: Result<Vec<Complex>> = vector.iter().enumerate().map(value).collect();
            parts.extend(complex::parts(&numbers?));
        }
        Ok(parts)
    }

    /// A relation, solved for its first number. Each is called by its name or its formula, or else
    /// by its place. There is none if all are called by their places.
    pub(super) fn equation(&self, relation: &[Integer]) -> Option<Equation> {
        let first = &self.0[0].1;
        let mut seen = HashSet::new();
        let names_differ =
            first.iter().flat_map(|number| &number.row.name).all(|name| seen.insert(name));
        let own = |at: usize| match &first[at] {
            Number { row: Row { name: Some(name), .. }, .. } if names_differ => {
                Some(Formula::variable(name))
            }
            Number { formula, .. } => {
                let is_shared = self.0.iter().all(|(_, vector)| vector[at].formula == *formula);
                let has_digits = formula.parts().any(|part| matches!(part, Formula::Decimal(_)));
                (is_shared && !has_digits).then(|| formula.clone())
            }
        };
        (self.has_expressions() || !seen.is_empty()).then_some(())?;
        let by_place = |at: usize| {
            let mut name = format!("x{}", at + 1);
            while seen.contains(&name) {
                name.push('_');
            }
            Formula::variable(&name)
        };
        let used = relation.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let mut terms = used.map(|(at, c)| (c, own(at).unwrap_or_else(|| by_place(at))));
        let (lead, left) = terms.next()?;
        let right =
            Formula::combination(terms.map(|(c, factor)| (-Rational::from((c, lead)), factor)));
        Some(Equation { left, right })
    }
}
