//! Telling a negative value, such as `-0.25` or `-pi/4`, from an option.
//!
//! clap can allow hyphens in a list of values, but the list then swallows the options after it.

use std::ffi::OsString;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};

fn any_option(command: &Command, test: &dyn Fn(&Arg) -> bool) -> bool {
    command.get_arguments().any(test) || command.get_subcommands().any(|sub| any_option(sub, test))
}

fn is_negative_value(command: &Command, argument: &str) -> bool {
    let Some(rest) = argument.strip_prefix('-') else {
        return false;
    };
    let is_short = |arg: &Arg| arg.get_short().is_some_and(|short| short.to_string() == rest);
    !matches!(rest, "" | "h" | "V") && !rest.starts_with('-') && !any_option(command, &is_short)
}

fn awaits_value(command: &Command, argument: &OsString) -> bool {
    let long = argument.to_str().and_then(|text| text.strip_prefix("--"));
    let takes_it = |arg: &Arg| arg.get_long() == long && arg.get_action().takes_values();
    long.is_some() && any_option(command, &takes_it)
}

/// Rewrites each negative value so that clap takes it for a value: after an option it is joined to
/// that by `=`, and elsewhere it gets a leading space, which expressions ignore.
pub(crate) fn protect(command: &Command, raw: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = Vec::new();
    for argument in raw {
        let negative = argument.to_str().filter(|text| is_negative_value(command, text));
        match (negative, arguments.last_mut()) {
            (Some(value), Some(last)) if awaits_value(command, last) => {
                last.push(format!("={value}"))
            }
            (Some(value), _) => arguments.push(format!(" {value}").into()),
            (None, _) => arguments.push(argument),
        }
    }
    arguments
}

/// Reads one of some words as what it stands for.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let meaning = move |word: String| choices.into_iter().find(|choice| choice.0 == word);
    let words = PossibleValuesParser::new(choices.map(|choice| choice.0));
    words.try_map(move |word| meaning(word).map(|choice| choice.1).ok_or("it is no choice"))
}
