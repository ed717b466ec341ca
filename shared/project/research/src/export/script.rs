//! Scripts for PARI/GP and SymPy, which compute the constants themselves and test each relation.

use std::collections::HashMap;

use ramanujan_algebra::RationalFunction;
use ramanujan_constants::{Budget, Constant, Evaluate, Gcf, definition};
use ramanujan_formulas::{Formula, Function, Name, Written};
use ramanujan_numbers::Digits;
use ramanujan_relations::{RelationJson, TermJson};

use super::{Entry, Layout};
use crate::Error;

/// A constant that the language cannot compute is written out to this many digits, which is more
/// than the scripts test.
const WRITTEN: Digits = Digits(130);

/// Named constants that have no formula in our own functions, in PARI/GP and in SymPy.
const BUILT_IN: [(&str, &str, &str); 15] = [
    ("pi", "Pi", "pi"),
    ("catalan", "Catalan", "Catalan"),
    ("euler_gamma", "Euler", "EulerGamma"),
    ("C1", "besseli(1, 2)/besseli(0, 2)", "besseli(1, 2)/besseli(0, 2)"),
    ("omega", "lambertw(1)", "LambertW(1)"),
    ("gompertz", "exp(1)*eint1(1)", "-E*Ei(-1)"),
    ("glaisher", "exp(1/12 - zeta'(-1))", "numeric(mpmath.glaisher)"),
    ("gieseking", "imag(dilog(exp(I*Pi/3)))", "numeric(mpmath.clsin, 2, pi/3)"),
    ("supergolden", "polrootsreal(n^3 - n^2 - 1)[1]", "rootof(n**3 - n**2 - 1, 0)"),
    ("wallis", "polrootsreal(n^3 - 2*n - 5)[1]", "rootof(n**3 - 2*n - 5, 0)"),
    ("tribonacci", "polrootsreal(n^3 - n^2 - n - 1)[1]", "TribonacciConstant"),
    ("plastic", "polrootsreal(n^3 - n - 1)[1]", "rootof(n**3 - n - 1, 0)"),
    ("twin_prime", "prodeulerrat(1 - 1/(n - 1)^2, 1, 3)", "numeric(mpmath.twinprime)"),
    ("mertens", "Euler + sum(k = 2, 500, moebius(k)*log(zeta(k))/k)", "numeric(mpmath.mertens)"),
    ("z975", "solve(t = 1, 2, erfc(t/sqrt(2)) - 1/20)", "sqrt(2)*numeric(mpmath.erfinv, S(19)/20)"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Pari,
    Sympy,
}

impl Language {
    fn pick<T>(self, pari: T, sympy: T) -> T {
        if self == Self::Pari { pari } else { sympy }
    }

    fn decimal(self, text: &str) -> String {
        let text = text.trim_end_matches("...");
        self.pick(text.to_owned(), format!("Rational(\"{text}\")"))
    }

    /// A constant that the language cannot compute.
    fn quoted(self, formula: &Formula) -> Result<String, Error> {
        let (digits, _) =
            Constant::of(formula.clone())?.expansion(WRITTEN, &Budget::unlimited())?;
        Ok(format!("quoted({})", self.decimal(&digits.text)))
    }

    fn named(self, name: &'static Name) -> Result<String, Error> {
        match (BUILT_IN.iter().find(|row| row.0 == name.name), name.formula()) {
            (Some(&(_, pari, sympy)), _) => Ok(self.pick(pari, sympy).to_owned()),
            (_, Some(formula)) => self.formula(formula),
            _ => self.quoted(&Formula::Named(name)),
        }
    }

    /// A function of `n`, whose integers cannot meet without it.
    fn function(self, f: &RationalFunction) -> String {
        let [top, bottom] = f.parts().map(|side| side.formula("n"));
        self.pick(format!("({top})/({bottom})"), format!("S({top})/({bottom})").replace('^', "**"))
    }

    fn listed(self, all: &[Formula]) -> Result<String, Error> {
        Ok(all.iter().map(|x| self.formula(x)).collect::<Result<Vec<_>, _>>()?.join(", "))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn call(self, call: &Formula, function: Function, all: &[Formula]) -> Result<String, Error> {
        use Function::*;
        let integer = |x: &Formula| x.exact(&Budget::seconds(1.0)).ok()?.filter(|x| x.is_integer());
        let (name, listed) = (function.name(), || self.listed(all));
        Ok(match function {
            Cbrt if self == Self::Sympy => format!("real_root({}, 3)", listed()?),
            Agm if self == Self::Sympy => format!("numeric(mpmath.agm, {})", listed()?),
            HurwitzZeta | ZetaOfTwo => {
                format!("{}({})", self.pick("zetahurwitz", "zeta"), listed()?)
            }
            GammaInc => format!("{}({})", self.pick("incgam", "uppergamma"), listed()?),
            EllipticL if self == Self::Pari => {
                format!("lfun(ellinit([{}]), {})", self.listed(&all[1..])?, self.formula(&all[0])?)
            }
            Mzv if self == Self::Pari => {
                format!("polylogmult(abs([{0}]), apply(sign, [{0}]))", listed()?)
            }
            LambertW | LambertWBranch => format!("{}({})", self.pick(name, "LambertW"), listed()?),
            ZetaDerivative if self == Self::Pari => format!("lfun(1, {})", listed()?),
            ClCos | ClSin if self == Self::Sympy => {
                format!("numeric(mpmath.{name}, {})", listed()?)
            }
            ClCos | ClSin | EllipticL | EtaL | Mzv | ZetaDerivative => self.quoted(call)?,
            // The definitions of these have poles at some integers where they have a value.
            BesselJ | BesselI if integer(&all[0]).is_some_and(|v| v < 0) => {
                // J of order -v at x is J of order v at -x, and I is even in its order.
                let sign = if function == BesselJ { "-" } else { "" };
                format!("{name}(-{}, {sign}{})", self.operand(&all[0])?, self.operand(&all[1])?)
            }
            Binomial if integer(&all[1]).is_some() => format!("{name}({})", listed()?),
            Abs | Acos | Acosh | Agm | Asin | Asinh | Atan | Atanh | Cbrt | Cos | Cosh | Erf
            | Erfc | Exp | Gamma | Log | Polylog | Sin | Sinh | Sqrt | Tan | Tanh | Zeta => {
                format!("{name}({})", listed()?)
            }
            BesselI | BesselJ | BesselK | Binomial | Clausen | Digamma | DirichletBeta
            | DirichletL | Eint1 | EllipE | EllipK | Erfi | Factorial | GammaIncLower
            | Harmonic | HarmonicOfOrder | LerchPhi | Polygamma => {
                definition(call)?.map_or_else(|| self.quoted(call), |known| self.formula(&known))?
            }
        })
    }

    fn operand(self, formula: &Formula) -> Result<String, Error> {
        let text = self.formula(formula)?;
        let is_atom = match formula {
            Formula::Integer(integer) => !integer.is_negative(),
            Formula::Named(_) => text.chars().all(char::is_alphanumeric),
            Formula::Call(function, _) => function.is_reserved(),
            _ => matches!(formula, Formula::Decimal(_) | Formula::Fraction(_)),
        };
        Ok(if is_atom { text } else { format!("({text})") })
    }

    fn formula(self, formula: &Formula) -> Result<String, Error> {
        let (a, sign, b) = match formula {
            Formula::Integer(integer) => {
                return Ok(self.pick(integer.to_string(), format!("S({integer})")));
            }
            Formula::Decimal(decimal) => return Ok(self.decimal(&decimal.to_string())),
            Formula::Named(name) => return self.named(name),
            Formula::Variable(name)
                if self == Self::Sympy && name.chars().all(|c| c.is_alphanumeric() || c == '_') =>
            {
                return Ok(format!("Symbol(\"{name}\")"));
            }
            Formula::Variable(_) | Formula::Template(_) => {
                return Err(Error::Invalid(format!("{formula} is no constant")));
            }
            Formula::Fraction(f) => return Ok(format!("C({})", self.function(f))),
            Formula::Gcf(a, b) => {
                return self.formula(&Gcf::of(a, b).in_its_transform(&Budget::unlimited())?);
            }
            Formula::Neg(a) => return Ok(format!("-{}", self.operand(a)?)),
            Formula::Call(function, all) => return self.call(formula, *function, all),
            Formula::Hypergeometric(above, below, z) if above.len() <= below.len() + 1 => {
                if self == Self::Pari && above.len() > below.len() && **z == Formula::number(1) {
                    return Ok(format!(
                        "atone([{}], [{}])",
                        self.listed(above)?,
                        self.listed(below)?
                    ));
                }
                let (name, z) = (self.pick("hypergeom", "hyper"), self.formula(z)?);
                let (above, below) = (self.listed(above)?, self.listed(below)?);
                return Ok(format!("{name}([{above}], [{below}], {z})"));
            }
            Formula::Hypergeometric(..) | Formula::Sum(..) | Formula::Limit(_) => {
                return self.quoted(formula);
            }
            Formula::Add(a, b) => (a, " + ", b),
            Formula::Sub(a, b) => (a, " - ", b),
            Formula::Mul(a, b) => (a, "*", b),
            Formula::Div(a, b) => (a, "/", b),
            Formula::Pow(a, b) => (a, self.pick("^", "**"), b),
        };
        use Formula::{Add, Div, Mul, Pow, Sub};
        let (is_sum, is_power) = (matches!(formula, Add(..) | Sub(..)), matches!(formula, Pow(..)));
        let is_term = |part: &Formula| matches!(part, Mul(..) | Div(..) | Pow(..));
        let side = |part, is_bare| if is_bare { self.formula(part) } else { self.operand(part) };
        let left = side(a, is_sum || (is_term(a) && !is_power))?;
        Ok(format!("{left}{sign}{}", side(b, is_sum && is_term(b))?))
    }
}

/// An expression as Python, in the names of SymPy and those that a [`super::Format::Sympy`] script
/// defines: `C`, `n`, `numeric` and `quoted`.
pub fn formula_in_sympy(formula: &Formula) -> Result<String, Error> {
    Language::Sympy.formula(formula)
}

pub(super) struct Script {
    language: Language,
    /// The number in the name of each constant that the script has defined.
    defined: HashMap<String, usize>,
}

impl Script {
    /// A script, with the text before its relations and after them.
    pub(super) fn framed(language: Language) -> (Box<dyn Layout>, String, &'static str) {
        // `docs/check-findings.py` has to stand alone, and so repeats how Python gets a C-transform.
        let opening = language.pick(include_str!("opening.gp"), include_str!("opening.py")).into();
        let closing =
            language.pick("\nreport();\n", "\nif __name__ == \"__main__\":\n    report()\n");
        (Box::new(Self { language, defined: HashMap::new() }), opening, closing)
    }

    fn term(&self, term: &TermJson, numbers: &[usize]) -> String {
        let power = self.language.pick("^", "**");
        let factors = numbers.iter().zip(&term.exponents).filter(|(_, k)| **k > 0);
        let factors = factors.map(|(number, k)| {
            if *k == 1 { format!("*c{number}") } else { format!("*c{number}{power}{k}") }
        });
        let text = term.coefficient.clone() + &factors.collect::<String>();
        match text.split_once('*') {
            Some((unit @ ("1" | "-1"), rest)) => unit.replace('1', "") + rest,
            _ => text,
        }
    }
}

impl Layout for Script {
    fn entry(&mut self, Entry { relation, names, proof }: Entry) -> Result<String, Error> {
        // Only text that has been through the parser, or is a number, goes into a script.
        let relation = RelationJson::new(&relation.statement()?, &super::evidence(relation));
        let (comment, end) = self.language.pick(("\\\\", ";"), ("#", ""));
        let (mut text, mut numbers) = (String::from("\n"), Vec::new());
        for key in &relation.constants {
            let next = self.defined.len() + 1;
            let number = *self.defined.entry(key.clone()).or_insert(next);
            if number == next {
                let constant = Constant::parse(key)?;
                let name = constant.as_named().map(|named| named.name);
                // A name must not end its comment, or carry it on to the next line.
                let is_odd = |c: char| !c.is_alphanumeric() && c != '_';
                let remark = |name: &str| format!("  {comment} {}", name.replace(is_odd, " "));
                let name = name.or(names.get(key).map(String::as_str)).map(remark);
                let value = self.language.formula(constant.formula())?;
                text += &format!("c{number} = {value}{end}{}\n", name.unwrap_or_default());
            }
            numbers.push(number);
        }
        let terms: Vec<String> =
            relation.terms.iter().map(|term| self.term(term, &numbers)).collect();
        let RelationJson { id, equation, precision_bits, .. } = &relation;
        let equation = equation.replace(char::is_control, " ");
        let proof =
            proof.map(|method| format!("{comment} Proved ({method}).\n")).unwrap_or_default();
        let (bits, terms) = (precision_bits.0, terms.join(", "));
        text +=
            &format!("{comment} {equation}\n{proof}relation(\"{id}\", {bits}, [{terms}]){end}\n");
        Ok(text)
    }
}
