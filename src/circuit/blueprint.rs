//! The description of a module: its ports and nets, and the statements that drive them.

use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::bits;
use super::expr::{Expr, Net};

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
    pub(super) registers: Vec<(Register, Expr)>,
    pub(super) statements: Vec<Statement>,
    /// The Verilog, kept because every instance is asked for it.
    pub(super) text: OnceLock<String>,
}

/// A vector of flip-flops, and its place among all the flip-flops of its module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Register {
    pub name: String,
    pub offset: usize,
    pub width: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Comment(String),
    /// A net that a later statement drives.
    Declare(Expr),
    Wire {
        net: Expr,
        value: Expr,
    },
    Output {
        net: Expr,
        value: Expr,
    },
    /// `rows[index]`, where the index is the concatenation of `keys`.
    Lookup {
        net: Expr,
        keys: Vec<Expr>,
        rows: Vec<u8>,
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

    /// Asks synthesis tools to keep this module apart from all others.
    pub fn isolate(&mut self) {
        self.isolated = true;
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn registers(&self) -> impl Iterator<Item = &Register> {
        self.registers.iter().map(|(register, _)| register)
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
        let net = self.net(name, value.width());
        self.statements.push(Statement::Wire { net: net.clone(), value });
        net
    }

    /// A net for an instance to drive.
    pub fn declare(&mut self, name: impl Into<String>, width: usize) -> Expr {
        let net = self.net(name, width);
        self.statements.push(Statement::Declare(net.clone()));
        net
    }

    /// A lookup table with a row for every value of `keys`, the least significant key first.
    pub fn lookup(
        &mut self,
        name: impl Into<String>,
        width: usize,
        keys: Vec<Expr>,
        rows: Vec<u8>,
    ) -> Expr {
        assert_eq!(rows.len(), 1 << keys.iter().map(Expr::width).sum::<usize>());
        let net = self.net(name, width);
        self.statements.push(Statement::Lookup { net: net.clone(), keys, rows });
        net
    }

    /// Up to 64 flip-flops with no reset and no start value. [`Blueprint::load`] drives them.
    pub fn register(&mut self, name: impl Into<String>, offset: usize, width: usize) -> Expr {
        let name = name.into();
        let net = self.net(&name, width);
        self.clocked = true;
        self.registers.push((Register { name, offset, width }, net.clone()));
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
    pub fn call(&mut self, name: &str, of: &Arc<Blueprint>, inputs: Vec<Expr>) -> Expr {
        let result = self.declare(name, of.outputs[0].width());
        self.instance(format!("find_{name}"), of, inputs, vec![result.clone()]);
        result
    }

    /// The registers that overlap `0..width` of the state, with zeros in the gaps.
    pub fn state_prefix(&self, width: usize) -> Expr {
        let mut registers: Vec<_> =
            self.registers.iter().filter(|(register, _)| register.offset < width).collect();
        registers.sort_by_key(|(register, _)| register.offset);
        let mut parts = Vec::new();
        let mut end = 0;
        for (register, net) in registers {
            parts.extend((register.offset > end).then(|| Expr::constant(0, register.offset - end)));
            parts.push(net.clone());
            end = register.offset + register.width;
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

/// The modules that several nodes may instantiate. Equal ones are written once.
pub struct Library {
    prefix: String,
    /// Each module with the name that it was offered under.
    modules: Vec<(String, Arc<Blueprint>)>,
}

impl Library {
    pub fn new(prefix: &str) -> Self {
        Self { prefix: prefix.to_owned(), modules: Vec::new() }
    }

    /// Returns an equal module if there is one. Otherwise names this one `<prefix>_<name>_<number>`.
    pub fn share(&mut self, mut module: Blueprint) -> Arc<Blueprint> {
        let kind = module.name.clone();
        let mut number = 0;
        for (_, known) in self.modules.iter().filter(|(known_kind, _)| *known_kind == kind) {
            module.name.clone_from(&known.name);
            if module == **known {
                return known.clone();
            }
            number += 1;
        }
        module.name = format!("{}_{kind}_{number}", self.prefix);
        let module = Arc::new(module);
        self.modules.push((kind, module.clone()));
        module
    }
}
