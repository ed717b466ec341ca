//! The constants that finds are tried against, beside the named ones.

use ramanujan_constants::Constant;
use ramanujan_store::{BASIS, CLASSICAL, Result, Store, Time};

use super::rows_of;

/// Those that are taken two at a time, as well as alone.
const PAIRED: &str =
    "pi ln2 log(3) pi*sqrt3 pi*sqrt2 sqrt2 sqrt3 cbrt2 sqrt2*log(1+sqrt2) zeta2 catalan
    dirichlet_l(2,-3) pi*ln2 ln2^2 zeta3 pi^3 pi^3*sqrt3 pi^2*ln2 zeta(4) zeta5 pi^5 zeta(7) zeta(6)
    zeta2*zeta3 gamma(1/4)^4/pi^2 gamma(1/3)^3/pi gamma(1/3)^6/pi^3";
/// Those that are only taken alone.
const SINGLE: &str =
    "zeta3^2 zeta(9) polylog(2,1/3) polylog(2,1/4) polylog(3,1/2) polylog(4,1/2) log(5)
    log(3)^2 log(phi)^2 log(1+sqrt2)^2 dirichlet_l(2,-7) dirichlet_l(2,-8) dirichlet_l(3,5)
    dirichlet_l(3,8) dirichlet_l(3,12) dirichlet_l(4,-3) dirichlet_l(4,-4) sqrt(5)*log(phi)
    sqrt3*log(2+sqrt3) sqrt(6) sqrt(7) sqrt(5)*pi pi^2*sqrt2 pi^2*sqrt3 pi^2*sqrt(5)
    pi^3*sqrt2 catalan/pi zeta3/pi^2 gieseking/pi";
/// So are the periods of curves with complex multiplication: each times a factor from each of two lists, and
/// over a power of pi.
const PERIODS: [[&str; 4]; 19] = [
    ["gamma(1/3)^3", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi pi^2"],
    ["gamma(1/3)^3*2^(1/6)", "3^(1/4) 3^(3/4)", "(sqrt3+1) (sqrt3-1)", "pi pi^2"],
    ["gamma(1/3)^6*cbrt2", "1 sqrt3", "(2+sqrt3) (2-sqrt3)", "pi^2 pi^3 pi^4"],
    ["gamma(1/3)^6", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi^2 pi^3 pi^4"],
    ["gamma(1/3)^9", "1", "1 sqrt3", "pi^3 pi^4 pi^5 pi^6"],
    ["gamma(1/3)^12", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi^6 pi^7 pi^8"],
    ["gamma(1/3)^18", "1", "1 sqrt3", "pi^8 pi^9 pi^10"],
    ["gamma(1/4)^2", "1 sqrt2", "1 3^(1/4) sqrt3 3^(3/4)", "sqrt(pi) pi^(3/2)"],
    ["gamma(1/4)^4", "1 sqrt2", "1 sqrt3", "pi pi^2 pi^3"],
    ["gamma(1/4)^8", "1", "1 sqrt3", "pi^2 pi^3 pi^4 pi^5 pi^6"],
    ["gamma(1/4)^16", "1", "1", "pi^8"],
    ["gamma(1/3)^3*gamma(1/4)^4*2^(1/6)", "3^(1/4) 3^(3/4)", "(sqrt3+1) (sqrt3-1)", "pi^3 pi^4"],
    ["gamma(1/3)^6*gamma(1/4)^4", "cbrt2 2^(5/6)", "1 3^(1/4) sqrt3 3^(3/4)", "pi^4 pi^5"],
    ["(gamma(1/8)*gamma(3/8))^2", "1 sqrt2", "1", "pi pi^2 pi^3"],
    ["(gamma(1/8)*gamma(3/8))^4", "1 sqrt2", "1", "pi^3 pi^4 pi^5"],
    ["(gamma(1/7)*gamma(2/7)*gamma(4/7))^2", "1", "1 sqrt(7)", "pi^2 pi^3 pi^4"],
    ["(gamma(1/20)*gamma(3/20)*gamma(7/20)*gamma(9/20))^2", "1", "1 sqrt(5)", "pi^3 pi^4 pi^5"],
    ["gamma(1/24)*gamma(5/24)*gamma(7/24)*gamma(11/24)", "1 sqrt2", "1 sqrt3", "pi pi^2 pi^3"],
    [
        "(gamma(1/24)*gamma(5/24)*gamma(7/24)*gamma(11/24))^2",
        "1 sqrt2",
        "1 sqrt3",
        "pi^3 pi^4 pi^5",
    ],
];

fn single() -> Vec<String> {
    let mut all = Vec::from_iter(SINGLE.split_whitespace().map(String::from));
    for [period, firsts, seconds, divisors] in PERIODS {
        for (first, second) in
            firsts.split(' ').flat_map(|a| seconds.split(' ').map(move |b| (a, b)))
        {
            let factors =
                Vec::from_iter([first, second, period].into_iter().filter(|&it| it != "1"));
            all.extend(
                divisors.split(' ').map(|divisor| format!("{}/{divisor}", factors.join("*"))),
            );
        }
    }
    all
}

/// Adds to the library those that do not have their tag there yet.
pub(super) async fn add(store: &Store) -> Result<()> {
    let paired = Vec::from_iter(PAIRED.split_whitespace().map(String::from));
    for (tag, texts) in [(CLASSICAL, paired), (BASIS, single())] {
        let mut keys = Vec::from_iter(
            texts.iter().flat_map(|text| Constant::parse(text)).map(|it| it.to_string()),
        );
        let mut reader = store.read().await?;
        let tagged = reader.constants_tagged(tag).await?;
        let mut ids = reader
            .constant_ids(&Vec::from_iter(keys.iter().map(String::as_str)))
            .await?
            .into_iter();
        keys.retain(|_| ids.next().flatten().is_none_or(|id| !tagged.contains(id.index())));
        drop(reader);
        let rows = Vec::from_iter(rows_of(keys).await?.into_iter().map(|row| (tag, row)));
        let mut tx = store.write().await?;
        tx.add_tagged_constants(&rows, Time::now()).await?;
        tx.commit().await?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ramanujan_library::Admitted;

    use super::*;

    #[test]
    fn every_constant_has_a_value_that_is_not_rational() {
        for text in single().iter().map(String::as_str).chain(PAIRED.split_whitespace()) {
            let key = Constant::parse(text).unwrap().to_string();
            assert_eq!(Admitted::of_key(&key).unwrap().rational, None, "{text}");
        }
    }
}
