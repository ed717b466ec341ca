//! The scheduler, the store and the commands that look after a project.

mod access;
mod backup;
mod batches;
mod cluster;
mod fixtures;
mod held;
mod leases;
mod open_ended;
mod operations;
mod overlaps;
mod postgres;
mod sets;
mod store;
