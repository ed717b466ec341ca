//! Finding a constant in the library, however it is written.

use ramanujan_constants::Constant;
use ramanujan_hypergraph::notation::{Endless, Rewording};
use ramanujan_store::{Reader, Result, StoredConstant};

/// The library's fractions that have the same terms as `typed`, each with the way from it to
/// `typed`. That very text comes first, and the shifted ones last.
pub async fn same_fractions(
    reader: &mut Reader,
    typed: &Endless,
) -> Result<Vec<(StoredConstant, Rewording)>> {
    let reworded = |held: StoredConstant| {
        let rewording = typed.in_terms_of(&Endless::parse(&held.key)?)?;
        Some((held, rewording))
    };
    let family = reader.shift_family(&typed.family()).await?;
    let mut found: Vec<_> = family.into_iter().filter_map(reworded).collect();
    found.sort_by_key(|(held, way)| (way.is_shifted, way.typed != way.held, held.id));
    Ok(found)
}

/// The constant with this canonical text, or else this fraction in another notation.
pub async fn holding(
    reader: &mut Reader,
    key: &str,
    fraction: Option<&Endless>,
) -> Result<Option<StoredConstant>> {
    if let [Some(id)] = reader.constant_ids(&[key]).await?[..] {
        return reader.constant(id).await;
    }
    let Some(fraction) = fraction else { return Ok(None) };
    let mut same = same_fractions(reader, fraction).await?.into_iter();
    Ok(same.find(|(_, way)| !way.is_shifted).map(|(held, _)| held))
}

/// The constant that `text` defines, in any notation, or that has it as a name.
pub async fn find(reader: &mut Reader, text: &str) -> Result<Option<StoredConstant>> {
    let called = reader.find_constant(text.trim()).await?;
    match (called, Constant::parse(text)) {
        (None, Ok(typed)) => holding(reader, typed.key(), Endless::of(&typed).as_ref()).await,
        (called, _) => Ok(called),
    }
}
