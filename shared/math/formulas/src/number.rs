//! Numbers as people and other programs write them.

use rug::Integer;

use crate::decimal::EXACT_DIGITS;
use crate::error::excerpt;
use crate::limits::{MAX_DIGITS, MAX_EXPONENT};
use crate::{Decimal, Error};

/// What the form of a decimal says about its exactness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Written {
    /// With an exponent and no point, like `1e6`.
    Round,
    /// With a point.
    Plain,
    /// With trailing dots or a precision mark.
    GoingOn,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Integer(Integer),
    Decimal(Decimal, Written),
    Name,
    Symbol(char),
}

/// Digits in groups come in threes or more, so `1.5 2` is two numbers.
const GROUP: usize = 3;
/// The digits that Mathematica's bare precision mark vouches for.
const MACHINE_DIGITS: f64 = 15.0;

pub(crate) fn starts(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// Whether `text` is an integer with one of `separators` between its thousands.
fn is_in_thousands(text: &str, separators: &[char]) -> bool {
    let Some((first, rest)) = text.split_once(separators) else { return false };
    let has_digits = |group: &str, least| {
        (least..=GROUP).contains(&group.len()) && leading_digits(group) == group
    };
    has_digits(first, 1)
        && !first.starts_with('0')
        && rest.split(separators).all(|group| has_digits(group, GROUP))
}

/// Rewrites a text that is one number with a decimal comma, or with commas between thousands.
pub(crate) fn without_commas(text: String) -> Result<String, Error> {
    let number = text.trim().trim_start_matches(['-', '+']).trim_start();
    let Some((whole, after)) = number.split_once(',') else { return Ok(text) };
    let numeric = |c: char| c.is_ascii_digit() || " ,.eE+-".contains(c);
    if leading_digits(after).is_empty() || !after.chars().all(numeric) {
        return Ok(text);
    }
    if is_in_thousands(whole, &[' ', '.']) && !after.trim_end_matches('.').contains([',', '.']) {
        return Ok(text.replacen(whole, &whole.replace([' ', '.'], ""), 1).replace(',', "."));
    }
    if whole.is_empty() || leading_digits(whole) != whole {
        return Ok(text);
    }
    let (groups, point) = match after.trim_end_matches('.').split_once('.') {
        Some((groups, _)) => (groups, true),
        None => (after, false),
    };
    let thousands = is_in_thousands(&format!("{whole},{groups}"), &[',']);
    match (thousands, point || groups.contains(',')) {
        (true, true) => Ok(text.replace(',', "")),
        (true, false) => Err(Error::Ambiguous(
            number.to_owned(),
            number.replace(',', "."),
            number.replace(',', ""),
        )),
        (false, true) => Ok(text),
        (false, false) => Ok(text.replace(',', ".")),
    }
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, prefix: &str) -> bool {
        self.0.strip_prefix(prefix).map(|rest| self.0 = rest).is_some()
    }

    fn digits(&mut self) -> &'a str {
        let digits = leading_digits(self.0);
        self.0 = &self.0[digits.len()..];
        digits
    }

    /// Digits, and further groups of them for as long as `joins` accepts the lengths of the last
    /// group and the next. A backslash, which continues a line, joins any two.
    fn groups(&mut self, joins: impl Fn(usize, usize) -> bool) -> String {
        let mut all = self.digits().to_owned();
        let mut last = all.len();
        loop {
            let after = self.0.trim_start_matches([' ', '_', '\\']);
            let gap = &self.0[..self.0.len() - after.len()];
            let next = leading_digits(after);
            if next.is_empty() || !(gap.contains('\\') || joins(last, next.len())) {
                return all;
            }
            self.0 = &after[next.len()..];
            all.push_str(next);
            last = next.len();
        }
    }

    fn dots(&mut self) -> bool {
        let after = self.0.trim_start();
        let found = after.starts_with("..");
        if found {
            self.0 = after.trim_start_matches('.');
        }
        found
    }

    /// Mathematica's `` `20 `` or ``` ``20 ```: the significant digits that it vouches for.
    fn precision_mark(&mut self, leading_zeros: f64) -> Option<f64> {
        self.take("`").then_some(())?;
        let places = self.take("`");
        let count = self.digits().parse().unwrap_or(MACHINE_DIGITS);
        if !self.0.starts_with("..") && self.take(".") {
            self.digits();
        }
        Some(if places { count - leading_zeros } else { count })
    }

    /// The `21` of `137.035999084(21)`, which may be an uncertainty, repeating digits or a factor.
    fn bracketed_digits(&self) -> Option<&'a str> {
        let inner = self.0.strip_prefix('(')?;
        let digits = leading_digits(inner);
        (!digits.is_empty() && inner[digits.len()..].starts_with(')')).then_some(digits)
    }

    /// The marker and the signed digits of a power of ten.
    fn exponent(&mut self, point: bool) -> Option<(&'static str, &'a str)> {
        // PARI/GP puts a space before its `E`, and before the `e` of `printf`.
        let markers = ["e", "E", "*^", " E", " e"].into_iter().take(if point { 5 } else { 3 });
        markers.into_iter().find_map(|marker| {
            let after = self.0.strip_prefix(marker)?;
            let sign = usize::from(after.starts_with(['+', '-']));
            let length = sign + leading_digits(&after[sign..]).len();
            (length > sign).then(|| {
                self.0 = &after[length..];
                (marker, &after[..length])
            })
        })
    }
}

/// The number at the start of `text`, and its length.
pub(crate) fn read(text: &str) -> Result<(Kind, usize), Error> {
    let mut cursor = Cursor(text);
    let whole = cursor.groups(|last, next| last <= GROUP && next == GROUP);
    let dots_only = cursor.0.starts_with("..");
    let point = !dots_only && cursor.take(".");
    let fraction = match point {
        true => cursor.groups(|last, next| last >= GROUP || (last == 0 && next >= GROUP)),
        false => String::new(),
    };
    let all = format!("{whole}{fraction}");
    let digits = all.trim_start_matches('0');
    if digits.len() > MAX_DIGITS.0 as usize {
        return Err(Error::Limit("the count of digits", MAX_DIGITS.0.into()));
    }
    if let Some(inner) = cursor.bracketed_digits().filter(|_| point).map(excerpt) {
        let number = excerpt(&text[..text.len() - cursor.0.len()]);
        return Err(Error::Ambiguous(
            format!("{number}({inner})"),
            "only the digits that are certain".into(),
            format!("{number}*{inner}"),
        ));
    }
    let vouched = cursor.precision_mark(fraction.len() as f64 - digits.len() as f64);
    let goes_on = cursor.dots();
    let power = cursor.exponent(point);
    let goes_on = cursor.dots() || goes_on || vouched.is_some();
    let length = text.len() - cursor.0.len();
    let may_be_a_factor = |marker| match marker {
        "e" => !point && whole != "1",
        " e" => digits.len() <= EXACT_DIGITS,
        _ => false,
    };
    if let Some((marker, power)) = power.filter(|&(marker, _)| may_be_a_factor(marker))
        && let Some(size) = power.strip_prefix(['+', '-'])
        && !size.starts_with('0')
    {
        let factor = excerpt(text.split(marker).next().unwrap_or(text));
        return Err(Error::Ambiguous(
            excerpt(&text[..length]),
            format!("{factor}E{} for a power of ten", excerpt(power)),
            format!("{factor}*e {} {}", &power[..1], excerpt(size)),
        ));
    }
    if !point && !goes_on && power.is_none() {
        return Ok((Kind::Integer(digits.parse().unwrap_or(Integer::ZERO)), length));
    }
    let kept = vouched.map_or(digits.len(), |count| digits.len().min(count as usize));
    let power = power.map_or(Some(0), |(_, power)| power.parse::<i32>().ok());
    // A zero has as many places as its mark of accuracy says.
    let places =
        vouched.filter(|_| digits.is_empty() && text[..length].contains("``")).unwrap_or(0.0);
    let exponent =
        power.map(|power| i64::from(power) - fraction.len() as i64 - places.min(1e9) as i64);
    let magnitude = exponent.map(|exponent| exponent + digits.len() as i64);
    let Some(magnitude) = magnitude.filter(|size| size.abs() <= i64::from(MAX_EXPONENT)) else {
        return Err(Error::Limit("the power of ten", MAX_EXPONENT as u64));
    };
    let decimal = Decimal::new(&digits[..kept], magnitude as i32 - kept as i32);
    let written = match (goes_on, point) {
        (true, _) => Written::GoingOn,
        (false, true) => Written::Plain,
        (false, false) => Written::Round,
    };
    Ok((Kind::Decimal(decimal, written), length))
}
