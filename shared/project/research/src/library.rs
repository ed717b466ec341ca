//! What a project's library adds to a question and to its answer.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use ramanujan_formulas::{Equation, Formula, Names};
use ramanujan_hypergraph::notation::{Endless, is_only_notation};
use ramanujan_identify::Report;
use ramanujan_identify::likeness::{Algebra, fractions_within};
use ramanujan_library::{closed_form, same_fractions, standing_of};
use ramanujan_prover::Method;
use ramanujan_relations::RelationId;
use ramanujan_store::Reader;
use ramanujan_store::graph::{ProofState, Standing};
use serde_json::{Map, Value};

use crate::collection::asked;
use crate::{Checked, Error, Identification, Input, Known, Query};

/// Up to `limit` of the library's irrational constants, for [`Query::library`].
pub async fn candidates(reader: &mut Reader, limit: u32) -> Result<Vec<Known>, Error> {
    let all = ramanujan_library::candidates(reader, limit).await?.into_iter();
    Ok(all.map(|(key, value)| Known { key, value }).collect())
}

/// Says which inputs the library has, and whether it stores or implies each relation. A relation
/// that it stores gets the id that it has there.
pub async fn annotate(
    reader: &mut Reader,
    identification: &mut Identification,
) -> Result<(), Error> {
    for input in &mut identification.inputs {
        let same = match Endless::parse(&input.key) {
            Some(fraction) => same_fractions(reader, &fraction).await?.into_iter().next(),
            None => None,
        };
        let has_the_text = reader.constant_ids(&[&input.key]).await?.iter().any(Option::is_some);
        input.in_library =
            Some(has_the_text || same.as_ref().is_some_and(|(_, way)| !way.is_shifted));
        identification.notes.extend(same.and_then(|(_, way)| {
            let how = if way.is_shifted { "from another term on" } else { "in another notation" };
            Some(format!("The library has this fraction {how}: {}.", way.equation()?))
        }));
    }
    for answer in &mut identification.relations {
        let Some(statement) = answer.statement.as_ref().filter(|s| !is_only_notation(s)) else {
            continue;
        };
        let standing = standing_of(reader, statement).await?;
        // One that was recalled is known to be implied, even if no derivation is found again.
        let is_new = matches!(standing, Standing::New);
        answer.library = answer.library.filter(|_| is_new).or(Some(standing.as_str()));
        if let Standing::Stored(stored) = standing {
            answer.relation.id = stored.statement().id();
        }
    }
    Ok(())
}

/// The answer with all that the library adds to it. The report gains and loses the same relations.
#[doc(hidden)]
pub async fn answer(
    reader: &mut Reader,
    query: &Query,
    report: &mut Report,
) -> Result<Identification, Error> {
    if query.with.is_empty() {
        ramanujan_library::recall(reader, report).await?;
    }
    let mut found = Identification::of(report);
    annotate(reader, &mut found).await.map(|()| found)
}

/// Says whether the library stores or implies an equation, if that holds.
pub async fn standing(reader: &mut Reader, checked: &mut Checked) -> Result<(), Error> {
    let Some(typed) = asked(checked).cloned() else { return Ok(()) };
    let standing = standing_of(reader, &typed).await?;
    if matches!(standing, Standing::New) && Algebra::default().is_trivial(&typed) {
        return Ok(());
    }
    checked.library = Some(standing.as_str());
    let sources = match standing {
        Standing::Stored(relation) => vec![*relation],
        Standing::Implied(sources) => sources,
        Standing::New => Vec::new(),
    };
    checked.sources = sources.iter().map(|source| source.statement().id()).collect();
    if let ([fraction], []) = (&fractions_within(&typed)[..], &sources[..])
        && let Some((form, edges)) = closed_form(reader, fraction).await?
        && let Some(edge) = edges.last()
    {
        checked.mention_closed_form(edge.statement().id(), &form.equation());
    }
    Ok(())
}

/// `VALUE` or `NAME = VALUE`, with the library's names replaced by what they stand for.
pub async fn expression(reader: &mut Reader, text: &str) -> Result<String, Error> {
    if text.trim_start().starts_with('%') {
        return Ok(text.into());
    }
    let (name, value) = Input::split(text)?;
    let value =
        resolve(reader, value, |text, names| Ok(Formula::parse_with(text, names)?.to_string()))
            .await?;
    Ok(name.map_or_else(String::new, |name| format!("{name} = ")) + &value)
}

/// An equation, with the library's names replaced by what they stand for.
pub async fn equation(reader: &mut Reader, text: &str) -> Result<String, Error> {
    resolve(reader, text, |text, names| Ok(Equation::parse_with(text, names)?.to_string())).await
}

/// Looks up each name that the parser asks about, until it asks about no more. So the library's
/// `c1` is not taken for `C1`.
async fn resolve(
    reader: &mut Reader,
    text: &str,
    reread: fn(&str, Names) -> Result<String, ramanujan_formulas::Error>,
) -> Result<String, Error> {
    let mut meanings: HashMap<String, Option<Formula>> = HashMap::new();
    loop {
        let unknown = RefCell::new(HashSet::new());
        let outcome = reread(text, &|name| {
            let meaning = meanings.get(name).cloned();
            unknown.borrow_mut().extend(meaning.is_none().then(|| name.to_owned()));
            meaning.flatten()
        });
        let unknown = unknown.into_inner();
        if unknown.is_empty() {
            let resolved = outcome?;
            return Ok(if meanings.values().any(Option::is_some) { resolved } else { text.into() });
        }
        for name in unknown {
            let found = reader.find_constant(&name).await?;
            meanings.insert(name, found.map(|found| Formula::parse(&found.key)).transpose()?);
        }
    }
}

/// Calls `visit` on each relation in some JSON, with its id.
fn each_relation(value: &mut Value, visit: &mut impl FnMut(RelationId, &mut Map<String, Value>)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_relation(item, visit)),
        Value::Object(fields) => {
            let id = fields.get("id").and_then(|id| id.as_str()?.parse().ok());
            if let Some(id) = id.filter(|_| fields.contains_key("terms")) {
                visit(id, fields);
            }
            fields.values_mut().for_each(|field| each_relation(field, visit));
        }
        _ => {}
    }
}

/// Gives each stored relation in some JSON its `"proof"`, and the other fields of its explanation.
pub async fn with_proofs(
    reader: &mut Reader,
    mut value: Value,
) -> Result<Value, ramanujan_store::Error> {
    let mut ids = Vec::new();
    each_relation(&mut value, &mut |id, _| ids.push(id));
    let explanations = reader.explanations(&ids).await?;
    each_relation(&mut value, &mut |id, fields| {
        if let Ok(Value::Object(more)) = serde_json::to_value(explanations.get(&id)) {
            fields.extend(more);
        }
    });
    Ok(value)
}

/// What relations can be chosen by: each state of proof, and then each method.
pub fn proof_filters() -> Vec<&'static str> {
    let states =
        [ProofState::Unexplained, ProofState::Reduced, ProofState::Proved, ProofState::Untried];
    let methods = Method::ALL.iter().map(|method| method.name());
    states.into_iter().map(ProofState::as_str).chain(methods).collect()
}
