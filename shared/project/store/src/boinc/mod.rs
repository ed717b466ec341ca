//! What work through BOINC adds to volunteers, hosts and units.

mod accounts;
mod apps;
mod erasures;
mod tasks;

pub use accounts::{Account, CreditedHost, Login, Machine};
pub use apps::App;
pub use erasures::{Erased, Erasure};
pub use tasks::{ExportedUnit, Task};
