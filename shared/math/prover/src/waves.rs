//! The checker holds sines and cosines as imaginary exponentials. This turns them back.

use std::collections::BTreeMap;

use ramanujan_checker::{Atom, Monomial, Value};
use rug::Rational;

/// A product of atoms, times the sine or the cosine of an angle.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Wave {
    pub(crate) amplitude: Monomial,
    /// Zero for a term that has no sine or cosine.
    pub(crate) angle: Value,
    pub(crate) is_sine: bool,
}

/// Waves with their coefficients, of which none is zero.
pub(crate) type Waves = BTreeMap<Wave, Rational>;

fn times_pi(multiple: impl Into<Rational>) -> Value {
    &Value::number(multiple) * &Value::power(Atom::Pi, 1)
}

/// The same sine or cosine, at the angle that it shares with its conjugate term, and the sign that
/// this takes. A multiple of pi comes between 0 and pi/2.
fn folded(angle: Value, is_sine: bool) -> (Value, bool, i32) {
    match (&angle * &Value::power(Atom::Pi, -1)).as_rational() {
        Some(multiple) if multiple > Rational::from((1, 4)) => {
            (&times_pi((1, 2)) - &angle, !is_sine, 1)
        }
        _ if angle.terms().next().is_some_and(|(_, c)| *c < 0) => {
            (-&angle, is_sine, if is_sine { -1 } else { 1 })
        }
        _ => (angle, is_sine, 1),
    }
}

/// The terms of the real part of a value.
fn of_real_part(value: &Value) -> Waves {
    let half_turn = Atom::Exp([(Atom::I, 1.into()), (Atom::Pi, 1.into())].into());
    let mut waves = Waves::new();
    for (phase, factor) in value.collect(|atom| *atom != Atom::I && !atom.is_real()) {
        let exponent = phase.iter().fold(Value::number(0), |sum, (atom, k)| match atom {
            Atom::Exp(of) => &sum + &Value::term(k.clone(), of.clone()),
            _ => sum,
        });
        // The checker has turned the whole twelfths of pi into radicals. They return to the angle.
        let turned = |twelfths: i32| &factor * &Value::power(half_turn.clone(), (-twelfths, 12));
        let choices = 0..if phase.contains_key(&half_turn) { 6 } else { 1 };
        let twelfths = choices.min_by_key(|&k| turned(k).terms().len()).unwrap_or(0);
        let angle =
            &(&exponent * &Value::power(Atom::I, -1)).real_part() + &times_pi((twelfths, 12));
        let size = exponent.real_part();
        let size = size.terms().map(|(of, k)| (Atom::Exp(of.clone()), k.clone())).collect();
        for (monomial, coefficient) in (&turned(twelfths) * &Value::term(1.into(), size)).terms() {
            let mut amplitude = monomial.clone();
            let is_imaginary = amplitude.remove(&Atom::I).is_some();
            let (angle, is_sine, sign) = folded(angle.clone(), is_imaginary);
            *waves.entry(Wave { amplitude, angle, is_sine }).or_default() +=
                coefficient.clone() * if is_imaginary { -sign } else { sign };
        }
    }
    waves.retain(|wave, coefficient| *coefficient != 0 && !(wave.is_sine && wave.angle.is_zero()));
    waves
}

/// The terms of a value. Only a complex one, which is a parameter of pFq, keeps the imaginary unit.
pub(crate) fn waves(value: &Value) -> Waves {
    let mut waves = of_real_part(value);
    let imaginary_part = (value * &Value::power(Atom::I, -1)).real_part();
    for (mut wave, coefficient) in of_real_part(&imaginary_part) {
        wave.amplitude.insert(Atom::I, 1.into());
        waves.insert(wave, coefficient);
    }
    waves
}
