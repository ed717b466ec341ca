//! One box for everything: names, OEIS numbers, digits, fractions, equations and ids.

use std::ops::RangeInclusive;

use axum::response::{IntoResponse, Redirect, Response};
use maud::html;
use ramanujan_constants::{Constant, Kind, has_fraction, named};
use ramanujan_formulas::Equation;
use ramanujan_hypergraph::notation::Endless;
use ramanujan_numbers::Digits;
use ramanujan_store::browse::{ConstantFilter, ConstantOrder, Window};
use ramanujan_store::graph::StoredRelation;
use ramanujan_store::{ConstantId, Reader, StoredConstant};

use super::constants::rows;
use crate::allowance::aside;
use crate::json::{ListedConstant, Relation, Reply, objects, relations, reply_with_proofs};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{
    ConstantRow, Page, ask, constant_path, constant_table, empty, relation_path, shortened,
};
use crate::visit::{Visit, url};

const MATCHES: u32 = 50;
/// Stored doubles, and the arithmetic on them here, are good to this relative error.
const DOUBLE_SLACK: f64 = 1e-14;
/// A double tells this many digits apart. Longer queries are held against the stored value.
const DOUBLE_DIGITS: usize = 13;
/// Fewer digits without a point would match too much.
const BARE_DIGITS: usize = 5;

#[derive(Default)]
pub(crate) struct Matches {
    constants: Vec<ConstantRow>,
    relation: Option<StoredRelation>,
    /// Whether the text is digits, an expression or an equation, which `identify` can take.
    is_formula: bool,
    is_digits: bool,
}

/// The constant of the library that `text` names or defines, in any notation.
async fn exactly(reader: &mut Reader, text: &str) -> Result<Option<StoredConstant>> {
    // An admin may have added a fraction that ends, and got the unrelated one that follows its end.
    if !has_fraction(text)
        && let Some(constant) = reader.find_constant(text).await?
    {
        return Ok(Some(constant));
    }
    let Some(typed) = parsed(text).await? else { return Ok(None) };
    let (fraction, typed) = aside(move || (Endless::of(&typed), typed)).await?;
    Ok(ramanujan_library::holding(reader, typed.key(), fraction.as_ref()).await?)
}

/// How the fraction that `text` defines is given by `held`, if that is written in another way.
fn rewording(text: &str, held: &str) -> Option<Equation> {
    Endless::parse(text)?.in_terms_of(&Endless::parse(held)?)?.equation()
}

async fn parsed(text: &str) -> Result<Option<Constant>> {
    let text = text.to_owned();
    aside(move || Constant::parse(&text).ok()).await
}

/// The constant that a path or a filter refers to: by its number, its name or its definition.
pub(super) async fn referred(reader: &mut Reader, text: &str) -> Result<StoredConstant> {
    let found = match text.parse() {
        Ok(id) => reader.constant(id).await?,
        Err(_) => exactly(reader, text).await?,
    };
    let missing = || format!("The library has no constant “{}”.", shortened(text, 60));
    found.ok_or_else(|| Problem::missing(missing()))
}

/// The one constant that a box of a form means. It takes all that the search box takes.
pub(super) async fn meant(reader: &mut Reader, text: &str) -> Result<StoredConstant> {
    let problem = match referred(reader, text).await {
        Ok(constant) => return Ok(constant),
        Err(problem) => problem,
    };
    let mut found = candidates(reader, text).await?;
    if found.len() <= 1 {
        return found.pop().ok_or(problem);
    }
    let keys = Vec::from_iter(found.iter().take(8).map(|constant| shortened(&constant.key, 40)));
    let (text, count, keys) = (shortened(text, 60), found.len(), keys.join(", "));
    Err(Problem::invalid(format!(
        "“{text}” may mean {count} constants. Give one, such as: {keys}."
    )))
}

/// The decimals that `text` may begin. People paste digits with spaces or a closing ellipsis, and
/// the OEIS lists them with commas and no point, which leaves the size open.
fn readings(text: &str) -> Vec<String> {
    let digits =
        text.trim_end_matches(['.', '…']).replace('−', "-").replace(char::is_whitespace, "");
    let size = digits.strip_prefix('-').unwrap_or(&digits);
    let is_plain = size.chars().all(|c| c.is_ascii_digit() || c == '.');
    if is_plain && size.contains('.') && size.parse::<f64>().is_ok() {
        return vec![digits];
    }
    let bare = digits.replace(',', "");
    if bare.len() < BARE_DIGITS || !bare.bytes().all(|c| c.is_ascii_digit()) {
        return Vec::new();
    }
    let large = (1..=3).map(|whole| format!("{}.{}", &bare[..whole], &bare[whole..]));
    large.chain(["0.", "0.0", "0.00"].map(|start| format!("{start}{bare}"))).collect()
}

/// The numbers that begin with these digits, or that round to them.
fn neighbourhood(digits: &str) -> Option<RangeInclusive<f64>> {
    let value: f64 = digits.parse().ok().filter(|value: &f64| value.is_finite())?;
    let unit = 10_f64.powi(-(digits.split_once('.')?.1.len() as i32));
    let slack = value.abs() * DOUBLE_SLACK;
    let (low, high) = (value.abs() - unit / 2.0 - slack, value.abs() + unit + slack);
    Some(if digits.starts_with('-') { -high..=-low } else { low..=high })
}

async fn by_digits(reader: &mut Reader, digits: &str) -> Result<Vec<ConstantId>> {
    let Some(range) = neighbourhood(digits) else { return Ok(Vec::new()) };
    let mut ids = Vec::new();
    // Generated fractions crowd around 1, and would leave no room for the constants among them.
    for kind in [Kind::Named, Kind::Expression, Kind::Decimal, Kind::Fraction] {
        let filter = ConstantFilter {
            kind: Some(kind.name().to_owned()),
            value: Some(range.clone()),
            sort: ConstantOrder::Value,
            ..Default::default()
        };
        let near = reader.browse_constants(&filter, Window { skip: 0, take: MATCHES }).await?;
        ids.extend(near.items.iter().map(|constant| constant.id));
    }
    let significant = digits.trim_start_matches(['-', '0', '.']).replace('.', "").len();
    if significant > DOUBLE_DIGITS
        && let Some(typed) = parsed(digits).await?
        && let Ok(typed) =
            typed.evaluate(Digits(significant as u32 + 9).to_bits(), &super::glance())
    {
        let values = reader.values(&ids).await?;
        ids.retain(|id| values.get(id).is_none_or(|value| value.overlaps(&typed)));
    }
    Ok(ids)
}

/// The words of a name, without case, accents or possessives.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('’', "'").replace('é', "e").replace('ő', "o");
    let text = text.replace("'s", "");
    let words = text.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !["", "the", "of"].contains(word)).map(String::from).collect()
}

/// The named constants that `text` may mean: by an OEIS number anywhere in it, by its whole title,
/// or by parts of words in any order.
fn named_by(text: &str) -> Vec<&'static named::Named> {
    let oeis_number = |word: &str| word.strip_prefix(['A', 'a'])?.parse::<u32>().ok();
    let (wanted, all) = (words(text), named::all());
    let chosen =
        |test: &dyn Fn(&named::Named) -> bool| Vec::from_iter(all.iter().filter(|n| test(n)));
    if let Some(number) = wanted.iter().find_map(|word| oeis_number(word)) {
        return chosen(&|named| oeis_number(named.oeis) == Some(number));
    }
    if text.contains(['(', '/']) {
        return chosen(&|named| named.title.to_lowercase().contains(&text.to_lowercase()));
    }
    let with_all = |wanted: &[String]| {
        let has_all = |own: Vec<String>| wanted.iter().all(|w| own.iter().any(|o| o.contains(w)));
        chosen(&|named| {
            !wanted.is_empty() && has_all(words(&format!("{} {}", named.name, named.title)))
        })
    };
    // People call any of them a constant or a number.
    let bare = wanted.iter().filter(|word| !["constant", "number"].contains(&word.as_str()));
    let bare = Vec::from_iter(bare.cloned());
    let tries = [
        chosen(&|named| {
            words(named.title) == wanted || (bare != wanted && words(named.name) == bare)
        }),
        with_all(&wanted),
        with_all(&bare),
    ];
    tries.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
}

async fn by_name(reader: &mut Reader, text: &str) -> Result<Vec<ConstantId>> {
    let keys: Vec<_> = named_by(text).into_iter().map(|named| named.name).collect();
    let mut ids: Vec<_> = reader.constant_ids(&keys).await?.into_iter().flatten().collect();
    ids.extend(reader.constants_called(text, MATCHES).await?);
    Ok(ids)
}

/// The constants that `text` may mean: one if it is a name or a definition, and otherwise several.
pub(super) async fn candidates(reader: &mut Reader, text: &str) -> Result<Vec<StoredConstant>> {
    if let Some(constant) = exactly(reader, text).await? {
        return Ok(vec![constant]);
    }
    let decimals = readings(text);
    // The words of a formula that the library lacks are no name.
    let is_name = decimals.is_empty() && !text.contains(['=', '[', '+', '*', '^']);
    let mut ids = if is_name { by_name(reader, text).await? } else { Vec::new() };
    for digits in decimals {
        ids.extend(by_digits(reader, &digits).await?);
    }
    let mut constants = reader.constants(&ids).await?;
    constants.sort_by_key(|constant| (constant.convergence.is_some(), constant.id));
    constants.truncate(MATCHES as usize);
    Ok(constants)
}

async fn search(visit: &Visit, text: &str) -> Result<Matches> {
    let mut reader = visit.reader().await?;
    if let Ok(id) = text.parse()
        && let Some(relation) = reader.relation(id).await?
    {
        return Ok(Matches { relation: Some(relation), ..Matches::default() });
    }
    let constants = candidates(&mut reader, text).await?;
    let equation = text.to_owned();
    let is_equation = aside(move || Equation::parse(&equation).is_ok()).await?;
    Ok(Matches {
        constants: rows(&mut reader, constants).await?,
        relation: None,
        is_formula: is_equation || text.contains(['=', '[']) || parsed(text).await?.is_some(),
        is_digits: !readings(text).is_empty(),
    })
}

pub(crate) async fn page(visit: Visit) -> Result<Response> {
    let Some(text) = visit.text("q")? else { return Ok(Redirect::to("/").into_response()) };
    let found = search(&visit, text).await?;
    let identify = url("/identify", [("q", text)]);
    let reworded = match &found.constants[..] {
        [only] if has_fraction(text) => {
            let (text, key) = (text.to_owned(), only.constant.key.clone());
            aside(move || rewording(&text, &key)).await?
        }
        _ => None,
    };
    let target = match (&found.relation, &found.constants[..]) {
        (Some(relation), _) => Some(relation_path(relation.statement())),
        (_, [only]) if !found.is_digits && reworded.is_none() => {
            Some(constant_path(&only.constant.key))
        }
        (_, []) if found.is_formula => Some(identify.clone()),
        _ => None,
    };
    if let Some(target) = target {
        return Ok(Redirect::to(&target).into_response());
    }
    let body = html! {
        header.heading { h1 { "Search" } }
        form action="/search" { (ask(&visit, "A name, OEIS number, digits, fraction or equation", "Search")) }
        section {
            @if found.constants.is_empty() {
                (empty(html! {
                    "Nothing in the library matches “" bdi { (shortened(text, 80)) } "”. Try part "
                    "of a name, leading digits, or a fraction such as C[1/n]."
                }))
            } @else {
                @if let Some(equation) = &reworded {
                    .notice.green { b { "It is in the library" } ", in another notation." }
                    .card { .formula.display { (math::typeset_equation(equation)) } }
                }
                (constant_table(&found.constants))
                @if found.constants.len() >= MATCHES as usize {
                    p.quiet { "There may be more. A longer query narrows them down." }
                }
            }
            @if found.is_formula {
                .actions { a.button href=(identify) { "Look for a closed form of this number" } }
            }
        }
    };
    Ok(Page::new(format!("Search: {}", shortened(text, 40)), body).into_response())
}

objects! {
    SearchResult(found: Matches) {
        constants: Vec<ListedConstant> = found.constants.iter().map(ListedConstant::of).collect(),
        relations: Vec<Relation> = relations(&found.relation),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<SearchResult> {
    reply_with_proofs(&visit, SearchResult::of(search(&visit, visit.required("q")?).await?)).await
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_constant_is_found_as_people_call_it() {
        let found = |text| Vec::from_iter(named_by(text).into_iter().map(|named| named.name));
        for (text, name) in [
            ("Catalan constant", "catalan"),
            ("catalan’s", "catalan"),
            ("Euler's constant", "euler_gamma"),
            ("Euler–Mascheroni", "euler_gamma"),
            ("Euler's number", "e"),
            ("the number e", "e"),
            ("Apéry constant", "zeta3"),
            ("the golden ratio", "phi"),
            ("Ramanujan constant", "ramanujan"),
            ("OEIS A006752", "catalan"),
            ("https://oeis.org/A6752", "catalan"),
        ] {
            assert_eq!(found(text), [name], "{text}");
        }
        assert_eq!(found("lemniscate"), ["lemniscate_a", "lemniscate_b"]);
        assert!(
            ["the", "sqrt(5)", "A000001", "1/e"].into_iter().all(|text| found(text).is_empty())
        );
    }

    #[test]
    fn digits_match_whether_they_were_cut_off_or_rounded() {
        let matches =
            |text: &str, value| neighbourhood(&readings(text)[0]).unwrap().contains(&value);
        for text in
            ["3.1415", "3.1416", "3.14159 26535...", "3.14159265358979323846…", "3, 1, 4, 1, 5"]
        {
            assert!(matches(text, PI), "{text}");
        }
        assert!(matches("−3.1415", -PI) && !matches("3.1417", PI) && !matches("3.1414", PI));
        assert!(["1.2.3", "pi", "12"].into_iter().all(|text| readings(text).is_empty()));
    }
}
