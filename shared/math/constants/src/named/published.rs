//! Constants that no practical method computes. The data is from the OEIS entry of each.

use ramanujan_numbers::Bits;
use rug::ops::Pow;
use rug::{Float, Integer};

use super::Source;
use super::tools::real;

const BERNSTEIN: &str = "0.28016949902386913303643649123067200004248213981236";
const BRUN: &str = "1.90216058";
const VISWANATH: &str = "1.1319882487943";
const FEIGENBAUM_DELTA: &str = "4.66920160910299067185320382046620161725818557747576863274565134300\
                                413433021131473713868974402394801381716";
const FEIGENBAUM_ALPHA: &str = "2.50290787509589282228390287321821578638127137672714997733619205677\
                                923546317959020670329964974643383412959";

/// From the cube of each Mills prime to the next Mills prime (OEIS A108739). The entry has three
/// more, which lead to probable primes.
const MILLS_GAPS: [u32; 10] = [3, 30, 6, 80, 12, 450, 894, 3636, 70756, 97220];

/// The eleventh Mills prime has over 68,000 bits, and the constant's 3^11-th power is within 1 of it.
const MILLS_BITS: Bits = Bits(68_000);

pub(super) fn source(name: &str) -> Option<Source> {
    let digits = |text, parse| Source::Published(accuracy(text), parse);
    Some(match name {
        "bernstein" => digits(BERNSTEIN, |p| parse(p, BERNSTEIN)),
        "brun" => digits(BRUN, |p| parse(p, BRUN)),
        "viswanath" => digits(VISWANATH, |p| parse(p, VISWANATH)),
        "feigenbaum_delta" => digits(FEIGENBAUM_DELTA, |p| parse(p, FEIGENBAUM_DELTA)),
        "feigenbaum_alpha" => digits(FEIGENBAUM_ALPHA, |p| parse(p, FEIGENBAUM_ALPHA)),
        "mills" => Source::Published(MILLS_BITS, mills),
        _ => return None,
    })
}

fn parse(p: u32, text: &str) -> Float {
    real(p, Float::parse(text).expect("published digits are a decimal"))
}

/// The last digit may be rounded or cut off, so the error is up to one unit of it.
fn accuracy(text: &str) -> Bits {
    let units = text.replace('.', "").parse::<Integer>().expect("published digits are a decimal");
    Bits(units.significant_bits() - 1)
}

fn mills(p: u32) -> Float {
    let prime = MILLS_GAPS.iter().fold(Integer::from(2), |prime, gap| prime.pow(3) + gap);
    (real(p, prime).ln() / 3u32.pow(MILLS_GAPS.len() as u32 + 1)).exp()
}
