//! The free link.

use serde::Serialize;

use super::nodes::RoundNodes;
use crate::{Error, Result};

#[derive(Clone, Serialize)]
pub struct FreeLink {}

impl FreeLink {
    pub fn new(_nodes: &RoundNodes, _period: Option<u64>) -> Result<Self> {
        Err(Error::input("the free link is not available"))
    }

    pub fn verilog(&self) -> String {
        String::new()
    }
}
