//! The numbers that searches draw on, each evaluated as far as has been needed.

use ramanujan_constants::{Budget, Constant, Error};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};

/// What a number is to the question.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is to be identified.
    Input,
    /// An input with its last digits in doubt.
    Blurred,
    /// A named or given constant, with its place among those: earlier ones are more usual.
    Candidate(usize),
    /// A constant of the library.
    Library,
}

#[derive(Debug, Clone)]
pub(crate) struct Operand {
    /// What answers call it.
    pub(crate) name: String,
    pub(crate) key: String,
    pub(crate) role: Role,
    pub(crate) value: Ball,
    /// A library has many constants, so each is parsed only when it needs more digits.
    constant: Option<Constant>,
    /// The most bits that were asked for so far.
    asked: Bits,
}

impl Operand {
    pub(crate) fn new(
        name: String,
        constant: &Constant,
        role: Role,
        bits: Bits,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (key, value) = (constant.key().to_owned(), constant.evaluate(bits, budget)?);
        Ok(Self { name, key, role, value, constant: Some(constant.clone()), asked: bits })
    }

    pub(crate) fn known((key, value): &(String, Ball)) -> Self {
        let (name, key, value, asked) = (key.clone(), key.clone(), value.clone(), value.accuracy());
        Self { name, key, role: Role::Library, value, constant: None, asked }
    }

    /// A constant whose first digits are known already.
    pub(crate) fn with_value(constant: &Constant, role: Role, value: &Ball) -> Self {
        let known = (constant.key().to_owned(), value.clone());
        Self { role, constant: Some(constant.clone()), ..Self::known(&known) }
    }

    /// This input without its last `bits`.
    pub(crate) fn blurred(&self, bits: u32) -> Self {
        let value = self.value.widened(&(self.value.rad().clone() << bits));
        Self { role: Role::Blurred, value, asked: Bits(u32::MAX), ..self.clone() }
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.role, Role::Input | Role::Blurred)
    }

    pub(crate) fn constant(&self) -> Option<&Constant> {
        self.constant.as_ref()
    }

    fn parsed(&self) -> Result<Constant, Error> {
        self.constant.clone().map_or_else(|| Constant::parse(&self.key), Ok)
    }

    /// Its tree, or its name if it has one of its own.
    pub(crate) fn shown(&self) -> Formula {
        let own = self.parsed().ok().filter(|_| self.name == self.key);
        own.map_or_else(|| Formula::variable(&self.name), |own| own.formula().clone())
    }

    /// Brings the value to `bits`, or to as many as there are.
    pub(crate) fn refine(&mut self, bits: Bits, budget: &Budget) -> Result<(), Error> {
        if bits > self.asked {
            let value = self.constant.insert(self.parsed()?).evaluate(bits, budget)?;
            if value.rad() < self.value.rad() {
                self.value = value;
            }
            self.asked = bits;
        }
        Ok(())
    }
}

/// A product of powers of operands, by their indexes. A search takes it as one value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Product(pub(crate) Vec<(usize, i32)>);

impl Product {
    pub(crate) fn of(operand: usize) -> Self {
        Self(vec![(operand, 1)])
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(operand, _)| operand)
    }

    pub(crate) fn power_of(&self, operand: usize) -> i32 {
        self.0.iter().filter(|factor| factor.0 == operand).map(|factor| factor.1).sum()
    }

    pub(crate) fn shown(&self, operands: &[Operand]) -> Formula {
        Formula::product(
            self.0.iter().map(|&(operand, power)| operands[operand].shown().raised(power)),
        )
    }

    /// The value, with each factor cut to about `bits`. `None` if a divisor may be zero.
    pub(crate) fn value(&self, operands: &[Operand], bits: Bits) -> Option<Ball> {
        /// Covers the errors of a few factors and their powers.
        const GUARD_BITS: u32 = 16;
        let factor = |operand: usize, power: i32| {
            let value = operands[operand].value.capped(Bits(bits.0 + GUARD_BITS));
            if power.abs() == 1 { value } else { value.pow(power.unsigned_abs()) }
        };
        let Some((&(first, power), rest)) = self.0.split_first() else {
            return Some(Ball::from_integer(&1.into(), bits));
        };
        debug_assert!(power > 0, "a product starts with a positive power");
        rest.iter().try_fold(factor(first, power), |product, &(operand, power)| match power > 0 {
            true => Some(&product * &factor(operand, power)),
            false => product.checked_div(&factor(operand, power)),
        })
    }
}
