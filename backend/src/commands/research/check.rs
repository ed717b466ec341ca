//! `ramanujan check`.

use ramanujan_numbers::Digits;
use ramanujan_research::{Checked, check, library};

use super::optional_project;
use crate::context::{Context, Ending};
use crate::waiting::with_notice;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Two expressions joined by =
    equation: String,
    /// The digits to test [default: 1000, or more if the equation has long or extreme numbers]
    #[arg(long, value_name = "N")]
    digits: Option<u32>,
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let store = optional_project(context, false).await?;
    let equation = match &store {
        Some(store) => library::equation(&mut store.read().await?, &options.equation).await?,
        None => options.equation,
    };
    let advice = "Fewer --digits take less time, and Ctrl-C stops it.";
    let mut checked =
        with_notice(context, advice, || check(&equation, options.digits.map(Digits), None))?;
    if let Some(store) = &store {
        library::standing(&mut store.read().await?, &mut checked).await?;
    }
    context.print(&checked, || describe(&checked))?;
    Ok(checked.holds)
}

fn describe(checked: &Checked) -> String {
    let (bits, digits) = (checked.precision_bits, checked.precision_bits.to_digits());
    let mut lines = vec![checked.equation.clone()];
    if checked.holds {
        let roi = checked.roi.map_or_else(String::new, |roi| format!(", RoI {roi}"));
        lines.push(format!("Holds to {bits} ({digits}){roi}."));
    } else if checked.left == checked.right {
        lines.push("False.".into());
    } else {
        lines.push(format!("False: it fails after {bits} ({digits})."));
        lines.push(format!("  left   {}\n  right  {}", checked.left, checked.right));
    }
    let sources: Vec<String> = checked.sources.iter().map(ToString::to_string).collect();
    lines.extend(checked.library.map(|standing| match standing {
        "stored" => format!("The library has it stored as {}.", sources.join(", ")),
        "implied" => format!("It is implied by {}.", sources.join(", ")),
        _ if !sources.is_empty() => {
            "The library knows this fraction, but not this form.".to_owned()
        }
        _ => "It is new to the library.".to_owned(),
    }));
    lines.extend(checked.note.clone());
    lines.join("\n")
}
