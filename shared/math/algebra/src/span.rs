//! Linear dependence over the rationals.

use rug::Rational;

use crate::Polynomial;

/// The span of some polynomials, each with a degree of its own.
#[derive(Default)]
pub struct Span {
    /// By degree: a monic polynomial, and how it is made of those that were offered.
    rows: Vec<Option<(Vec<Rational>, Vec<Rational>)>>,
    offered: usize,
}

impl Span {
    /// Adds a polynomial. If it lies in the span already, gives the multiples of the earlier ones that it is the sum of.
    pub fn offer(&mut self, p: &Polynomial) -> Option<Vec<Rational>> {
        let mut rest: Vec<Rational> = p.coefficients().iter().map(Rational::from).collect();
        let mut taken = vec![Rational::new(); self.offered];
        self.offered += 1;
        self.rows.resize(self.rows.len().max(rest.len()), None);
        while let Some(leading) = rest.last().cloned() {
            let Some((row, parts)) = &self.rows[rest.len() - 1] else {
                let parts =
                    taken.into_iter().map(|x| -x).chain([1.into()]).map(|x| x / &leading).collect();
                let degree = rest.len() - 1;
                self.rows[degree] = Some((rest.into_iter().map(|c| c / &leading).collect(), parts));
                return None;
            };
            let used = rest.iter_mut().zip(row).filter(|(_, x)| **x != 0);
            used.for_each(|(c, x)| *c -= x.clone() * &leading);
            let used = taken.iter_mut().zip(parts).filter(|(_, x)| **x != 0);
            used.for_each(|(c, x)| *c += x.clone() * &leading);
            while rest.pop_if(|c| *c == 0).is_some() {}
        }
        Some(taken)
    }
}
