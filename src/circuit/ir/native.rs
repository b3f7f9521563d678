//! Native blocks inside a blueprint.
//!
//! A block's widths are const generics. A key is padded to the next of a few widths, so that few
//! copies of the blocks are compiled.

use std::sync::Arc;

use rust_hdl::prelude::*;

use super::bus::Bus;
use crate::circuit::blocks::{Chain, Lookup};

/// The width of the values of a lookup outside a chain.
pub const LOOKUP_WIDTH: usize = 8;

/// What a lookup holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookupRows {
    /// The bits of a value: at most 4 in a chain, and at most 8 elsewhere.
    pub width: usize,
    /// One for each key, which has 1 to 20 bits.
    pub values: Arc<[u8]>,
}

impl LookupRows {
    pub fn key_bits(&self) -> usize {
        self.values.len().ilog2() as usize
    }

    /// The width of the block's port.
    pub(super) fn padded_key_bits(&self) -> usize {
        self.key_bits().next_multiple_of(4)
    }
}

/// A native block, with all that it takes to make one.
#[derive(Debug, PartialEq, Eq)]
pub enum Native {
    /// From `key` to `value`.
    Lookup(LookupRows),
    /// From `tick` and each view to each state, each bit of the count, and `carry`.
    Chain { rows: LookupRows, layers: usize },
}

/// A native block with its widths hidden. Its ports are in the order that [`Native`] gives.
pub trait NativeBlock: Block + Send + Sync {
    fn set_clock(&mut self, _level: Clock) {}

    fn set_inputs(&mut self, inputs: &[Bus]);

    fn get_outputs(&self, outputs: &mut [Bus]);

    /// The flip-flops of a layer, in a block that has layers.
    fn stored(&self, _layer: usize) -> u64 {
        0
    }

    fn store(&mut self, _layer: usize, _value: u64) {}
}

/// Evaluates `$make` with `$K` as a constant that has the padded width of the key.
macro_rules! with_key_bits {
    ($rows:expr, $K:ident => $make:expr) => {
        with_key_bits!($rows, $K => $make; 4, 8, 12, 16, 20)
    };
    ($rows:expr, $K:ident => $make:expr; $($bits:literal),*) => {
        match $rows.padded_key_bits() {
            $($bits => {
                const $K: usize = $bits;
                $make
            })*
            bits => panic!("a key of {bits} bits is past the limit"),
        }
    };
}

impl Native {
    pub fn block(&self) -> Box<dyn NativeBlock> {
        match self {
            Self::Lookup(rows) => with_key_bits!(rows, K => {
                Box::new(Lookup::<K, LOOKUP_WIDTH>::of_rows(rows.values.clone()))
            }),
            Self::Chain { rows, layers } => with_key_bits!(rows, K => match rows.width {
                1 => chain::<1, K>(rows, *layers),
                2 => chain::<2, K>(rows, *layers),
                3 => chain::<3, K>(rows, *layers),
                _ => chain::<4, K>(rows, *layers),
            }),
        }
    }

    /// More passes of rust-hdl's simulator than it takes a change to cross the block.
    pub fn most_passes(&self) -> usize {
        match self {
            Self::Lookup(_) => 10,
            Self::Chain { layers, .. } => 20 + 4 * layers,
        }
    }
}

fn chain<const S: usize, const K: usize>(rows: &LookupRows, layers: usize) -> Box<dyn NativeBlock> {
    let lookup = Lookup::of_rows(rows.values.clone());
    Box::new(Chain::<S, K>::new(&lookup, layers).expect("a count has 1 to 64 bits"))
}

impl<const K: usize> NativeBlock for Lookup<K, LOOKUP_WIDTH> {
    fn set_inputs(&mut self, inputs: &[Bus]) {
        self.key.next = bits(inputs[0].value()[0]);
    }

    fn get_outputs(&self, outputs: &mut [Bus]) {
        outputs[0].next[0] = self.value.val().to_u64();
    }
}

impl<const S: usize, const K: usize> NativeBlock for Chain<S, K> {
    fn set_clock(&mut self, level: Clock) {
        self.clk.next = level;
    }

    fn set_inputs(&mut self, inputs: &[Bus]) {
        self.tick.next = inputs[0].value()[0] == 1;
        for (view, input) in self.views.iter_mut().zip(&inputs[1..]) {
            view.next = bits(input.value()[0]);
        }
    }

    fn get_outputs(&self, outputs: &mut [Bus]) {
        let states = self.states.iter().map(|state| state.val().to_u64());
        let flags = self.count.iter().chain([&self.carry]).map(|flag| u64::from(flag.val()));
        outputs.iter_mut().zip(states.chain(flags)).for_each(|(bus, value)| bus.next[0] = value);
    }

    fn stored(&self, layer: usize) -> u64 {
        self.layer(layer).stored().to_u64()
    }

    fn store(&mut self, layer: usize, value: u64) {
        self.layers_mut().nth(layer).expect("the layer exists").set_state(bits(value));
    }
}
