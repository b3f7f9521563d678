//! A rust-hdl signal whose width is chosen at run time.

use rust_hdl::core::signal::get_signal_id;
use rust_hdl::prelude::*;

use crate::circuit::bits;

/// Like rust-hdl's `Signal`: writers set `next`, and readers see it after the next update.
pub struct Bus {
    pub next: Vec<u64>,
    value: Vec<u64>,
    changed: bool,
    width: usize,
    kind: AtomKind,
    id: usize,
}

impl Bus {
    pub fn new(kind: AtomKind, width: usize) -> Self {
        let zeros = vec![0; bits::words_for(width)];
        Self { next: zeros.clone(), value: zeros, changed: false, width, kind, id: get_signal_id() }
    }

    pub fn value(&self) -> &[u64] {
        &self.value
    }
}

impl Logic for Bus {
    fn update(&mut self) {}
}

impl Block for Bus {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.changed = false;
        for (value, next) in self.value.iter_mut().zip(&self.next) {
            self.changed |= std::mem::replace(value, *next) != *next;
        }
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl Atom for Bus {
    fn bits(&self) -> usize {
        self.width
    }

    /// A blueprint cannot leave a port open.
    fn connected(&self) -> bool {
        true
    }

    fn changed(&self) -> bool {
        self.changed
    }

    fn kind(&self) -> AtomKind {
        self.kind
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor { name: format!("Bits::<{}>", self.width), kind: TypeKind::Bits(self.width) }
    }

    fn vcd(&self) -> VCDValue {
        let digits = (0..self.width).rev().map(|bit| bits::get(&self.value, bit, 1) == 1);
        VCDValue::Vector(digits.map(vcd::Value::from).collect())
    }

    fn id(&self) -> usize {
        self.id
    }

    /// rust-hdl reads this only of constants, and a bus is never one.
    fn verilog(&self) -> VerilogLiteral {
        self.value[0].into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}
