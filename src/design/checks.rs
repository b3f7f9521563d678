//! What a construction from outside can get wrong, said before it reaches Verilog or a tool.

use itertools::Itertools;

use super::name;
use crate::circuit::{Blueprint, Expr};
use crate::counters::{Needs, StateLayout};
use crate::{Error, Result};

pub fn layout(shape: &StateLayout, needs: &Needs) -> Result<()> {
    let (least, count) = (needs.smallest_core(), shape.count);
    let cause = if !(least..=needs.room).contains(&shape.core) {
        format!("its core has {} nodes, and must have {least} to {}", shape.core, needs.room)
    } else if count.bits != needs.modulus.bits() {
        format!("its count has {} bits, and the modulus takes {}", count.bits, needs.modulus.bits())
    } else if count.offset != 0 {
        format!("its count starts at bit {}, and not at bit 0", count.offset)
    } else if count.position(count.bits) > shape.wire_bits {
        format!("it sends {} bits, which is less than its count", shape.wire_bits)
    } else if shape.wire_bits > shape.state_bits {
        format!("it sends {} bits of a state of {}", shape.wire_bits, shape.state_bits)
    } else {
        return Ok(());
    };
    Err(Error::input(cause))
}

/// For what a node's logic has built, before the outputs are added.
pub fn registers(module: &Blueprint, count: &Expr, shape: &StateLayout) -> Result<()> {
    let registers = module.registers().sorted_by_key(|register| register.offset).collect_vec();
    let overlap = registers.windows(2).find(|pair| pair[0].offset + pair[0].width > pair[1].offset);
    let outside =
        registers.iter().find(|register| register.offset + register.width > shape.state_bits);
    let cause = if let Some(pair) = overlap {
        format!("the registers {} and {} overlap", pair[0].name, pair[1].name)
    } else if let Some(register) = outside {
        format!("the register {} ends past the state's {} bits", register.name, shape.state_bits)
    } else if let Some(name) = module.misloaded() {
        format!("{name} is not a register that is loaded exactly once")
    } else if registers.is_empty() {
        "it has no register".to_owned()
    } else if count.width() != shape.count.bits {
        format!("its count has {} bits, and its layout says {}", count.width(), shape.count.bits)
    } else {
        return Ok(());
    };
    Err(Error::input(cause))
}

/// Names go into Verilog as they are.
pub fn names(module: &Blueprint) -> Result<()> {
    for own in module.names() {
        name::check_identifier(own).map_err(|error| error.at(format_args!("the name {own:?}")))?;
    }
    match module.names().chain(["clk", "unused"]).duplicates().next() {
        Some(twice) => Err(Error::input(format!("the name {twice:?} is used twice"))),
        None => Ok(()),
    }
}
