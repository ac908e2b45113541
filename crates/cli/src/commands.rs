//! One module for each group of commands.

pub mod check;
pub mod cluster;
pub mod handicap;
pub mod instance;
pub mod manual;
pub mod matrices;
pub mod models;
pub mod solve;
