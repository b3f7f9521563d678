//! Tests that use the library from outside, as users do.

mod build;
mod prove;
mod sim;
mod tables;
