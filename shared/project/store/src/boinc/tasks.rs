//! Units that are out as a stock client's tasks, or as files.

use std::time::Duration;

use crate::{HostId, Reader, Result, Time, UnitId, Writer};

/// How long after its deadline a task or a file is remembered, for the sake of a late result.
const REMEMBERED: Duration = Duration::from_secs(30 * 86_400);

const SELECT_TASKS: &str =
    "SELECT name, host_id, unit_id, token, uploaded, deadline FROM boinc_tasks";

record! {
    /// A unit in the hands of a stock client.
    #[derive(Debug, Clone, PartialEq, Eq)]
    pub struct Task {
        /// What the client calls it. A unit that is sent again gets a new name.
        pub name: String,
        /// Who has it.
        pub host: HostId,
        /// The unit.
        pub unit: UnitId,
        /// The secret that its upload has to carry.
        pub token: String,
        /// Whether its result has come.
        pub uploaded: bool,
        /// When its lease ends.
        pub deadline: Time,
    }
}

record! {
    /// A unit that was written as a file.
    #[derive(Debug, Clone, PartialEq, Eq)]
    pub struct ExportedUnit {
        /// The unit.
        pub unit: UnitId,
        /// The host that stands for the server or cluster that got the file.
        pub host: HostId,
        /// The name of its latest job.
        pub job: String,
        /// When its lease ends.
        pub deadline: Time,
        /// The file.
        pub signed: Vec<u8>,
    }
}

impl Reader {
    /// The task of this name.
    pub async fn boinc_task(&mut self, name: &str) -> Result<Option<Task>> {
        self.optional(&format!("{SELECT_TASKS} WHERE name = $1"), args![name]).await
    }

    /// The tasks that a host has not reported.
    pub async fn boinc_tasks_of(&mut self, host: HostId) -> Result<Vec<Task>> {
        self.all(&format!("{SELECT_TASKS} WHERE host_id = $1"), args![host]).await
    }

    /// The signed unit of a task whose result has not come.
    pub async fn boinc_task_input(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT input FROM boinc_tasks WHERE name = $1 AND uploaded = 0";
        self.optional(sql, args![name]).await
    }

    /// The latest export of a unit.
    pub async fn exported_unit(&mut self, unit: UnitId) -> Result<Option<ExportedUnit>> {
        let sql =
            "SELECT unit_id, host_id, job, deadline, signed FROM exported_units WHERE unit_id = $1";
        self.optional(sql, args![unit]).await
    }
}

impl Writer {
    /// Adds a task, and forgets those that are long overdue.
    pub async fn add_boinc_task(&mut self, task: &Task, input: &[u8], now: Time) -> Result<()> {
        let sql = "DELETE FROM boinc_tasks WHERE deadline < $1";
        self.execute(sql, args![now - REMEMBERED]).await?;
        let Task { name, host, unit, token, uploaded, deadline } = task;
        let sql =
            "INSERT INTO boinc_tasks (name, host_id, unit_id, token, uploaded, deadline, input)
                   VALUES ($1, $2, $3, $4, $5, $6, $7)";
        self.execute(sql, args![name, *host, *unit, token, *uploaded, *deadline, input]).await
    }

    /// Notes that a task's result has come.
    pub async fn boinc_task_uploaded(&mut self, name: &str) -> Result<()> {
        let sql = "UPDATE boinc_tasks SET uploaded = 1, input = $2 WHERE name = $1";
        self.execute(sql, args![name, Vec::<u8>::new()]).await
    }

    /// Forgets a task that its client has reported or lost.
    pub async fn remove_boinc_task(&mut self, name: &str) -> Result<()> {
        self.execute("DELETE FROM boinc_tasks WHERE name = $1", args![name]).await
    }

    /// Records an export in place of any earlier one of the unit, and forgets those that are long
    /// overdue.
    pub async fn add_exported_unit(&mut self, export: &ExportedUnit, now: Time) -> Result<()> {
        let ExportedUnit { unit, host, job, deadline, signed } = export;
        let sql = "DELETE FROM exported_units WHERE unit_id = $1 OR deadline < $2";
        self.execute(sql, args![*unit, now - REMEMBERED]).await?;
        let sql = "INSERT INTO exported_units (unit_id, host_id, job, deadline, signed)
                   VALUES ($1, $2, $3, $4, $5)";
        self.execute(sql, args![*unit, *host, job, *deadline, &signed[..]]).await
    }
}
