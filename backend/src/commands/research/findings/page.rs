//! The page, in Markdown.

use ramanujan_atlas::Comparison;

use super::markdown::{code, table, text};
use super::report::{BestPublished, Family, Leading, ROWS, Record, Report, Sporadic, Unexplained};
use super::searched::Line;
use crate::output::count;

/// A formula of more characters than this would fill the screen.
const LONGEST: usize = 240;
/// The table of what was searched has so many rows at most.
const LINES: usize = 2 * ROWS;

const OPENING: &str = "# Findings

`ramanujan findings` wrote this page from the project's library. It verified the certificate of each relation that it calls proved, and
checked nothing else again. Every other relation is numerical evidence. **Unexplained means only that the prover has no proof**, and not that a
result is new. `GCF[a, b]` is a(0) + b(1)/(a(1) + b(2)/(a(2) + ...)).";

const FILES: &str = "## The files

[`findings.json`](findings.json) has the relations, but for the proved ones that join a hit to other fractions. `ramanujan import` reads it.
Its field `proof` is the prover's method, or `null`. Its field `search` is `sieved` for a relation on a hit, `surveyed` for one on a limit that a
survey has met, and otherwise `library`. [`open-hits.tsv`](open-hits.tsv) has one hit of each class with no closed form.";

/// Such as `1,729` or `8.2e10`.
fn magnitude(size: f64) -> String {
    if size < 1e6 { count(size as u64) } else { format!("{size:.1e}") }
}

fn hours(hours: f64) -> String {
    if hours > 0.0 && hours < 0.01 { "under 0.01".into() } else { format!("{hours:.2}") }
}

fn delta(delta: Option<f64>) -> String {
    delta.map(|delta| format!("{delta:.3}")).unwrap_or_default()
}

fn formula(formula: &str) -> Option<String> {
    (formula.chars().count() <= LONGEST).then(|| code(formula))
}

/// A heading, and either `none` or the words before a table and that table.
fn section<T, const N: usize>(
    [title, none, lead]: [&str; 3],
    list: &Leading<T>,
    header: [&str; N],
    row: impl Fn(&T) -> [String; N],
) -> String {
    if list.first.is_empty() {
        return format!("## {title}\n\n{none}");
    }
    let shown = list.first.len() as u64;
    let part = (shown < list.count)
        .then(|| format!("\nThese are the first {shown} of {}.", count(list.count)));
    let table = table(header, list.first.iter().map(row));
    format!("## {title}\n\n{lead}{}\n\n{table}", part.unwrap_or_default())
}

fn totals(report: &Report) -> String {
    let Report { searched, classes, relations, .. } = report;
    let mut rows = vec![
        ("Core-hours of the hosts' accepted work, by the cost model", hours(searched.core_hours)),
        ("Fractions sieved, summed over the batches", magnitude(searched.fractions_sieved)),
        ("Tuples searched with PSLQ", magnitude(searched.pslq_tuples as f64)),
        ("Hits, summed over the batches", count(searched.hits)),
        ("Different hits that have a limit", count(report.convergent_hits)),
        ("Classes of hits in a parametric family", count(classes.family)),
        ("Other classes that the prover derives", count(classes.classical)),
        ("Sporadic classes", count(classes.sporadic)),
        ("Classes that are not accounted for yet", count(classes.untried)),
        ("Classes with no closed form, on any account", count(report.open_classes)),
        ("Proved relations", count(relations.proved)),
        ("Relations that the prover reduces to an unproved one", count(relations.reduced)),
        ("Unexplained relations", count(relations.unexplained)),
        ("Relations that the prover has not tried", count(relations.untried)),
    ];
    if relations.refused > 0 {
        rows.push(("**Relations whose certificate was refused**", count(relations.refused)));
    }
    table(["Measure", "Count"], rows.into_iter().map(|(name, figure)| [name.into(), figure]))
}

fn published(best: &BestPublished) -> String {
    let remark = match best.comparison {
        _ if best.by_another_method => ", by another method",
        Some(Comparison::Above) => ": **ours is higher**",
        Some(Comparison::Equal) => ": the same",
        _ => "",
    };
    format!("{:.6}, {}{remark}", best.delta, text(best.source))
}

fn records(report: &Report) -> String {
    let words = [
        "Records of δ",
        "No survey has found a direction for a named constant.",
        "A proof of a positive δ would show that the constant is irrational. Every δ of ours is computed, and none is proved. It is called\n\
         higher only if the same method gives less for the published trajectory. The list of published results is not complete.",
    ];
    let row = |record: &Record| {
        let Record { field, start, direction, .. } = record;
        let dual = if record.dual { " dual" } else { "" };
        [
            code(&record.constant),
            format!("{:.6}", record.delta),
            record.published.as_ref().map(published).unwrap_or_default(),
            format!("{}{dual} from {} along {}", code(field), code(start), code(direction)),
        ]
    };
    let named =
        section(words, &report.records, ["Constant", "δ", "Best published", "Trajectory"], row);
    match report.unnamed_records {
        0 => named,
        more => {
            format!("{named}\n\nLimits that had no name when a survey met them: {}.", count(more))
        }
    }
}

fn families(families: &Leading<Family>) -> String {
    let words = [
        "Parametric families",
        "No family has been fitted.",
        "Each was fitted to hits, and new members of it passed the test for factorial reduction. That is no proof. Those with most hits come first.",
    ];
    section(words, families, ["Family", "Parameters", "Hits"], |family| {
        [code(&family.formula), family.parameters.to_string(), count(family.members)]
    })
}

fn sporadic(fractions: &Leading<Sporadic>) -> String {
    let words = [
        "Sporadic fractions",
        "No class of hits has been found to be sporadic.",
        "These are in no fitted family, and the prover derived no value for them. Each stands for its class, and the highest δ comes first.\n\
         That δ is computed or estimated, and proves nothing.",
    ];
    section(words, fractions, ["Fraction", "δ", "Closed form"], |row| {
        let value = row.closed_form.as_deref().map_or("None in the library".into(), |form| {
            let form = formula(form).unwrap_or_else(|| "A long one".into());
            format!("{form}, {}", if row.is_proved { "proved" } else { "not proved" })
        });
        [code(&row.fraction), delta(row.delta), value]
    })
}

fn unexplained(forms: &Leading<Unexplained>) -> String {
    let words = [
        "Unexplained closed forms",
        "The library has no closed form that the prover has tried and left unexplained.",
        "Those of hits come first, by δ. The digits are those to which the library has found each to hold.",
    ];
    section(words, forms, ["Relation", "δ", "Digits"], |row| {
        let equation =
            formula(&row.equation).unwrap_or_else(|| format!("A long one: `{}`", row.id));
        [equation, delta(row.delta), count(row.digits.into())]
    })
}

fn searched(lines: &[Line]) -> String {
    let words = [
        "What was searched completely",
        "No box of a sieve or of a survey is complete.",
        "Each row sums the largest complete box of each search in one line, or of each batch of one name. The reach is how far the open ranges go, and the others stay as they are.\n\
         The size counts a sieve's fractions, or a survey's directions with their equivalents. The costliest come first.",
    ];
    let list = Leading { count: lines.len() as u64, first: lines.iter().take(LINES).collect() };
    section(words, &list, ["Line", "Kind", "Boxes", "Reach", "Size", "Core-hours"], |line| {
        let reach = match line.reach {
            None => String::new(),
            Some([least, most]) if least == most => count(most),
            Some([least, most]) => format!("{} to {}", count(least), count(most)),
        };
        [
            text(&line.name),
            text(&line.kind),
            count(line.boxes),
            reach,
            match line.unsettled {
                0 => magnitude(line.size),
                left => format!("{}, but for {} with no δ", magnitude(line.size), count(left)),
            },
            hours(line.core_hours),
        ]
    })
}

/// The whole page. It speaks of the files only if they are written beside it.
pub(super) fn write(report: &Report, has_files: bool) -> String {
    let mut parts = vec![
        OPENING.into(),
        totals(report),
        records(report),
        families(&report.families),
        sporadic(&report.sporadic),
        unexplained(&report.unexplained),
        searched(&report.searched.lines),
    ];
    parts.extend(has_files.then(|| FILES.into()));
    parts.join("\n\n") + "\n"
}
