//! A page of a list, and the conditions that select it.

use crate::db::{FromValue, Value};
use crate::{Reader, Result};

/// How many matches are counted from the start of a window on.
const COUNTED: u32 = 1000;

/// A run of a list's rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    /// How many rows come before it.
    pub skip: u32,
    /// The most rows that it holds, up to 1,000.
    pub take: u32,
}

/// The rows in a [`Window`].
#[derive(Debug, Clone, PartialEq)]
pub struct Listing<T> {
    /// In the list's order.
    pub items: Vec<T>,
    /// How many rows are known to match. It is 0 for a window past the end.
    pub matches: u64,
    /// False if there are more.
    pub complete: bool,
}

impl<T> Listing<T> {
    /// A window of a list that is all at hand.
    #[doc(hidden)]
    pub fn within(all: impl ExactSizeIterator<Item = T>, window: Window) -> Self {
        let count = all.len() as u64;
        let items = Vec::from_iter(all.skip(window.skip as usize).take(window.take as usize));
        Self { matches: if items.is_empty() { 0 } else { count }, complete: true, items }
    }

    /// The same place in the list, with other items.
    pub fn with<U>(&self, items: Vec<U>) -> Listing<U> {
        Listing { items, matches: self.matches, complete: self.complete }
    }
}

/// A `WHERE` clause with its parameters.
#[derive(Default)]
pub(super) struct Conditions {
    clauses: Vec<String>,
    args: Vec<Value>,
}

impl Conditions {
    pub(super) fn add(&mut self, clause: &str) {
        self.clauses.push(clause.to_owned());
    }

    /// Adds `clause`, in which `?` stands for the value, if there is a value.
    pub(super) fn bind(&mut self, clause: &str, value: Option<impl Into<Value>>) {
        if let Some(value) = value {
            self.args.push(value.into());
            self.add(&clause.replace('?', &format!("${}", self.args.len())));
        }
    }

    /// The query, where `select` is SQL up to its `WHERE`, and its parameters.
    fn query(mut self, select: &str, order: &str) -> (String, Vec<Value>) {
        self.add("1 = 1");
        (format!("{select} WHERE {} ORDER BY {order}", self.clauses.join(" AND ")), self.args)
    }
}

/// The start of a query, its conditions and its order.
pub(super) type Selection = (String, Conditions, &'static str);

impl Reader {
    /// All the ids of a list.
    pub(super) async fn whole_list<T: FromValue>(
        &mut self,
        (select, conditions, order): Selection,
    ) -> Result<Vec<T>> {
        let (sql, args) = conditions.query(&select, order);
        self.all(&sql, args).await
    }

    /// The ids in a window of `select`, which is SQL up to its `WHERE`.
    pub(super) async fn listing<T: FromValue>(
        &mut self,
        select: &str,
        conditions: Conditions,
        order: &str,
        window: Window,
    ) -> Result<Listing<T>> {
        let (query, mut args) = conditions.query(select, order);
        args.push(window.skip.into());
        let sql = format!("{query} LIMIT {} OFFSET ${}", COUNTED + 1, args.len());
        let mut items: Vec<T> = self.all(&sql, args).await?;
        let counted = items.len().min(COUNTED as usize);
        let complete = counted == items.len();
        let matches = if counted == 0 { 0 } else { u64::from(window.skip) + counted as u64 };
        items.truncate(counted.min(window.take as usize));
        Ok(Listing { items, matches, complete })
    }
}
