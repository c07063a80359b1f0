//! The exports of instruments' software, a file for each.

pub(super) mod agilent;
pub(super) mod andi;
pub(super) mod chromeleon;
pub(super) mod evaluation;
pub(super) mod ezstart;
pub(super) mod jcamp;
pub(super) mod polymer_char;
pub(super) mod reptate;
pub(super) mod shimadzu;
pub(super) mod tosoh;
pub(super) mod unicorn;
pub(super) mod waters;
pub(super) mod wingpc;
