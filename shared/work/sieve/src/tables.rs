//! The tables: for one prime, which residues of two parameters pass, with the others fixed.
//!
//! A row of a table is one run of the recurrence, in a 16-bit lane for each residue. The products
//! are Montgomery's, which take three multiplications and no division.

use std::array::from_fn;

use crate::{Family, Term};

/// Smaller primes are too often bad, and the square of a larger one does not fit a lane.
pub(crate) const PRIMES: [u32; 14] = [11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
/// Room for the indexes from 0 to `2p + 1`.
const STEPS: usize = 128;
const LANES: usize = 32;

/// A value for each index `n`.
type Sequence = [i16; STEPS];

/// Arithmetic modulo `q`, which is a prime or its square.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Modulus {
    pub(crate) p: u32,
    q: i16,
    /// The inverse of `q` modulo 2^16.
    inverse: i16,
    /// 2^32 modulo `q`.
    square: i16,
}

impl Modulus {
    pub(crate) fn new(p: u32, level: u8) -> Self {
        let q = p.pow(level.into()) as i16;
        let inverse = (0..3).fold(q, |x, _| x.wrapping_mul(2_i16.wrapping_sub(q.wrapping_mul(x))));
        Self { p, q, inverse, square: ((1_i64 << 32) % i64::from(q)) as i16 }
    }

    /// `x y / 2^16`, between `-q` and `q`, provided that `|x y| < 8 q^2`.
    #[inline(always)]
    fn times(self, x: i16, y: i16) -> i16 {
        let high = |x: i16, y: i16| ((i32::from(x) * i32::from(y)) >> 16) as i16;
        high(x, y).wrapping_sub(high(x.wrapping_mul(y).wrapping_mul(self.inverse), self.q))
    }

    /// `2^16 x`: the form in which a factor of [`Self::times`] counts as `x`.
    #[inline(always)]
    fn factor(self, x: i16) -> i16 {
        self.times(x, self.square)
    }

    /// A polynomial in each lane. Its size is at most `q` more than that of its coefficients.
    #[inline(always)]
    fn horner<const N: usize>(
        self,
        count: usize,
        coefficient: impl Fn(usize, usize) -> i16,
        at: &[i16; N],
    ) -> [i16; N] {
        let mut sum = [0; N];
        for (lane, sum) in sum.iter_mut().enumerate() {
            *sum = coefficient(count - 1, lane);
        }
        for power in (0..count - 1).rev() {
            for lane in 0..N {
                sum[lane] = self.times(sum[lane], at[lane]).wrapping_add(coefficient(power, lane));
            }
        }
        sum
    }
}

/// A polynomial in `n` and in a plane's two parameters, by the power of `u` and then of `v`.
struct Bivariate(Vec<Vec<Sequence>>);

impl Bivariate {
    #[inline(always)]
    fn new<'a>(
        m: Modulus,
        terms: impl Iterator<Item = &'a Term>,
        [u, v]: [usize; 2],
        point: &[i64],
    ) -> Self {
        let q = i64::from(m.q);
        let mut coefficients: Vec<Vec<Vec<i16>>> = vec![vec![vec![0]]];
        for term in terms {
            let outer =
                term.powers.iter().zip(point).enumerate().filter(|(at, _)| *at != u && *at != v);
            let factors =
                outer.flat_map(|(_, (&power, &value))| std::iter::repeat_n(value, power.into()));
            let value = factors.fold(term.coefficient % q, |product, value| product * value % q);
            let power = |axis: usize| term.powers.get(axis).map_or(0, |&power| usize::from(power));
            let by_v = grown(&mut coefficients, power(u), vec![vec![0]]);
            let sum = grown(grown(by_v, power(v), vec![0]), term.degree.into(), 0);
            *sum = (*sum + m.factor(value as i16)) % m.q;
        }
        let indexes: Sequence = from_fn(|n| m.factor(n as i16));
        let mut all = Vec::new();
        for by_v in &coefficients {
            let mut sequences = Vec::with_capacity(by_v.len());
            for by_n in by_v {
                sequences.push(m.horner(by_n.len(), |power, _| by_n[power], &indexes));
            }
            all.push(sequences);
        }
        Self(all)
    }

    /// The sequence of each power of `u`, for one value of `v`.
    #[inline(always)]
    fn at(&self, m: Modulus, v: i16) -> Vec<Sequence> {
        let mut all = Vec::with_capacity(self.0.len());
        for by_v in &self.0 {
            all.push(m.horner(by_v.len(), |power, n| by_v[power][n], &[m.factor(v); STEPS]));
        }
        all
    }
}

fn grown<T: Clone>(list: &mut Vec<T>, index: usize, blank: T) -> &mut T {
    list.resize(list.len().max(index + 1), blank);
    &mut list[index]
}

/// The table of one prime for one plane. Its rows are computed as they are asked for.
pub(crate) struct Table {
    m: Modulus,
    /// `a`, `b`, and the leading term of `b`.
    polynomials: [Bivariate; 3],
    /// By the residue of `v`, with a bit for each residue of `u`.
    rows: [u64; 64],
    /// A bit for each row that has been computed.
    known: u64,
}

impl Table {
    /// `axes` are the parameters `u` and `v`, and `point` has a small residue for each other one.
    #[inline(always)]
    pub(crate) fn new(family: &Family, m: Modulus, axes: [usize; 2], point: &[i64]) -> Self {
        let polynomials = [
            Bivariate::new(m, family.a.iter(), axes, point),
            Bivariate::new(m, family.b.iter(), axes, point),
            Bivariate::new(m, family.leading_terms(), axes, point),
        ];
        Self { m, polynomials, rows: [0; 64], known: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        let sequences: usize = self.polynomials.iter().flat_map(|p| &p.0).map(Vec::len).sum();
        size_of::<Self>() + sequences * (size_of::<Sequence>() + size_of::<Vec<Sequence>>())
    }

    #[inline(always)]
    pub(crate) fn row(&mut self, v: u32) -> u64 {
        if self.known >> v & 1 == 0 {
            self.rows[v as usize] = self.compute(v as i16, 0);
            self.known |= 1 << v;
        }
        self.rows[v as usize % 64]
    }

    /// The bit of each `u` from `first` on. It is set if two periods end in zeros, and also if the
    /// prime divides the leading coefficient of `b`, since the test then says nothing.
    #[inline(always)]
    pub(crate) fn compute(&self, v: i16, first: i16) -> u64 {
        let (m, p) = (self.m, self.m.p as usize);
        let [a, b, leading] = &self.polynomials;
        let (a, b, leading) = (a.at(m, v), b.at(m, v), leading.at(m, v));
        let mut bits = 0;
        for start in (0..p).step_by(LANES) {
            let u: [i16; LANES] = from_fn(|lane| m.factor(first + (start + lane) as i16));
            let [mut x0, mut x1, mut y0, mut y1] = [[1; LANES], [0; LANES], [0; LANES], [1; LANES]];
            for n in 1..=2 * p + 1 {
                let a = m.horner(a.len(), |power, _| a[power][n % STEPS], &u);
                let b = m.horner(b.len(), |power, _| b[power][n % STEPS], &u);
                for lane in 0..LANES {
                    let next = |older: i16, old: i16| {
                        m.times(old, a[lane]).wrapping_add(m.times(older, b[lane]))
                    };
                    (x0[lane], x1[lane]) = (x1[lane], next(x0[lane], x1[lane]));
                    (y0[lane], y1[lane]) = (y1[lane], next(y0[lane], y1[lane]));
                }
            }
            let top = m.horner(leading.len(), |power, _| leading[power][1], &u);
            let (scale, mut passes) = (m.q / p as i16, [0_u8; LANES]);
            for lane in 0..LANES {
                let rest = m.times(x0[lane], 1)
                    | m.times(x1[lane], 1)
                    | m.times(y0[lane], 1)
                    | m.times(y1[lane], 1);
                passes[lane] = u8::from((rest == 0) | (m.times(top[lane], scale) == 0));
            }
            for (lane, passes) in passes.into_iter().enumerate() {
                bits |= u64::from(passes) << (start + lane);
            }
        }
        bits & ((1 << p) - 1)
    }
}
