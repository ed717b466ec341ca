//! Copying a whole database to a file, and back into either engine.
//!
//! A backup is an SQLite database with the project's tables and one more, which holds files.

use std::path::Path;

use crate::db::{Engine, File, Value};
use crate::{Error, Reader, Result, Store, Writer};

/// The table of files. Its name also marks the version of the format.
const FILES: &str = "backup_files_v1";
/// A page of rows is sized to about this, from the size of the page before.
const PAGE_BYTES: usize = 8 << 20;
const PAGE_ROWS: usize = 20_000;

/// A file that travels with a backup: its path within the project's folder, and its contents.
pub type BackedUpFile = (String, Vec<u8>);

struct Table {
    name: String,
    columns: Vec<String>,
    /// The places in `columns` of the primary key's.
    key: Vec<usize>,
}

impl Reader {
    /// The tables of an SQLite database, each after those that it refers to.
    async fn tables(&mut self) -> Result<Vec<Table>> {
        let sql = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'
                   AND name NOT IN ('migrations', $1) ORDER BY rowid";
        let mut tables = Vec::new();
        for name in self.all::<String>(sql, args![FILES]).await? {
            let sql = "SELECT name, pk FROM pragma_table_info($1) ORDER BY cid";
            let columns: Vec<(String, u32)> = self.all(sql, args![&name]).await?;
            let mut key: Vec<_> = (0..columns.len()).filter(|&at| columns[at].1 > 0).collect();
            key.sort_by_key(|&at| columns[at].1);
            let is_word =
                |word: &String| word.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
            let columns: Vec<_> = columns.into_iter().map(|(name, _)| name).collect();
            if key.is_empty() || !is_word(&name) || !columns.iter().all(is_word) {
                return Err(Error::Corrupt(format!("the table {name:?} is not one of a project")));
            }
            tables.push(Table { name, columns, key });
        }
        Ok(tables)
    }
}

fn weight(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::Text(text) => text.len(),
            Value::Bytes(bytes) => bytes.len(),
            _ => 0,
        }
}

async fn copy_table(table: &Table, from: &mut Reader, to: &mut Writer) -> Result<()> {
    let (name, columns) = (&table.name, table.columns.join(", "));
    let key: Vec<_> = table.key.iter().map(|&at| table.columns[at].as_str()).collect();
    let places: Vec<_> = (2..key.len() + 2).map(|n| format!("${n}")).collect();
    let (key, places) = (key.join(", "), places.join(", "));
    let (mut last, mut limit) = (Vec::new(), 8);
    loop {
        let after =
            if last.is_empty() { String::new() } else { format!("WHERE ({key}) > ({places})") };
        let sql = format!("SELECT {columns} FROM {name} {after} ORDER BY {key} LIMIT $1");
        let (rows, _) = from.run(&sql, [args![limit], last].concat()).await?;
        let Some(row) = rows.last() else { break };
        last = table.key.iter().map(|&at| row[at].clone()).collect();
        let bytes: usize = rows.iter().flatten().map(weight).sum();
        limit = (rows.len() * PAGE_BYTES / bytes).clamp(1, PAGE_ROWS.min(4 * limit));
        to.insert(&format!("{name} ({columns})"), rows, "").await?;
    }
    if to.engine() == Engine::Postgres && key == "id" {
        let sql =
            format!("SELECT setval(pg_get_serial_sequence('{name}', 'id'), MAX(id)) FROM {name}");
        to.execute(&sql, args![]).await?;
    }
    Ok(())
}

/// Replaces the rows of `to`, where migrations may have put some, by those of `from`.
async fn copy_tables(tables: &[Table], from: &mut Reader, to: &mut Writer) -> Result<()> {
    for table in tables.iter().rev() {
        to.execute(&format!("DELETE FROM {}", table.name), args![]).await?;
    }
    for table in tables {
        copy_table(table, from, to).await?;
    }
    Ok(())
}

impl Store {
    /// Writes the database as of one moment, and `files`, to the empty file `path`. Others may go
    /// on writing meanwhile.
    pub async fn back_up(&self, path: &Path, files: &[BackedUpFile]) -> Result<()> {
        let backup = Store::sqlite(File::Single(path.to_owned()));
        backup.migrate().await?;
        let (mut from, mut to) = (self.read().await?, backup.write().await?);
        // It is left inside its transaction, so no other query may get it.
        from.close_on_drop();
        let begin = match from.engine() {
            Engine::Sqlite => "BEGIN",
            Engine::Postgres => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        };
        from.script(begin).await?;
        copy_tables(&to.tables().await?, &mut from, &mut to).await?;
        to.script(&format!("CREATE TABLE {FILES} (path TEXT PRIMARY KEY, body BYTEA NOT NULL)"))
            .await?;
        let rows = files.iter().map(|(path, body)| args![path, &body[..]]).collect();
        to.insert(&format!("{FILES} (path, body)"), rows, "").await?;
        to.commit().await?;
        backup.close().await;
        Ok(())
    }
}

/// An open backup.
pub struct Backup {
    store: Store,
    /// The files that it holds.
    pub files: Vec<BackedUpFile>,
}

impl Backup {
    /// Checks a backup, and brings its schema up to date. That writes to it, so give it a copy.
    pub async fn open(path: &Path) -> Result<Self> {
        let store = Store::sqlite(File::Single(path.to_owned()));
        let read = async {
            let mut reader = store.read().await?;
            match reader.one::<String>("PRAGMA integrity_check(1)", args![]).await? {
                verdict if verdict == "ok" => {
                    reader.all(&format!("SELECT path, body FROM {FILES}"), args![]).await
                }
                verdict => Err(Error::Corrupt(verdict)),
            }
        };
        let damaged = |cause| {
            Error::Refused(format!("it is damaged, or is no backup of a project ({cause})"))
        };
        let files = read.await.map_err(damaged)?;
        store.migrate().await?;
        Ok(Self { store, files })
    }

    /// Copies every row into a transaction on a new database.
    pub async fn restore(self, to: &mut Writer) -> Result<()> {
        let mut from = self.store.read().await?;
        copy_tables(&from.tables().await?, &mut from, to).await?;
        drop(from);
        self.store.close().await;
        Ok(())
    }
}
