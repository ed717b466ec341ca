//! What pages are made of. All markup is written with `maud`, which escapes every value.

pub(crate) mod format;
pub(crate) mod page;
mod parts;
mod tables;

pub(crate) use self::format::*;
pub(crate) use self::page::Page;
pub(crate) use self::parts::*;
pub(crate) use self::tables::*;
