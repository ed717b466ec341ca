//! A family as a formula.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use ramanujan_algebra::{Powers, Ring};
use rug::Rational;

use crate::family::Family;
use crate::terms::{MOST_PARAMETERS, Terms, constant, total_degree};

/// The parameters' letters. A hidden one is always w.
const LETTERS: [char; MOST_PARAMETERS] = ['p', 'q', 'r', 's', 't', 'u', 'v', 'y'];

/// A multiple of a product.
type Product = (Rational, Vec<String>);

fn power(base: impl Display, exponent: usize) -> Option<String> {
    (exponent > 0)
        .then(|| if exponent == 1 { base.to_string() } else { format!("{base}^{exponent}") })
}

/// Such as `3*x^2 - p*q/2 + 1/4`.
fn sum(products: impl IntoIterator<Item = Product>) -> String {
    let mut text = String::new();
    for (multiple, mut factors) in products {
        text += match (text.is_empty(), multiple < 0) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        let (top, bottom) = multiple.abs().into_numer_denom();
        if top != 1 || factors.is_empty() {
            factors.insert(0, top.to_string());
        }
        text += &factors.join("*");
        if bottom != 1 {
            text += &format!("/{bottom}");
        }
    }
    text
}

impl Family {
    /// The terms of a polynomial, the highest first.
    fn products(&self, terms: &Terms) -> Vec<Product> {
        let count = self.parameters() - 1;
        let letter = |at| if self.hidden.is_some() && at + 1 == count { 'w' } else { LETTERS[at] };
        let factors = |powers: &Powers| {
            (0..count).filter_map(|at| power(letter(at), powers.of(at) as usize)).collect()
        };
        let mut terms = Vec::from_iter(terms.terms());
        terms.sort_by_key(|&(powers, _)| Reverse((total_degree(powers), powers)));
        terms.into_iter().map(|(powers, c)| (c.clone(), factors(powers))).collect()
    }
}

/// `GCF[a, b] with x = n + h`, in which every letter but n and x is any rational number.
impl Display for Family {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (d, (a_leading, b_leading)) = (self.group.degree, self.group.whole_leading());
        let scale = constant(a_leading.into());
        let mut a = Vec::new();
        for (down, terms) in [&Terms::whole(1)].into_iter().chain(&self.coefficients).enumerate() {
            let mut products = self.products(&terms.times(&scale));
            if let Some(x) = power('x', d - down) {
                if products.len() > 1 {
                    products = vec![(1.into(), vec![format!("({})", sum(products))])];
                }
                products.iter_mut().for_each(|product| product.1.push(x.clone()));
            }
            a.extend(products);
        }
        let mut factors: Vec<(String, usize)> = Vec::new();
        for root in &self.roots {
            let rest = self.products(&(&constant((-1, 2).into()) - root));
            let x = (1.into(), vec!["x".to_owned()]);
            let factor = format!("({})", sum([x].into_iter().chain(rest)));
            match factors.iter_mut().find(|earlier| earlier.0 == factor) {
                Some(earlier) => earlier.1 += 1,
                None => factors.push((factor, 1)),
            }
        }
        let factors = factors.into_iter().filter_map(|(factor, count)| power(factor, count));
        let b = sum([(b_leading.into(), factors.collect())]);
        write!(f, "GCF[{}, {b}] with x = n + h", sum(a))
    }
}
