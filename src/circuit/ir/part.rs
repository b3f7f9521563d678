//! The rust-hdl block that a blueprint describes.

use std::collections::HashSet;
use std::sync::Arc;

use rust_hdl::prelude::*;

use super::blueprint::{Blueprint, RegisterNet, Statement};
use super::bus::Bus;
use super::expr::Expr;
use super::native::{Native, NativeBlock};
use crate::circuit::bits;

/// Far more than is needed: only a net that is read before its driver takes a second pass.
const MOST_PASSES: usize = 100;

/// An instance of a blueprint, with an instance of each module inside it.
pub struct Part {
    blueprint: Arc<Blueprint>,
    pub clk: Signal<In, Clock>,
    pub inputs: Vec<Bus>,
    pub outputs: Vec<Bus>,
    children: Vec<Part>,
    native: Option<Box<dyn NativeBlock>>,
    nets: Vec<u64>,
    /// The word of `nets` and the value that each enabled register takes at the next clock edge.
    due: Vec<(usize, u64)>,
    /// Whether a net has changed since the statements last read it.
    stale: bool,
}

impl Part {
    pub fn new(blueprint: &Arc<Blueprint>) -> Self {
        let buses =
            |kind, ports: &[Expr]| ports.iter().map(|port| Bus::new(kind, port.width())).collect();
        let mut clk = Signal::default();
        clk.connect();
        Self {
            blueprint: blueprint.clone(),
            clk,
            inputs: buses(AtomKind::InputParameter, &blueprint.inputs),
            outputs: buses(AtomKind::OutputParameter, &blueprint.outputs),
            children: blueprint.instances().map(|(_, of)| Part::new(of)).collect(),
            native: blueprint.native.as_ref().map(Native::block),
            nets: vec![0; blueprint.places() / 64],
            due: Vec::new(),
            stale: true,
        }
    }

    /// Overwrites the flip-flops of [`Blueprint::registers`], as power-up or an upset does.
    pub fn set_state(&mut self, state: &[u64]) {
        for RegisterNet { register, net, inside } in &self.blueprint.registers {
            let value = bits::get(state, register.offset, register.width);
            self.nets[net.net().place / 64] = value;
            if let Some((chain, layer)) = *inside {
                let chain = &mut self.children[chain];
                chain.native.iter_mut().for_each(|block| block.store(layer, value));
                chain.stale = true;
            }
        }
        self.stale = true;
    }

    pub fn read_state(&self, state: &mut [u64]) {
        for RegisterNet { register, net, inside } in &self.blueprint.registers {
            let in_chain = |(chain, layer): (usize, usize)| {
                Some(self.children[chain].native.as_ref()?.stored(layer))
            };
            let value = inside.and_then(in_chain).unwrap_or(self.nets[net.net().place / 64]);
            bits::set(state, register.offset, register.width, value);
        }
    }

    /// Lets the outputs follow the inputs and the flip-flops.
    pub fn settle(&mut self) {
        assert!(simulate(self, MOST_PASSES), "{} has a logic loop", self.blueprint.name);
    }

    /// One clock cycle with the inputs as they are.
    pub fn cycle(&mut self) {
        for level in [false, true] {
            self.clk.next = level.into();
            self.settle();
        }
    }

    /// The Verilog of this module and all inside it, each module once, the innermost first.
    pub fn verilog(&self) -> String {
        let mut modules = Modules::default();
        self.accept(&self.blueprint.name, &mut modules);
        modules.texts.join("\n")
    }

    fn evaluate(&mut self) {
        let Self { blueprint, clk, inputs, outputs, children, native, nets, due, stale } = self;
        *stale = false;
        if let Some((block, native)) = native.as_deref_mut().zip(blueprint.native.as_ref()) {
            // The edge comes first, so that the block stores what its inputs were before it.
            block.set_clock(clk.val());
            if clk.pos_edge() {
                settle_native(block, native);
            }
            block.set_inputs(inputs);
            settle_native(block, native);
            return block.get_outputs(outputs);
        }
        for (port, bus) in blueprint.inputs.iter().zip(inputs.iter()) {
            bits::copy(bus.value(), 0, nets, port.net().place, port.width());
        }
        due.clear();
        let (mut children, mut outputs) = (children.iter_mut(), outputs.iter_mut());
        for statement in &blueprint.statements {
            match statement {
                Statement::Comment(_) | Statement::Declare(_) => {}
                Statement::Wire { net, value, .. } => {
                    // A value reads only nets that were made before it.
                    let (earlier, target) = nets.split_at_mut(net.net().place / 64);
                    value.store(earlier, target, 0);
                }
                Statement::Output { value, .. } => {
                    value.store(nets, &mut outputs.next().expect("a bus for each output").next, 0);
                }
                Statement::Instance { inputs, outputs, .. } => {
                    let child = children.next().expect("a part for each instance");
                    if child.blueprint.clocked {
                        child.clk.next = clk.val();
                    }
                    for (value, bus) in inputs.iter().zip(&mut child.inputs) {
                        value.store(nets, &mut bus.next, 0);
                    }
                    child.update_all();
                    for (net, bus) in outputs.iter().zip(&child.outputs) {
                        bits::copy(bus.value(), 0, nets, net.net().place, net.width());
                    }
                    // Only a module with flip-flops can feed an earlier statement without a loop.
                    *stale |= child.blueprint.clocked && child.outputs.has_changed();
                }
                Statement::Load { register, enable, value } => {
                    if enable.value(nets) == 1 {
                        due.push((register.net().place / 64, value.value(nets)));
                    }
                }
            }
        }
    }
}

/// As rust-hdl's `simulate`, which takes no trait object.
fn settle_native(block: &mut dyn NativeBlock, native: &Native) {
    let is_at_rest = |_| {
        block.update_all();
        !block.has_changed()
    };
    assert!((0..native.most_passes()).any(is_at_rest), "a native block has a logic loop");
}

impl Logic for Part {
    fn update(&mut self) {
        if self.clk.pos_edge() {
            // These values date from before the edge, so no register sees another's new value.
            for &(word, value) in &self.due {
                self.nets[word] = value;
            }
        }
        if self.stale || self.clk.changed || self.inputs.has_changed() {
            self.evaluate();
        }
    }

    /// As a black box, a module keeps its own name and ports, where rust-hdl would write one copy
    /// for each instance.
    fn hdl(&self) -> Verilog {
        let code = self.blueprint.text.get_or_init(|| self.blueprint.verilog()).clone();
        Verilog::Blackbox(BlackBox { name: self.blueprint.name.clone(), code })
    }
}

impl Block for Part {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.clk.update_all();
        self.inputs.update_all();
        self.update();
        self.outputs.update_all();
    }

    fn has_changed(&self) -> bool {
        self.stale || self.clk.changed || self.inputs.has_changed() || self.outputs.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        if self.blueprint.clocked {
            self.clk.accept("clk", probe);
        }
        let ports = self.blueprint.input_ports().chain(self.blueprint.output_ports());
        for ((port, _), bus) in ports.zip(self.inputs.iter().chain(&self.outputs)) {
            bus.accept(port, probe);
        }
        for ((instance, _), child) in self.blueprint.instances().zip(&self.children) {
            child.accept(instance, probe);
        }
        probe.visit_end_scope(name, self);
    }
}

/// Collects the text of each distinct module.
#[derive(Default)]
struct Modules {
    names: HashSet<String>,
    texts: Vec<String>,
}

impl Probe for Modules {
    fn visit_end_scope(&mut self, _: &str, block: &dyn Block) {
        if let Verilog::Blackbox(module) = block.hdl()
            && self.names.insert(module.name)
        {
            self.texts.push(module.code);
        }
    }
}
