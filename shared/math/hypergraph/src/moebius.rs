//! Relations of order 1 on two constants, as maps from one to the other.

use ramanujan_algebra::{Matrix, Multivariate, Powers, Ratio};
use ramanujan_relations::{Polynomial, Statement, Term};
use rug::Integer;

/// The invertible map `t -> (a t + b) / (c t + d)`.
#[derive(Debug, Clone)]
pub struct Moebius(pub(crate) Matrix<Integer>);

impl Moebius {
    /// The map that changes nothing.
    pub fn identity() -> Self {
        Self(Matrix::identity(2))
    }

    /// The map with the entries `[a, b, c, d]`, if it is invertible.
    #[doc(hidden)]
    pub fn of(entries: [Integer; 4]) -> Option<Self> {
        Some(Matrix::from(entries)).filter(|matrix| matrix.determinant() != 0).map(Self)
    }

    /// Whether `statement` puts its two constants in one class.
    pub fn joins(statement: &Statement) -> bool {
        statement.keys().first().is_some_and(|key| Self::giving(key, statement).is_some())
    }

    /// The map that gives the constant `key` from the other constant of `statement`, if that is a
    /// Moebius relation on `key`.
    pub fn giving(key: &str, statement: &Statement) -> Option<Self> {
        let [first, second] = statement.keys() else { return None };
        let image = [first, second].iter().position(|member| *member == key)?;
        let [mut a, mut b, mut c, mut d] = [Integer::ZERO; 4];
        for Term { coefficient, exponents } in statement.polynomial().terms() {
            match (exponents[image], exponents[1 - image]) {
                (1, 1) => c += coefficient,
                (1, 0) => d += coefficient,
                (0, 1) => a -= coefficient,
                (0, 0) => b -= coefficient,
                _ => return None,
            }
        }
        // A singular matrix is a product of two relations on one constant each.
        Self::of([a, b, c, d])
    }

    /// The relation `image = self(argument)` on two different constants.
    pub fn statement(&self, image: &str, argument: &str) -> Statement {
        let [a, b, c, d] = self.0.four().clone();
        let terms = [(c, [1, 1]), (d, [1, 0]), (-a, [0, 1]), (-b, [0, 0])];
        let polynomial = Polynomial::of(terms).expect("the map is invertible");
        Statement::new(vec![image.to_owned(), argument.to_owned()], polynomial)
    }

    /// The map that undoes this one.
    pub fn inverse(&self) -> Self {
        Self(self.0.adjugate())
    }

    /// The map `t -> self(inner(t))`.
    pub fn after(&self, inner: &Self) -> Self {
        Self(&self.0 * &inner.0)
    }

    /// The one map without a denominator in `t` that agrees with this one at the roots of
    /// `quadratic`. Infinitely many maps join two numbers of a quadratic field, so this is the
    /// form to store. `None` if `quadratic` is not an irreducible quadratic in one constant.
    pub fn modulo(&self, quadratic: &Statement) -> Option<Self> {
        let [mut p, mut q, mut r] = [Integer::ZERO; 3];
        for Term { coefficient, exponents } in quadratic.polynomial().terms() {
            match exponents[..] {
                [2] => p += coefficient,
                [1] => q += coefficient,
                [0] => r += coefficient,
                _ => return None,
            }
        }
        let discriminant = q.clone().square() - Integer::from(&p * &r) * 4u32;
        if discriminant.is_perfect_square() {
            return None;
        }
        // Multiply above and below by the conjugate of `c t + d`, and use `p t^2 = -q t - r`.
        let [a, b, c, d] = self.0.four();
        let product = |x: &Integer, y: &Integer, z: &Integer| Integer::from(x * y) * z;
        Self::of([
            product(a, d, &p) - product(b, c, &p),
            product(a, c, &r) - product(b, c, &q) + product(b, d, &p),
            Integer::new(),
            product(c, c, &r) - product(c, d, &q) + product(d, d, &p),
        ])
    }

    /// The image of a variable.
    pub(crate) fn of_variable(&self, variable: usize) -> Ratio<Multivariate> {
        let [a, b, c, d] = self.0.four().clone();
        let side = |x, y| {
            [(Powers::default().with(variable, 1), x), (Powers::default(), y)].into_iter().collect()
        };
        Ratio { top: side(a, b), bottom: side(c, d) }
    }
}
