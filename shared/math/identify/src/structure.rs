//! Searching by structure, once the named constants have not explained an input.
//!
//! Each search is one run of PSLQ, on a function of the input and a basis. What it finds is written
//! as an equation, and is then judged like any other hit. Every search is charged to its odds.

use ramanujan_constants::{Constant, Evaluate, stand_in};
use ramanujan_formulas::{Equation, Formula, formula};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::chance::{ANY_ROI, CERTAIN_LEAD};
use ramanujan_relations::Polynomial;

use crate::Error;
use crate::chance::MIN_ROI;
use crate::forms::{BITS_A_NUMBER, Multiple, in_basis, in_radicals, product, sum, suspects};
use crate::hit::Hit;
use crate::operand::{Operand, Role};
use crate::plan::BROAD;
use crate::pool::{self, Basis, Entry};
use crate::session::{Retested, Session};

/// A function of the input x, and x in terms of that function's value y.
type View = (&'static str, &'static str);

/// The input itself, and the view in which a product of powers is a linear form.
const PLAIN: View = ("x", "y");
const LOGARITHM: View = ("log(abs(x))", "exp(y)");

/// Other views whose value may be a linear form.
const LINEAR: [View; 16] = [
    ("1/x", "1/y"),
    ("x/pi", "pi*y"),
    ("x*pi", "y/pi"),
    ("x*pi^2", "y/pi^2"),
    ("x/pi^2", "pi^2*y"),
    ("x*ln2", "y/ln2"),
    ("x/sqrt(pi)", "sqrt(pi)*y"),
    ("x*sqrt2", "y/sqrt2"),
    ("x*sqrt3", "y/sqrt3"),
    ("x*sqrt3/pi", "pi*y/sqrt3"),
    ("x*sqrt(2/pi)", "sqrt(pi/2)*y"),
    ("x^2", "sqrt(y)"),
    ("exp(x)", "log(y)"),
    ("log(x)", "exp(y)"),
    ("log(x)/pi", "exp(pi*y)"),
    ("log(x)/pi^2", "exp(pi^2*y)"),
];

/// Views whose value may be an algebraic number.
const ALGEBRAIC: [View; 16] = [
    ("x/pi", "pi*y"),
    ("x*pi", "y/pi"),
    ("x/pi^2", "pi^2*y"),
    ("x/pi^3", "pi^3*y"),
    ("x/sqrt(pi)", "sqrt(pi)*y"),
    ("exp(x)", "log(y)"),
    ("log(x)", "exp(y)"),
    ("cos(x)", "acos(y)"),
    ("tan(x)", "atan(y)"),
    ("cos(pi*x)", "acos(y)/pi"),
    ("exp(x/pi)", "pi*log(y)"),
    ("exp(x*pi)", "log(y)/pi"),
    ("log(x)/pi", "exp(pi*y)"),
    ("2^x", "log(y)/ln2"),
    ("3^x", "log(y)/log(3)"),
    ("10^x", "log(y)/log(10)"),
];

/// An input with fewer digits than this is told that more would help.
const ENOUGH_DIGITS: u32 = 100;

/// What an input may be, and the rivals of that fit.
type Form = (Formula, f64);

/// An input, as the searches by structure see it.
struct Seen {
    x: Formula,
    bits: Bits,
}

fn written(view: View, terms: &[Multiple]) -> Option<Formula> {
    Some(if view.1 == LOGARITHM.1 {
        product(terms)
    } else {
        formula(view.1, &[("y", &sum(terms)?)])
    })
}

impl Seen {
    fn through(&self, view: View) -> Option<Ball> {
        let y = formula(view.0, &[("x", &self.x)])
            .evaluate(self.bits, &ramanujan_constants::Budget::seconds(1.0));
        y.ok().filter(|y| y.mid().get_exp().is_some_and(|size| size.abs() < 100))
    }

    fn algebraic(&self) -> impl Iterator<Item = Form> {
        ALGEBRAIC.into_iter().filter_map(|view| {
            let (y, rivals) = in_radicals(&self.through(view)?, self.bits)?;
            Some((formula(view.1, &[("y", &y)]), rivals))
        })
    }

    /// Linear forms in one view, each searched as far as the digits go.
    fn over(&self, view: View, bases: &[Basis]) -> impl Iterator<Item = Form> {
        let y = self.through(view);
        bases.iter().filter_map(move |basis| {
            let (terms, rivals) = in_basis(y.as_ref()?, basis.iter(), self.bits)?;
            Some((written(view, &terms)?, rivals))
        })
    }

    /// Linear forms in the other views, most of which the lanes rule out.
    fn otherwise_over(&self, bases: &[Basis]) -> impl Iterator<Item = Form> {
        let views = LINEAR.into_iter().filter_map(|view| Some((view, self.through(view)?)));
        let (views, ys): (Vec<_>, Vec<_>) = views.unzip();
        let mut pairs = Vec::new();
        for basis in bases {
            let left = suspects(ys.iter(), basis.iter().map(|entry| &entry.value), self.bits);
            pairs.extend(
                left.unwrap_or_else(|| (0..ys.len()).collect()).into_iter().map(|at| (at, basis)),
            );
        }
        pairs.sort_by_key(|&(at, _)| at);
        pairs.into_iter().filter_map(move |(at, basis)| {
            let (terms, rivals) = in_basis(&ys[at], basis.iter(), self.bits)?;
            Some((written(views[at], &terms)?, rivals))
        })
    }

    /// Linear forms over a basis and any one of `singles`.
    fn with_one_of(
        &self,
        singles: &[Entry],
        view: View,
        bases: &[Basis],
    ) -> impl Iterator<Item = Form> {
        // Beside a number of quite another size, the lanes would rule out nothing.
        let y =
            self.through(view).filter(|y| y.mid().get_exp().is_some_and(|size| size.abs() <= 12));
        let bits = self.bits.min(BROAD);
        bases.iter().zip(std::iter::repeat_n(y, bases.len())).flat_map(move |(basis, y)| {
            let others = |y| basis.iter().map(|entry| &entry.value).chain([y]);
            let left = y
                .as_ref()
                .and_then(|y| suspects(singles.iter().map(|entry| &entry.value), others(y), bits));
            left.into_iter().flatten().filter_map(move |at| {
                let (terms, rivals) =
                    in_basis(y.as_ref()?, basis.iter().chain([&singles[at]]), bits)?;
                Some((written(view, &terms)?, rivals + (singles.len() as f64).log2()))
            })
        })
    }
}

impl Session<'_> {
    /// The operand for a constant, which is added if it is new.
    pub(crate) fn operand_for(
        &mut self,
        constant: &Constant,
        place: usize,
        known: Option<&Ball>,
    ) -> Result<usize, Error> {
        let (name, role) = (constant.key().to_owned(), Role::Candidate(place));
        let at = self.places.get(&name).copied();
        Ok(match (at, known) {
            (Some(at), _) => at,
            (None, Some(value)) => self.add(Operand::with_value(constant, role, value)),
            (None, None) => self.add(Operand::new(name, constant, role, pool::BITS, &self.budget)?),
        })
    }

    /// Judges the claim that an input is `form`. True if it is a relation.
    fn judge_form(
        &mut self,
        input: usize,
        form: Formula,
        rivals: f64,
        searched: Bits,
    ) -> Result<bool, Error> {
        // A view such as x^2 does not tell the sign, and a function's inverse has many branches.
        let x = self.operands[input].value.clone();
        let Ok(value) = form.evaluate(pool::BITS, &self.budget) else { return Ok(false) };
        let form = match (value.overlaps(&x), (-&value).overlaps(&x)) {
            (true, _) => form.tidied_outside(),
            (_, true) => (-form).tidied_outside(),
            _ => return Ok(false),
        };
        let equation = Equation { left: stand_in(), right: form.clone() };
        let Some((constants, polynomial)) = Polynomial::of_equation(&equation) else {
            return Ok(false);
        };
        // That an input is itself would only bury its relations to the others.
        if self.query.inputs.len() > 1 && constants.contains(&self.query.inputs[input].constant) {
            return Ok(false);
        }
        let mut members = vec![input];
        for constant in constants.iter().skip(1) {
            members.push(self.operand_for(constant, 0, None)?);
        }
        if !polynomial.shape().fits(self.query.limit()) || polynomial.variables() < 2 {
            return Ok(false);
        }
        // A long form is dear, and is no less sure for that.
        let min_roi =
            if f64::from(searched.0) >= rivals + CERTAIN_LEAD { ANY_ROI } else { MIN_ROI };
        let hit =
            Hit { written: Some(form), min_roi, ..Hit::new(members, polynomial, rivals, searched) };
        Ok(self.retest(&hit)? == Retested::Relation)
    }

    /// The operands for some values of functions.
    pub(crate) fn functions(&mut self, values: &[Entry]) -> Result<Vec<usize>, Error> {
        let first = ramanujan_constants::named::all().len();
        let unnamed = values.iter().filter(|entry| entry.constant.as_named().is_none());
        let own: Vec<_> = self.query.inputs.iter().map(|input| &input.constant).collect();
        let entries = (first..).zip(unnamed.filter(|entry| !own.contains(&&entry.constant)));
        entries
            .map(|(place, Entry { constant, value })| {
                self.operand_for(constant, place, Some(value))
            })
            .collect()
    }

    fn seen(&mut self, input: usize) -> Option<Seen> {
        self.operands[input].refine(pool::BITS, &self.budget).ok()?;
        let (x, value) = (self.operands[input].constant()?.formula(), &self.operands[input].value);
        let bits = value.accuracy().min(pool::BITS);
        // The input is evaluated only once, since it may be slow.
        let x = if matches!(x, Formula::Decimal(_)) {
            x.clone()
        } else {
            Formula::digits(value, bits.to_digits())
        };
        Some(Seen { x, bits })
    }

    /// True if one of the forms is a relation. None is searched for once the time is out.
    fn judge_forms(
        &mut self,
        input: usize,
        bits: Bits,
        mut forms: impl Iterator<Item = Form>,
    ) -> Result<bool, Error> {
        while let Some((form, rivals)) = (!self.is_out_of_time()).then(|| forms.next()).flatten() {
            if f64::from(bits.0) > rivals && self.judge_form(input, form, rivals, bits)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries the common structures, cheapest first. True if one gives a relation.
    pub(crate) fn by_structure(&mut self, input: usize) -> Result<bool, Error> {
        let Some(x) = self.seen(input).filter(|_| !self.is_out_of_time()) else { return Ok(false) };
        Ok(self.judge_forms(input, x.bits, x.over(PLAIN, &pool::LINEAR))?
            || self.judge_forms(input, x.bits, x.over(LOGARITHM, &pool::LOGARITHMIC))?
            || self.judge_forms(input, x.bits, x.algebraic())?
            || self.judge_forms(input, x.bits, x.otherwise_over(&pool::LINEAR))?
            || self.judge_forms(input, x.bits, x.over(LOGARITHM, &pool::GAMMAS))?)
    }

    /// The same for the structures whose constants take longer to compute.
    pub(crate) fn by_rare_structure(&mut self, input: usize) -> Result<bool, Error> {
        let Some(x) = self.seen(input).filter(|_| !self.is_out_of_time()) else { return Ok(false) };
        let is_found = self.judge_forms(input, x.bits, x.over(PLAIN, &pool::WIDE))?
            || self.judge_forms(
                input,
                x.bits,
                x.with_one_of(&pool::LOGARITHMS, LOGARITHM, &pool::FACTORS),
            )?
            || self.judge_forms(
                input,
                x.bits,
                x.with_one_of(&pool::SINGLES, PLAIN, &pool::SUMMANDS),
            )?;
        if !is_found && !self.is_out_of_time() {
            self.mention_structures(input, x.bits);
        }
        Ok(is_found)
    }

    fn mention_structures(&mut self, input: usize, bits: Bits) {
        let (name, digits) = (&self.operands[input].name, bits.to_digits().0);
        let longest = pool::WIDE.iter().map(|basis| basis.len() + 2).max().unwrap_or(1) as u32;
        let reach =
            |bits: Bits| (f64::from(bits.0) / MIN_ROI / 4.0 / std::f64::consts::LOG2_10).floor();
        let left_out = if bits.0 < BITS_A_NUMBER * longest {
            " The digits were too few for the longer bases."
        } else {
            ""
        };
        let mut note = format!(
            "Also tried: {name} as a linear form over {} bases of products, and {} functions of it over the {} shortest; \
             {name} as a product of powers; and {} functions of it as algebraic numbers.{left_out}",
            pool::LINEAR.len() + pool::WIDE.len(),
            LINEAR.len(),
            pool::LINEAR.len(),
            ALGEBRAIC.len(),
        );
        if digits < ENOUGH_DIGITS - 1 {
            let more = (2 * digits).clamp(50, ENOUGH_DIGITS).max(digits + 1);
            let [now, then] = [bits, ramanujan_numbers::Digits(more).to_bits()].map(reach);
            note += &format!(
                " More digits would help: a form of three terms can have coefficients of about {now} digits now, and of {then} with {more} digits."
            );
        }
        self.notes.push(note);
    }
}
