//! The values of functions at simple arguments. Each row takes all arguments of some kinds.

use std::sync::LazyLock;

use ramanujan_constants::{Constant, named};
use ramanujan_formulas::{Formula, Function};

use super::{Entry, at, entries, fractions, modular, words};
use crate::plan::BROAD;

const SURDS: &str = "sqrt(2) sqrt(3) sqrt(5) sqrt(6) sqrt(7) 1/sqrt(2) 1/sqrt(3)";
const CONSTANTS: &str = "pi e euler_gamma phi ln2 zeta2 zeta3 zeta5 catalan";
const UNITS: &str = "phi 1+sqrt(2) 2+sqrt(3)";

fn simple(height: u32) -> String {
    fractions(height, |_, _| true)
}

fn proper(most_below: u32) -> String {
    fractions(2 * most_below, |p, q| p < q && q <= most_below)
}

/// Values of elementary functions and of gamma, the most usual first.
pub(crate) static COMMON: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let circular = "sin(#) cos(#) tan(#) atan(#) sinh(#) cosh(#) exp(pi*#)";
    let turns = at("pi*#", &simple(3)) + " " + &at("pi*sqrt(#) pi*sqrt(#)/2", "2 3 5");
    let lists = [
        at("log(#)", &fractions(21, |p, q| p > q)),
        at("exp(#)", &simple(13)),
        at(&format!("{circular} asinh(#)"), &simple(11)),
        at("asin(#) acos(#) gamma(#) sin(pi*#)", &proper(12)),
        at("pi^#", &fractions(13, |p, q| p > 6 && q == 1)),
        at("sqrt(#) log(#) exp(#) sin(#) cos(#) gamma(#)", &(at("# 1/#", CONSTANTS) + " 2*pi")),
        at(circular, SURDS),
        at("exp(#) pi*#", SURDS),
        at("sinh(#)/pi cosh(#)/pi pi*tanh(#) pi/tanh(#) sin(#)/pi pi*tan(#) pi/tan(#)", &turns),
        at("log(#)/log(2) log(#)/log(3) log(#)/log(10) log(#)/pi", &format!("2 3 5 7 pi {UNITS}")),
    ];
    entries(words(&lists), BROAD)
});

/// The quotients of neighbouring Bessel functions, which are the continued fractions whose terms
/// are in arithmetic progression.
fn bessel_quotients() -> String {
    let quotients = |order: &str, lower: &str, arguments: &str| {
        at(
            &at(&format!("bessel#({order},@)/bessel#({lower},@)"), "i j").replace('@', "#"),
            arguments,
        )
    };
    let mut lists = vec![
        quotients("1", "0", &fractions(12, |p, q| p <= 2 || q == 1)),
        at("#*besseli(1,2*#)/besseli(0,2*#) #*besselj(1,2*#)/besselj(0,2*#)", SURDS),
    ];
    for q in 3..=7 {
        let arguments = format!("2/{q} 1/{q}");
        let own = (1..q).filter(|&p| rug::Integer::from(p).gcd_u(q) == 1);
        lists.extend(
            own.map(|p| quotients(&format!("{p}/{q}"), &format!("-{}/{q}", q - p), &arguments)),
        );
    }
    lists.join(" ")
}

/// Values of special functions, which take longer to compute.
pub(crate) static SPECIAL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let (few, signed) = (simple(5), at("# -#", &proper(5)));
    let lists = [
        at("zeta(#) zeta(-#)", &fractions(13, |p, q| q == 2 || (q > 2 && p + q < 8))),
        at("zeta(#)", &fractions(22, |p, q| q == 1 && p > 5 && p % 2 == 1)),
        at("zeta(#) lambertw(#)", CONSTANTS),
        at("lambertw(-#*exp(-#)) clausen(2,#)", "1 2 3 4 5"),
        at("zeta_derivative(#,1)", "1/2 2 3 4 5 -3"),
        at(
            "erf(#) sqrt(pi)*erf(#) erf(#/sqrt(2)) erfi(#) sqrt(pi)*erfi(#) eint1(#) lambertw(#)",
            &few,
        ),
        at(
            "exp(#)*eint1(#) exp(#)*erfc(sqrt(#)) sqrt(pi*#)*exp(#)*erfc(sqrt(#)) sqrt(pi*#)*exp(#)*erf(sqrt(#))",
            &simple(4),
        ),
        at("besseli(0,#) besseli(1,#) besselj(0,#) besselj(1,#)", &few),
        at("besseli(#,1) besseli(#,2) besselj(#,1) besselj(#,2)", "2 3 4 5"),
        at("besselk(0,#) besselk(1,#) besselk(1,#)/besselk(0,#)", "1 2"),
        bessel_quotients(),
        at("polylog(2,#) polylog(3,#) polylog(4,#)", &signed),
        at("polylog(#,1/2) polylog(#,-1/2)", "5 6"),
        at("ellipk(#) ellipe(#)", &(proper(6) + " " + &at("-#", &simple(4)))),
        at(
            "digamma(#) hurwitz_zeta(2,#) hurwitz_zeta(3,#)",
            &fractions(16, |p, q| p < q && [5, 8].contains(&q)),
        ),
        at("dirichlet_l(#,-3) dirichlet_l(#,-4)", "1/2 3/2 2 4 6"),
        at("dirichlet_l(2,-#)", "7 8"),
        at("dirichlet_l(3,#)", "5 8 12"),
        modular::l_values().join(" "),
    ];
    entries(words(&lists), BROAD)
});

/// The named constants and all those values, as far as they are of a size to be added to others.
pub(crate) static SINGLES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let named = named::all().iter().filter(|named| named.max_bits() > BROAD);
    let mut all = entries(named.map(|named| named.name.into()), BROAD);
    all.extend(COMMON.iter().chain(&*SPECIAL).cloned());
    all.retain(|entry| entry.value.mid().get_exp().is_some_and(|size| size.abs() <= 10));
    all
});

/// The logarithms of their sizes.
pub(crate) static LOGARITHMS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let logarithm = |Entry { constant, value }: &Entry| {
        let own = constant.formula().clone();
        let size = if value.mid().is_sign_negative() { -own } else { own };
        let constant = Constant::of(Formula::Call(Function::Log, vec![size])).ok()?;
        Some(Entry { constant, value: value.abs().ln().filter(|log| !log.contains_zero())? })
    };
    SINGLES.iter().filter_map(logarithm).collect()
});
