//! The exports of instruments' software, a file for each.

pub(super) mod agilent;
pub(super) mod andi;
pub(super) mod chromeleon;
pub(super) mod evaluation;
pub(super) mod polymer_char;
pub(super) mod shimadzu;
pub(super) mod tosoh;
pub(super) mod waters;
pub(super) mod wingpc;
