//! The description of a module: its ports and nets, and the statements that drive them.

use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::expr::{Expr, Net};
use super::native::{LOOKUP_WIDTH, LookupRows, Native};
use crate::circuit::bits;

/// A module. Its statements are in the order of evaluation.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Blueprint {
    pub(super) name: String,
    pub(super) purpose: String,
    /// Whether synthesis must share no logic between this module and others.
    pub(super) isolated: bool,
    /// Whether it has a `clk` port.
    pub(super) clocked: bool,
    pub(super) inputs: Vec<Expr>,
    pub(super) outputs: Vec<Expr>,
    pub(super) nets: Vec<Expr>,
    pub(super) registers: Vec<RegisterNet>,
    pub(super) statements: Vec<Statement>,
    /// The rust-hdl block that this module is, in place of statements.
    pub(super) native: Option<Native>,
    /// The Verilog, kept because every instance is asked for it.
    pub(super) text: OnceLock<String>,
}

/// A vector of flip-flops, and its place among all the flip-flops of its module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Register {
    /// The path of its `reg`, from its module down.
    pub name: String,
    pub offset: usize,
    pub width: usize,
}

/// A register, and the net that has its value.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct RegisterNet {
    pub register: Register,
    pub net: Expr,
    /// For a layer of a chain: the chain's position among the module's instances, and the layer.
    pub inside: Option<(usize, usize)>,
}

/// The path of a layer's `reg` in the module that rust-hdl writes for a chain.
pub(super) fn layer_register(layer: usize) -> String {
    format!("layers${layer}.register.stored")
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Comment(String),
    /// A net that a later statement drives.
    Declare(Expr),
    Wire {
        /// Whether synthesis must leave the net in place.
        kept: bool,
        net: Expr,
        value: Expr,
    },
    Output {
        net: Expr,
        value: Expr,
    },
    Instance {
        name: String,
        of: Arc<Blueprint>,
        inputs: Vec<Expr>,
        outputs: Vec<Expr>,
    },
    Load {
        register: Expr,
        enable: Expr,
        value: Expr,
    },
}

impl Blueprint {
    /// `purpose` becomes the comment above the module.
    pub fn new(name: impl Into<String>, purpose: impl Into<String>) -> Self {
        Self { name: name.into(), purpose: purpose.into(), ..Self::default() }
    }

    /// A native lookup, with the input `key` and the output `value`. Both may be wider than `rows` asks.
    pub fn of_lookup(rows: LookupRows) -> Self {
        let mut module = Self::new("lookup", "A table.");
        module.input("key", rows.padded_key_bits());
        module.native_output("value", LOOKUP_WIDTH);
        Self { native: Some(Native::Lookup(rows)), ..module }
    }

    /// A native chain, for [`Blueprint::chain`]. Its views may be wider than `rows` asks.
    pub fn of_chain(purpose: &str, rows: LookupRows, layers: usize) -> Self {
        let mut module = Self::new("chain", purpose);
        module.input("tick", 1);
        for layer in 0..layers {
            module.input(&format!("views${layer}"), rows.padded_key_bits());
        }
        (0..layers).for_each(|layer| module.native_output(&format!("states${layer}"), rows.width));
        (0..layers).for_each(|layer| module.native_output(&format!("count${layer}"), 1));
        module.native_output("carry", 1);
        Self { native: Some(Native::Chain { rows, layers }), clocked: true, ..module }
    }

    fn native_output(&mut self, name: &str, width: usize) {
        let net = self.net(name, width);
        self.outputs.push(net);
    }

    /// Asks synthesis tools to keep this module apart from all others.
    pub fn isolate(&mut self) {
        self.isolated = true;
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_clocked(&self) -> bool {
        self.clocked
    }

    pub fn registers(&self) -> impl Iterator<Item = &Register> {
        self.registers.iter().map(|stored| &stored.register)
    }

    /// The name and width of each input but `clk`.
    pub fn input_ports(&self) -> impl Iterator<Item = (&str, usize)> {
        self.inputs.iter().map(|port| (port.net().name.as_str(), port.width()))
    }

    pub fn output_ports(&self) -> impl Iterator<Item = (&str, usize)> {
        self.outputs.iter().map(|port| (port.net().name.as_str(), port.width()))
    }

    pub fn comment(&mut self, text: impl Into<String>) {
        self.statements.push(Statement::Comment(text.into()));
    }

    pub fn input(&mut self, name: &str, width: usize) -> Expr {
        let net = self.net(name, width);
        self.inputs.push(net.clone());
        net
    }

    pub fn output(&mut self, name: &str, value: Expr) {
        let net = self.net(name, value.width());
        self.outputs.push(net.clone());
        self.statements.push(Statement::Output { net, value });
    }

    /// Gives a value a name.
    pub fn wire(&mut self, name: impl Into<String>, value: Expr) -> Expr {
        self.named(name.into(), value, false)
    }

    /// A wire that synthesis must leave in place, where it would not find that cut by itself.
    pub fn kept_wire(&mut self, name: impl Into<String>, value: Expr) -> Expr {
        self.named(name.into(), value, true)
    }

    fn named(&mut self, name: String, value: Expr, kept: bool) -> Expr {
        let net = self.net(name, value.width());
        self.statements.push(Statement::Wire { kept, net: net.clone(), value });
        net
    }

    /// A net for an instance to drive.
    pub fn declare(&mut self, name: impl Into<String>, width: usize) -> Expr {
        let net = self.net(name, width);
        self.statements.push(Statement::Declare(net.clone()));
        net
    }

    /// Up to 64 flip-flops with no reset and no start value. [`Blueprint::load`] drives them.
    pub fn register(&mut self, name: impl Into<String>, offset: usize, width: usize) -> Expr {
        let name = name.into();
        let net = self.net(&name, width);
        self.clocked = true;
        let register = Register { name, offset, width };
        self.registers.push(RegisterNet { register, net: net.clone(), inside: None });
        net
    }

    /// Loads a register on each rising clock edge while `enable` is high.
    pub fn load(&mut self, register: &Expr, enable: &Expr, value: Expr) {
        assert!(enable.width() == 1 && register.width() == value.width());
        self.statements.push(Statement::Load {
            register: register.clone(),
            enable: enable.clone(),
            value,
        });
    }

    /// Instantiates a module. `outputs` are nets from [`Blueprint::declare`].
    pub fn instance(
        &mut self,
        name: impl Into<String>,
        of: &Arc<Blueprint>,
        inputs: Vec<Expr>,
        outputs: Vec<Expr>,
    ) {
        let widths = |ports: &[Expr]| ports.iter().map(Expr::width).collect::<Vec<_>>();
        assert_eq!((widths(&inputs), widths(&outputs)), (widths(&of.inputs), widths(&of.outputs)));
        self.clocked |= of.clocked;
        self.statements.push(Statement::Instance {
            name: name.into(),
            of: of.clone(),
            inputs,
            outputs,
        });
    }

    /// Instantiates a module that has one output, and returns that output as the net `name`.
    /// Inputs that are too narrow get zeros on top.
    pub fn call(&mut self, name: &str, of: &Arc<Blueprint>, inputs: Vec<Expr>) -> Expr {
        let result = self.declare(name, of.outputs[0].width());
        let inputs = of.padded(inputs);
        self.instance(format!("find_{name}"), of, inputs, vec![result.clone()]);
        result
    }

    /// Instantiates a module from [`Blueprint::of_chain`]. Each of `layers` is a layer's offset in
    /// this module's state, the declared net for its state, and its view.
    pub fn chain(&mut self, of: &Arc<Blueprint>, tick: &Expr, layers: Vec<(usize, Expr, Expr)>) {
        let position = self.instances().count();
        let (mut inputs, mut outputs) = (vec![tick.clone()], Vec::new());
        for (layer, (offset, net, view)) in layers.into_iter().enumerate() {
            let name = format!("chain.{}", layer_register(layer));
            let register = Register { name, offset, width: net.width() };
            self.registers.push(RegisterNet {
                register,
                net: net.clone(),
                inside: Some((position, layer)),
            });
            inputs.push(view);
            outputs.push(net);
        }
        let flags = (0..outputs.len()).map(|layer| format!("shows_{layer}"));
        outputs.extend(flags.chain(["chain_carry".into()]).map(|name| self.declare(name, 1)));
        self.instance("chain", of, of.padded(inputs), outputs);
    }

    fn padded(&self, inputs: Vec<Expr>) -> Vec<Expr> {
        inputs.iter().zip(&self.inputs).map(|(value, port)| value.widened(port.width())).collect()
    }

    /// The name and the module of each instance.
    pub fn instances(&self) -> impl Iterator<Item = (&str, &Arc<Blueprint>)> {
        self.statements.iter().filter_map(|statement| match statement {
            Statement::Instance { name, of, .. } => Some((name.as_str(), of)),
            _ => None,
        })
    }

    /// A register that is not loaded exactly once, or another net that is loaded.
    pub fn misloaded(&self) -> Option<&str> {
        let loaded = self.statements.iter().filter_map(|statement| match statement {
            Statement::Load { register, .. } => Some(register),
            _ => None,
        });
        let own = self.registers.iter().filter(|stored| stored.inside.is_none());
        let due = |net: &Expr| own.clone().filter(|stored| stored.net == *net).count();
        let mut nets = own.clone().map(|stored| &stored.net).chain(loaded.clone());
        let wrong =
            nets.find(|net| loaded.clone().filter(|other| other == net).count() != due(net))?;
        Some(&wrong.net().name)
    }

    /// Every name that the module declares.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let nets = self.nets.iter().map(|net| net.net().name.as_str());
        nets.chain(self.instances().map(|(name, _)| name))
    }

    /// The registers that overlap `0..width` of the state, with zeros in the gaps.
    pub fn state_prefix(&self, width: usize) -> Expr {
        let mut registers: Vec<_> =
            self.registers.iter().filter(|stored| stored.register.offset < width).collect();
        registers.sort_by_key(|stored| stored.register.offset);
        let mut parts = Vec::new();
        let mut end = 0;
        for RegisterNet { register, net, .. } in registers {
            parts.extend((register.offset > end).then(|| Expr::constant(0, register.offset - end)));
            end = width.min(register.offset + register.width);
            parts.push(net.slice(0, end - register.offset));
        }
        parts.extend((width > end).then(|| Expr::constant(0, width - end)));
        Expr::concat(parts)
    }

    /// The bits that a simulation needs for all nets.
    pub(super) fn places(&self) -> usize {
        self.nets.last().map_or(0, |last| last.net().place + 64 * bits::words_for(last.width()))
    }

    fn net(&mut self, name: impl Into<String>, width: usize) -> Expr {
        let net = Expr::whole(&Arc::new(Net { name: name.into(), width, place: self.places() }));
        self.nets.push(net.clone());
        net
    }
}
