//! The serial link.

use serde::Serialize;

use super::nodes::RoundNodes;
use crate::{Error, Result};

#[derive(Clone, Serialize)]
pub struct SerialLink {}

impl SerialLink {
    pub fn new(_nodes: &RoundNodes) -> Result<Self> {
        Err(Error::input("the serial link is not available"))
    }

    pub fn verilog(&self) -> String {
        String::new()
    }
}
