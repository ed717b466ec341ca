//! Writing a formula as a person would.

use rug::{Integer, Rational};

use crate::Formula;

/// A rational number, times some powers, over some others.
struct Product {
    scale: Rational,
    sides: [Vec<(Formula, Integer)>; 2],
}

impl Product {
    /// The term that a formula is, if its children are tidy.
    fn of(formula: Formula) -> Self {
        let mut term = Self { scale: 1.into(), sides: Default::default() };
        term.include(formula, 0);
        term
    }

    /// Multiplies the top by a formula if `side` is 0, and the bottom if it is 1.
    fn include(&mut self, formula: Formula, side: usize) {
        let power = match formula {
            Formula::Integer(k) if side == 0 => return self.scale *= k,
            Formula::Integer(k) if k != 0 => return self.scale /= k,
            Formula::Neg(a) => {
                self.scale *= -1;
                return self.include(*a, side);
            }
            Formula::Mul(a, b) => {
                self.include(*a, side);
                return self.include(*b, side);
            }
            Formula::Div(a, b) => {
                self.include(*a, side);
                return self.include(*b, 1 - side);
            }
            Formula::Pow(base, exponent) => match *exponent {
                Formula::Integer(k) if k == 1 || *base == Formula::number(1) => {
                    return self.include(*base, side);
                }
                Formula::Integer(k) if k > 1 => (*base, k),
                exponent => (base.pow(exponent), 1.into()),
            },
            other => (other, 1.into()),
        };
        match self.sides[side].iter_mut().find(|(base, _)| *base == power.0) {
            Some((_, exponent)) => *exponent += power.1,
            None => self.sides[side].push(power),
        }
    }

    fn is_number(&self) -> bool {
        self.sides.iter().all(Vec::is_empty)
    }

    /// The term, with its sign on its first factor, or else without its sign.
    fn written(self, has_sign: bool) -> Formula {
        let is_negative = has_sign && self.scale < 0;
        let numbers = <[Integer; 2]>::from(self.scale.abs().into_numer_denom());
        let mut sides = numbers.into_iter().zip(self.sides).map(|(number, powers)| {
            let powers = powers.into_iter().map(|(base, k)| base.raised(k));
            Vec::from_iter(
                (number != 1).then(|| Formula::Integer(number)).into_iter().chain(powers),
            )
        });
        let mut top = sides.next().unwrap_or_default().into_iter();
        let first = top.next().unwrap_or_else(|| Formula::number(1));
        let top =
            Formula::product([if is_negative { -first } else { first }].into_iter().chain(top));
        match sides.next().filter(|bottom| !bottom.is_empty()) {
            Some(bottom) => top / Formula::product(bottom),
            None => top,
        }
    }
}

/// Adds `sign` times a formula to the terms of a sum. Its children are tidy.
fn gather(formula: Formula, sign: i32, terms: &mut Vec<Product>) {
    let (a, b, second_sign) = match formula {
        Formula::Add(a, b) => (a, b, sign),
        Formula::Sub(a, b) => (a, b, -sign),
        _ => {
            let mut term = Product::of(formula);
            term.scale *= sign;
            return match terms.iter_mut().find(|other| other.is_number() && term.is_number()) {
                Some(number) => number.scale += term.scale,
                None => terms.push(term),
            };
        }
    };
    gather(*a, sign, terms);
    gather(*b, second_sign, terms);
}

impl Formula {
    /// The same value, with the rational factors of each product and the rational terms of each sum
    /// made one, no quotient within a product, and no needless bracket, sign, 0 or 1.
    /// It uses the laws of a field, and that a pFq with 0 above is 1. What is left keeps its order.
    #[must_use]
    pub fn tidied(&self) -> Self {
        match self.map(&mut Self::tidied) {
            Self::Hypergeometric(above, ..) if above.contains(&Self::number(0)) => Self::number(1),
            other => other.gathered(),
        }
    }

    /// [`Self::tidied`], but for the insides of functions and of powers that are no whole ones. Those
    /// are the constants of a relation, which so keep their keys.
    #[must_use]
    pub fn tidied_outside(&self) -> Self {
        match self {
            Self::Pow(base, k) if matches!(**k, Self::Integer(_)) => {
                base.tidied_outside().pow((**k).clone())
            }
            Self::Neg(_) | Self::Add(..) | Self::Sub(..) | Self::Mul(..) | Self::Div(..) => {
                self.map(&mut Self::tidied_outside).gathered()
            }
            _ => self.clone(),
        }
    }

    /// The sum of rational multiples of some formulas, [tidied outside](Self::tidied_outside).
    pub fn combination(terms: impl IntoIterator<Item = (Rational, Self)>) -> Self {
        let terms =
            terms.into_iter().map(|(c, factor)| (Self::number(c) * factor).tidied_outside());
        terms.reduce(|sum, term| sum + term).map_or(Self::number(0), Self::gathered)
    }

    fn gathered(self) -> Self {
        let mut terms = Vec::new();
        gather(self, 1, &mut terms);
        let mut terms = terms.into_iter().filter(|term| term.scale != 0);
        let first = terms.next().map_or_else(|| Self::number(0), |term| term.written(true));
        terms.fold(first, |sum, term| match term.scale < 0 {
            true => sum - term.written(false),
            false => sum + term.written(false),
        })
    }
}
