//! Nothing false is proved.

use ramanujan_checker::{Certificate, Link, Poly, Ratio, Reader, Step, product, verify};
use ramanujan_constants::{Budget, Equation, Polynomial};
use rand::prelude::*;
use rayon::prelude::*;
use serde_json::Value;

use crate::{certificate, holds, papers, prove, published};

fn certificates() -> Vec<Certificate> {
    [papers(), published()]
        .concat()
        .par_iter()
        .map(|text| prove(text).unwrap().certificate)
        .collect()
}

/// The text with one of its integers moved a little.
fn nudged(text: &str, random: &mut StdRng) -> Option<String> {
    let is_start = |&(at, c): &(usize, char)| {
        c.is_ascii_digit() && !text[..at].ends_with(char::is_alphanumeric)
    };
    let (start, _) = text.char_indices().filter(is_start).choose(random)?;
    let end = text[start..]
        .find(|c: char| !c.is_ascii_digit())
        .map_or(text.len(), |length| start + length);
    let number: rug::Integer = text[start..end].parse().ok()?;
    let moved = (number + *[-3i32, -2, -1, 1, 2, 3].choose(random)?).abs();
    Some(format!("{}{moved}{}", &text[..start], &text[end..]))
}

#[test]
fn ten_thousand_false_statements_get_no_proof() {
    let certificates = certificates();
    let tried = (0..11_000).into_par_iter().filter(|&seed| {
        let mut random = StdRng::seed_from_u64(seed);
        let certificate = certificates.choose(&mut random).unwrap();
        // Half are too near for the prover's own look at the digits.
        let (is_tiny, size) = (seed % 2 == 0, random.random_range(30..600));
        let text = if is_tiny {
            Some(format!("{} + 1/10^{size}", certificate.equation))
        } else {
            nudged(&certificate.equation, &mut random)
        };
        let Some(text) = text.filter(|text| {
            Equation::parse(text).is_ok_and(|near| is_tiny || holds(&near) != Some(true))
        }) else {
            return false;
        };
        assert!(
            verify(&Certificate { equation: text.clone(), ..certificate.clone() }).is_err(),
            "{text}"
        );
        assert!(prove(&text).is_err(), "{text}");
        true
    });
    assert!(tried.count() >= 10_000);
}

/// Each copy of `value` in which one field, element or list differs.
fn alterations(value: &Value, random: &mut StdRng) -> Vec<Value> {
    let with = |key: &dyn Fn(&mut Value) -> &mut Value, part: Value| {
        let mut copy = value.clone();
        *key(&mut copy) = part;
        copy
    };
    match value {
        Value::Number(number) => vec![(number.as_u64().unwrap() + 1).into()],
        Value::String(text) => {
            vec![nudged(text, random).unwrap_or_else(|| "periodic".into()).into()]
        }
        Value::Array(items) => {
            let places = (0..items.len()).choose_multiple(random, 4);
            let shorter = places.iter().map(|&at| [&items[..at], &items[at + 1..]].concat().into());
            let inner = places.iter().flat_map(|&at| {
                alterations(&items[at], random).into_iter().map(move |part| (at, part))
            });
            inner.map(|(at, part)| with(&|copy| &mut copy[at], part)).chain(shorter).collect()
        }
        Value::Object(fields) => {
            let inner = fields.iter().flat_map(|(name, field)| {
                alterations(field, random).into_iter().map(move |part| (name, part))
            });
            inner.map(|(name, part)| with(&|copy| &mut copy[name], part)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn an_altered_certificate_is_refused_unless_each_of_its_steps_still_holds() {
    let outcomes =
        certificates().into_par_iter().enumerate().step_by(2).flat_map_iter(|(seed, original)| {
            let value = serde_json::to_value(&original).unwrap();
            alterations(&value, &mut StdRng::seed_from_u64(seed as u64)).into_iter().map(
                move |altered| {
                    let accepted = Certificate::from_json(&altered.to_string())
                        .ok()
                        .filter(|altered| verify(altered).is_ok());
                    accepted
                        .inspect(|altered| {
                            let steps = ramanujan_prover::explain(altered)
                                .into_iter()
                                .map(|line| line.equation);
                            for equation in
                                steps.chain([Equation::parse(&altered.equation).unwrap()])
                            {
                                assert_ne!(holds(&equation), Some(false), "{}", altered.to_json());
                            }
                        })
                        .is_some()
                },
            )
        });
    let outcomes: Vec<_> = outcomes.collect();
    let accepted = outcomes.iter().filter(|&&accepted| accepted).count();
    println!("{accepted} of {} alterations still prove their equation", outcomes.len());
    assert!(outcomes.len() > 5000 && accepted * 20 < outcomes.len());
}

fn polynomial<const N: usize>(coefficients: [i32; N]) -> Polynomial {
    Polynomial::new(coefficients.map(Into::into).into())
}

#[test]
fn a_coboundary_that_exchanges_the_two_solutions_is_refused() {
    // The tails (n + 3)/(2n + 5) and (n + 1)/(2n + 5) both solve this fraction's recurrence.
    let f = Ratio(Poly(polynomial([-3, -4, -1])), Poly(polynomial([15, 16, 4])));
    let [own, other, below] = [[3, 1], [1, 1], [5, 2]].map(polynomial);
    let weight = &polynomial([6, 5, 1]) * &polynomial([6, 5, 1]);
    let budget = Budget::unlimited();
    let sends_them_to = |images: [Polynomial; 4]| {
        let inverse = [below.clone(), -other.clone(), -below.clone(), own.clone()];
        let matrix = product(&images, &inverse, &budget).unwrap().map(Poly);
        Reader(&budget).step(
            &Step::Link(Link {
                fractions: [f.clone(), f.clone()],
                skips: [0, 0],
                folds: [1, 1],
                matrix,
            }),
            None,
        )
    };
    assert!(sends_them_to([&own + &own, other.clone(), &below + &below, below.clone()]).is_ok());
    let exchange = sends_them_to([&other * &weight, own.clone(), &below * &weight, below.clone()]);
    assert_eq!(exchange.unwrap_err().to_string(), "the matrix exchanges the two solutions");
}

#[test]
fn what_has_no_value_is_not_proved_by_steps_that_are_right_in_form() {
    let periodic =
        |w: &str| vec![Step::Theorem { name: "periodic".into(), parameters: vec![w.into()] }];
    for (equation, steps, reason) in [
        ("C[-1]^2 - C[-1] + 1 = 0", periodic("-1"), "diverges"),
        ("C[n^3] = C[n^3]", Vec::new(), "diverges"),
        ("C[-1/4 - 1/n^2] = C[-1/4 - 1/n^2]", Vec::new(), "diverges"),
        ("C[1/(n - 2)] = C[1/(n - 2)]", Vec::new(), "divides by zero"),
        ("1/(C[2] - 2) = 1/(C[2] - 2)", Vec::new(), "divisor"),
        ("0/(4*atan(1/5) - atan(1/239) - pi/4) = 0", Vec::new(), "divisor"),
        ("0/(log(2 + sqrt3) + log(2 - sqrt3)) = 0", Vec::new(), "divisor"),
        ("0/(C[2] - 2) = 0", periodic("2"), "divisor"),
        ("(C[2] - 2)/(C[2] - 2) = 1", periodic("2"), "divisor"),
        (
            "(4*atan(1/5) - atan(1/239) - pi/4)/(4*atan(1/5) - atan(1/239) - pi/4) = 1",
            Vec::new(),
            "divisor",
        ),
        ("hyp2f1(1, 1, 2, 1) = hyp2f1(1, 1, 2, 1)", Vec::new(), "no value"),
        ("3.14159265 = 3.14159265", Vec::new(), "decimal"),
        (
            "4*atan(2) + 4*atan(3) = -pi",
            vec![Step::Logarithm { equation: "atan(2) = -atan(3) - pi/4".into() }],
            "do not cancel",
        ),
    ] {
        let refusal = verify(&certificate(equation, steps)).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{equation}: {refusal}");
        assert!(prove(equation).is_err(), "{equation}");
    }
    assert!(prove("4*atan(1/5) - atan(1/239) = pi/4").is_ok());
}
