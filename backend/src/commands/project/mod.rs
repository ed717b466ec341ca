//! Setting up, serving and looking after a project.

pub(crate) mod backup;
pub(crate) mod batch;
pub(crate) mod explore;
pub(crate) mod hosts;
pub(crate) mod init;
pub(crate) mod keys;
pub(crate) mod news;
pub(crate) mod serve;
pub(crate) mod status;
pub(crate) mod volunteers;
