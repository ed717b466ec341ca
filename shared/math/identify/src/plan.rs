//! Which searches to run, and in which order.
//!
//! Searches come in tiers, from simple forms to intricate ones. The first tier that gives a
//! relation ends the list, because later ones would only find that relation again in disguise.

use ramanujan_constants::Constant;
use ramanujan_numbers::Bits;
use ramanujan_relations::Shape;

use crate::Question;
use crate::operand::{Operand, Product};
use crate::search::{Attempt, LINEAR};
use crate::table::Group;

/// Searches of thousands of tuples use this much: 80 digits, which reach coefficients of 9 digits
/// on two constants.
pub(crate) const BROAD: Bits = Bits(266);
/// Searches of one tuple use this much.
const NARROW: Bits = Bits(1024);
/// They use this much of a decimal, whose digits cost nothing to compute.
const TYPED: Bits = Bits(8192);
/// A library's values are stored to about 100 digits, and there may be a million.
pub const LIBRARY: Bits = Bits(200);
/// A search with many monomials takes this many bits for each, if the inputs have them.
const BITS_A_MONOMIAL: u32 = 28;

/// The degrees tried for an algebraic number. A low one reaches longer coefficients than a high one.
const DEGREES: [u32; 7] = [2, 3, 4, 6, 8, 12, 16];
/// The highest root of a rational number that is tried.
const MAX_ROOT: u32 = 12;
/// The constants whose powers and products are common in closed forms.
const FACTORS: [&str; 7] = ["pi", "e", "ln2", "zeta3", "catalan", "euler_gamma", "gamma_quarter"];
/// The surds that are common in such products.
const SURDS: [&str; 3] = ["sqrt2", "sqrt3", "phi"];
/// The highest power of one constant, and of each of two in a product.
const MAX_POWER: i32 = 6;
const MAX_POWER_IN_PRODUCT: i32 = 3;
/// The usual constants are this many from the start of the catalogue: the paper's, three roots
/// and Euler's gamma.
const USUAL: usize = 17;
/// The degrees and orders tried on one tuple of all the inputs and given constants.
const JOINT_SHAPES: [(u32, u32); 8] =
    [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (4, 2), (4, 4), (6, 2)];
/// Unless it is linear, or its shape is asked for, such a tuple has at most this many monomials.
const MAX_JOINT_MONOMIALS: u64 = 40;
/// A tuple of more numbers is not listed whole.
const MAX_NAMES_SHOWN: usize = 12;

const MOEBIUS: Shape = Shape { degree: 2, order: 1 };
const CUBIC: Shape = Shape { degree: 3, order: 2 };
const QUARTIC: Shape = Shape { degree: 4, order: 4 };

pub(crate) type Tier = Vec<Attempt>;

pub(crate) struct Planner<'a> {
    pub(crate) query: &'a Question,
    pub(crate) operands: &'a [Operand],
    /// The named or given constants.
    pub(crate) candidates: &'a [usize],
    /// The library's constants.
    pub(crate) library: &'a [usize],
}

fn alone(product: Product) -> Group {
    Group { values: vec![product], choose: 1 }
}

fn among(operands: &[usize], choose: u32) -> Group {
    Group { values: operands.iter().copied().map(Product::of).collect(), choose }
}

impl Planner<'_> {
    /// The shape that was asked for, on `size` constants.
    fn asked(&self, size: u32) -> Option<Shape> {
        let degree = self.query.degree.or(self.query.order.map(|order| order * size))?;
        let order = self.query.order.unwrap_or(degree).min(degree);
        Some(Shape { degree: degree.min(order * size), order })
    }

    pub(crate) fn has_given_constants(&self) -> bool {
        !self.query.with.is_empty()
    }

    fn noun(&self) -> &'static str {
        if self.has_given_constants() { "given constants" } else { "named constants" }
    }

    /// A tier of one search, or of none if it is past the limit or has no tuple.
    fn search(&self, what: String, groups: Vec<Group>, shape: Shape, bits: Bits) -> Tier {
        let search = Attempt { what, groups, shape, bits };
        let needed = search.monomials().saturating_mul(BITS_A_MONOMIAL.into()).min(1 << 16);
        let is_possible = shape.fits(self.query.limit())
            && search.groups.iter().all(|group| group.values.len() >= group.choose as usize);
        let bits = bits.max(Bits(needed as u32));
        is_possible.then_some(Attempt { bits, ..search }).into_iter().collect()
    }

    /// The input as a rational number.
    pub(crate) fn rational(&self, input: usize) -> Tier {
        let what = format!("{} as a rational number", self.operands[input].name);
        self.search(what, vec![alone(Product::of(input))], LINEAR, self.narrow(&[input]))
    }

    /// The precision for a single tuple of these operands.
    fn narrow(&self, members: &[usize]) -> Bits {
        let is_typed =
            |&m: &usize| self.operands[m].constant().and_then(Constant::digits).is_some();
        if members.iter().any(is_typed) { TYPED } else { NARROW }
    }

    /// The input as an irrational algebraic number.
    pub(crate) fn algebraic(&self, input: usize) -> Vec<Tier> {
        let name = &self.operands[input].name;
        let top = self.asked(1).map_or(DEGREES[DEGREES.len() - 1], |shape| shape.order);
        let doubled = std::iter::successors(Some(24), |degree| Some(degree * 3 / 2));
        let mut steps: Vec<(u32, u32)> = (DEGREES.into_iter().chain(doubled))
            .take_while(|&degree| degree < top)
            .chain([top])
            .map(|degree| (degree, 1))
            .chain((2..=MAX_ROOT).map(|root| (1, root)))
            .chain([2, 4, 8].map(|degree| (degree, 2)))
            .filter(|(degree, power)| (2..=top).contains(&(degree * power)))
            .collect();
        steps.sort_by_key(|&(degree, power)| (degree * power, power));
        let tier = |(degree, power): (u32, u32)| {
            let what = match (degree, power) {
                (_, 1) if degree == top || degree.is_power_of_two() => {
                    format!("{name} as an algebraic number of degree up to {degree}")
                }
                _ => String::new(),
            };
            let group = alone(Product(vec![(input, power as i32)]));
            self.search(what, vec![group], Shape { degree, order: degree }, self.narrow(&[input]))
        };
        steps.into_iter().map(tier).collect()
    }

    /// The input as a Moebius transform of one constant.
    pub(crate) fn single(&self, input: usize) -> Tier {
        let (name, noun) = (&self.operands[input].name, self.noun());
        let groups = vec![alone(Product::of(input)), among(self.candidates, 1)];
        let (form, shape) = match MOEBIUS.fits(self.query.limit()) {
            true => ("(a*k + b)/(c*k + d)", MOEBIUS),
            false => ("a*k + b", LINEAR),
        };
        self.search(format!("{name} as {form}, for k among the {noun}"), groups, shape, BROAD)
    }

    /// The input in terms of the candidates.
    pub(crate) fn closed_forms(&self, input: usize) -> Vec<Tier> {
        let (name, noun) = (&self.operands[input].name, self.noun());
        let search = |power, what: &str, group: &Group, shape, bits| {
            let groups = vec![alone(Product(vec![(input, power)])), group.clone()];
            self.search(format!("{name}{what}"), groups, shape, bits)
        };
        let usual = &self.candidates[..USUAL.min(self.candidates.len())];
        let (singles, pairs) = (among(self.candidates, 1), among(self.candidates, 2));
        let products = Group { values: self.products(), choose: 1 };
        let both = Group { values: [&*products.values, &singles.values].concat(), choose: 1 };

        let of_products = " as such a transform of a power, product or ratio of the usual ones";
        let mut tiers = vec![
            [self.single(input), search(1, of_products, &products, MOEBIUS, BROAD)].concat(),
            search(1, &format!(" as a sum over two of the {noun}"), &pairs, LINEAR, BROAD),
            search(1, " with two of them, at degree 2 and order 1", &pairs, MOEBIUS, BROAD),
            search(2, "^2 as a transform of one of them, or of a product", &both, MOEBIUS, BROAD),
            search(1, " with one of them, at degree 3 and order 2", &singles, CUBIC, BROAD),
            search(1, " as a sum over three of the usual ones", &among(usual, 3), LINEAR, BROAD),
        ];
        if self.operands[input].value.accuracy() > BROAD {
            let what = " as a transform of one of the usual ones";
            tiers.push(search(1, what, &among(usual, 1), MOEBIUS, NARROW));
        }
        for (group, count, tried) in [(&singles, "one", CUBIC), (&pairs, "two", MOEBIUS)] {
            if let Some(shape) = self.asked(group.choose + 1).filter(|shape| !shape.fits(tried)) {
                let what = format!(" with {count} of the {noun}, {}", at(shape));
                tiers.push(search(1, &what, group, shape, BROAD));
            }
        }
        if self.query.with.len() > 1 {
            tiers.extend(self.joint(&[&[input], self.candidates].concat()));
        }
        tiers
    }

    /// The input as a Moebius transform of one of these values of some `kind` of functions.
    pub(crate) fn function(&self, input: usize, functions: &[usize], kind: &str) -> Tier {
        let (name, count) = (&self.operands[input].name, functions.len());
        let what = format!("{name} as a Moebius transform of one of {count} values of {kind}");
        self.search(what, vec![alone(Product::of(input)), among(functions, 1)], MOEBIUS, BROAD)
    }

    /// The input as algebraic over one of the commonest constants.
    pub(crate) fn quartic(&self, input: usize) -> Tier {
        let what = format!(
            "{} with one of {}, {}",
            self.operands[input].name,
            FACTORS.join(", "),
            at(QUARTIC)
        );
        self.search(
            what,
            vec![alone(Product::of(input)), among(&self.chosen(&FACTORS), 1)],
            QUARTIC,
            BROAD,
        )
    }

    /// The candidates that have these keys.
    fn chosen(&self, keys: &[&str]) -> Vec<usize> {
        let candidates = self.candidates.iter().copied();
        candidates.filter(|&c| keys.contains(&self.operands[c].key.as_str())).collect()
    }

    /// Powers of one constant, and products and ratios of two.
    fn products(&self) -> Vec<Product> {
        let surds = self.chosen(&SURDS);
        let factors = match self.has_given_constants() {
            false => self.chosen(&FACTORS),
            true => {
                self.candidates.iter().copied().filter(|c| !surds.contains(c)).take(USUAL).collect()
            }
        };
        let mut products = Vec::new();
        for (place, &first) in factors.iter().enumerate() {
            products.extend((2..=MAX_POWER).map(|power| Product(vec![(first, power)])));
            for power in 1..=MAX_POWER_IN_PRODUCT {
                products.extend(surds.iter().map(|&surd| Product(vec![(first, power), (surd, 1)])));
                for &second in &factors[place + 1..] {
                    let powers = (1..=MAX_POWER_IN_PRODUCT).flat_map(|other| [other, -other]);
                    products
                        .extend(powers.map(|other| Product(vec![(first, power), (second, other)])));
                }
            }
        }
        products
    }

    /// The input as a Moebius transform of a constant of the library.
    pub(crate) fn library(&self, input: usize) -> Tier {
        let library = self.library;
        let (name, count) = (&self.operands[input].name, library.len());
        let what =
            format!("{name} as a Moebius transform of one of {count} constants of the library");
        self.search(what, vec![alone(Product::of(input)), among(library, 1)], MOEBIUS, LIBRARY)
    }

    /// Several inputs with each other, and then with candidates.
    pub(crate) fn together(&self, inputs: &[usize]) -> Vec<Tier> {
        let mut tiers = Vec::new();
        if inputs.len() > 2 {
            let what = "any two inputs as Moebius transforms of each other".to_owned();
            tiers.push(self.search(what, vec![among(inputs, 2)], MOEBIUS, NARROW));
        }
        tiers.extend(self.joint(inputs));
        let size = inputs.len() as u32 + 1;
        let asked = self.asked(size).filter(|shape| shape.order > 1);
        for shape in [LINEAR, Shape { degree: size.min(3), order: 1 }].into_iter().chain(asked) {
            if Some(shape) == asked
                || shape.monomial_count(size as usize) <= MAX_JOINT_MONOMIALS / 2
            {
                let what = format!("the inputs with one of the {}, {}", self.noun(), at(shape));
                let groups = vec![among(inputs, size - 1), among(self.candidates, 1)];
                tiers.push(self.search(what, groups, shape, BROAD));
            }
        }
        if self.query.with.len() > 1 {
            tiers.extend(self.joint(&[inputs, self.candidates].concat()));
        }
        tiers
    }

    /// One tuple of all these operands, in ever larger shapes.
    fn joint(&self, members: &[usize]) -> Vec<Tier> {
        let size = members.len();
        let mut names: Vec<String> =
            members.iter().map(|&m| self.operands[m].name.clone()).collect();
        if size > MAX_NAMES_SHOWN {
            names.splice(MAX_NAMES_SHOWN / 2.., [format!("{} more", size - MAX_NAMES_SHOWN / 2)]);
        }
        let usual = JOINT_SHAPES.into_iter().map(|(degree, order)| Shape { degree, order });
        let mut shapes: Vec<Shape> = usual
            .filter(|shape| shape.degree <= shape.order * size as u32)
            .filter(|&shape| shape == LINEAR || shape.monomial_count(size) <= MAX_JOINT_MONOMIALS)
            .collect();
        shapes.extend(self.asked(size as u32).filter(|shape| !shapes.contains(shape)));
        let tier = |shape| {
            let what = format!("{} together, {}", names.join(", "), at(shape));
            self.search(what, vec![among(members, size as u32)], shape, self.narrow(members))
        };
        shapes.into_iter().map(tier).collect()
    }
}

fn at(shape: Shape) -> String {
    format!("at degree {} and order {}", shape.degree, shape.order)
}
