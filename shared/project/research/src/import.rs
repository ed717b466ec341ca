//! Reading a JSON export. Only the constants and the terms are believed.

use std::collections::HashMap;

use ramanujan_constants::Constant;
use ramanujan_relations::{Statement, TermJson};
use serde::Deserialize;

use crate::Error;
use crate::export::{JSON_VERSION, Names};

#[derive(Deserialize)]
struct File {
    version: Option<u32>,
    relations: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    constants: Vec<String>,
    terms: Vec<TermJson>,
    #[serde(default)]
    names: Names,
}

fn read(text: &str) -> Result<File, Error> {
    let file: File = serde_json::from_str(text).map_err(|error| {
        Error::Invalid(format!("this is not the output of `export --format json`: {error}"))
    })?;
    if let Some(version) = file.version.filter(|&version| version > JSON_VERSION) {
        return Err(Error::Invalid(format!(
            "the file has version {version}, and this program reads up to {JSON_VERSION}: upgrade it"
        )));
    }
    Ok(file)
}

/// The names that a JSON export gives to its decimals, by their canonical texts.
pub fn read_names(text: &str) -> Result<Names, Error> {
    let names = read(text)?.relations.into_iter().flat_map(|entry| entry.names);
    names.map(|(text, name)| Ok((Constant::parse(&text)?.key().to_owned(), name))).collect()
}

/// The relations that a JSON export states, on the canonical texts of their constants. Nothing is
/// evaluated, so they may be false.
pub fn read_export(text: &str) -> Result<Vec<Statement>, Error> {
    let (file, mut keys) = (read(text)?, HashMap::new());
    let entries = file.relations.iter().zip(1..).map(|(entry, number)| {
        statement(entry, &mut keys)
            .map_err(|error| Error::Invalid(format!("relation {number}: {error}")))
    });
    entries.collect()
}

fn statement<'a>(
    entry: &'a Entry,
    known: &mut HashMap<&'a str, String>,
) -> Result<Statement, Error> {
    let mut keys = Vec::new();
    for text in &entry.constants {
        let key = match known.get(text.as_str()) {
            Some(key) => key.clone(),
            None => Constant::parse(text)?.key().to_owned(),
        };
        if keys.contains(&key) {
            return Err(Error::Invalid(format!("{key} is among its constants twice")));
        }
        known.insert(text, key.clone());
        keys.push(key);
    }
    let polynomial = TermJson::sum(&entry.terms)?;
    if polynomial.variables() != keys.len() {
        return Err(ramanujan_relations::Error::Arity.into());
    }
    if polynomial.used().is_empty() {
        return Err(Error::Invalid("no constant occurs in its terms".into()));
    }
    Ok(Statement::new(keys, polynomial))
}
