//! Polynomials in one variable with integer coefficients: their values and their divisors.

use rug::{Assign, Integer, Rational};

use crate::modular::Prime;
use crate::{Dense, cleared, content};

/// A polynomial in n with integer coefficients.
pub type Polynomial = Dense<Integer>;

impl Polynomial {
    /// The polynomial with these small coefficients, from that of `n^0` up.
    pub fn of<T: Copy + Into<Integer>>(coefficients: &[T]) -> Self {
        Self::new(coefficients.iter().map(|&c| c.into()).collect())
    }

    /// The primitive multiple of `n + parameter`.
    pub fn linear(parameter: &Rational) -> Self {
        Self::of(&[parameter.numer(), parameter.denom()])
    }

    /// The primitive multiple of `n - root`.
    pub fn with_root(root: &Rational) -> Self {
        Self::linear(&root.as_neg())
    }

    /// A polynomial with rational coefficients, as one with integers and the integer that divides it.
    pub fn cleared(coefficients: &[Rational]) -> (Self, Integer) {
        let (whole, divisor) = cleared(coefficients);
        (Self::new(whole), divisor)
    }

    /// The value at `n`.
    pub fn at(&self, n: u64) -> Integer {
        let mut value = Integer::new();
        self.assign_at(n, &mut value);
        value
    }

    /// [`Self::at`], into an integer that has room already.
    pub fn assign_at(&self, n: u64, value: &mut Integer) {
        value.assign(0);
        for coefficient in self.0.iter().rev() {
            *value *= n;
            *value += coefficient;
        }
    }

    /// The coefficient of the highest power.
    pub fn leading(&self) -> &Integer {
        static ZERO: Integer = Integer::ZERO;
        self.0.last().unwrap_or(&ZERO)
    }

    /// The length of the longest coefficient.
    pub fn height_bits(&self) -> u32 {
        self.0.iter().map(Integer::significant_bits).max().unwrap_or(0)
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> Integer {
        content(&self.0)
    }

    /// The polynomial over its content.
    #[must_use]
    pub fn primitive(mut self) -> Self {
        let content = self.content();
        self.0.iter_mut().for_each(|c| c.div_exact_mut(&content));
        self
    }

    /// The quotient, if it is a polynomial with integer coefficients.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let (mut rest, mut quotient) = (self.clone(), vec![Integer::new(); self.0.len()]);
        while !rest.is_zero() {
            let offset = rest.degree().checked_sub(divisor.degree())?;
            rest.leading().is_divisible(divisor.leading()).then_some(())?;
            quotient[offset] = rest.leading().clone().div_exact(divisor.leading());
            for (ours, theirs) in rest.0[offset..].iter_mut().zip(&divisor.0) {
                *ours -= theirs * &quotient[offset];
            }
            rest = Self::new(rest.0);
        }
        Some(Self::new(quotient))
    }

    /// Divides by `factor` as often as that is exact, and says how often.
    pub(crate) fn remove_factor(&mut self, factor: &Self) -> usize {
        let divide = || (self.degree() > 0).then(|| self.checked_div(factor).map(|q| *self = q))?;
        std::iter::from_fn(divide).count()
    }

    /// Whether the two are coprime modulo a prime, which proves them coprime at a small cost.
    fn is_plainly_coprime(&self, other: &Self) -> bool {
        const PRIME: Prime = Prime((1 << 31) - 1);
        let ours = PRIME.reduced(self);
        ours.len() == self.0.len() && PRIME.gcd(&ours, PRIME.reduced(other)).len() == 1
    }

    /// The primitive greatest common divisor up to sign, and what it leaves of each.
    ///
    /// Its value at a large power of two divides the values of both, so its coefficients are the
    /// digits of their common divisor, unless chance adds a factor. Division tells, and a larger
    /// power outgrows that factor (Char, Geddes and Gonnet, 1989).
    pub fn without_gcd(both: [Self; 2]) -> (Self, [Self; 2]) {
        let [a, b] = &both;
        if a.is_zero() || b.is_zero() {
            return ((a + b).primitive(), [a, b].map(|p| Self::constant(p.content())));
        }
        if a.degree().min(b.degree()) == 0 || a.is_plainly_coprime(b) {
            return (Self::constant(1), both);
        }
        let [x, y] = both.clone().map(Self::primitive);
        let mut bits = x.height_bits().max(y.height_bits()) + 16;
        loop {
            let value = |p: &Self| p.0.iter().rfold(Integer::new(), |sum, c| (sum << bits) + c);
            let (mut rest, mut digits) = (value(&x).gcd(&value(&y)), Vec::new());
            while rest != 0 {
                let digit = Integer::from(rest.keep_signed_bits_ref(bits));
                rest = (rest - &digit) >> bits;
                digits.push(digit);
            }
            let guess = Self::new(digits).primitive();
            if let Some(quotients) = a.checked_div(&guess).zip(b.checked_div(&guess)) {
                return (guess, quotients.into());
            }
            bits *= 2;
        }
    }
}
