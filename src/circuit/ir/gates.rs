//! A blueprint as plain gates and flip-flops, with all modules inside it flattened.

use std::collections::HashMap;

use itertools::{Itertools, izip};

use super::blueprint::{Blueprint, Statement, layer_register};
use super::expr::{Expr, Form, Operator};
use super::native::{LOOKUP_WIDTH, LookupRows, Native};
use crate::logic::{Aig, Lit};

/// Every input of the graph is a bit of `inputs` or of some register's `now`.
#[derive(Clone)]
pub struct Gates {
    pub aig: Aig,
    /// The bits of each input port but `clk`, in the module's order and lowest first.
    pub inputs: Vec<Vec<Lit>>,
    pub outputs: Vec<Vec<Lit>>,
    pub registers: Vec<GateRegister>,
}

/// A vector of flip-flops, before and after a clock edge.
#[derive(Clone)]
pub struct GateRegister {
    /// Its path in the Verilog, which for the module's own is [`Register::name`](super::Register).
    pub path: String,
    pub now: Vec<Lit>,
    pub next: Vec<Lit>,
}

impl Gates {
    pub fn of(module: &Blueprint) -> Self {
        let mut draft = Draft { aig: Aig::new(), registers: Vec::new(), drivers: HashMap::new() };
        let inputs = module.input_ports().map(|(_, width)| draft.aig.inputs(width)).collect_vec();
        let outputs = draft.module(module, "", &inputs);
        draft.resolved(&inputs, &outputs)
    }
}

/// A net may be read before the instance that drives it. Until the end it is a stand-in input.
struct Draft {
    aig: Aig,
    registers: Vec<GateRegister>,
    /// What each stand-in stands for, by its variable.
    drivers: HashMap<usize, Lit>,
}

impl Draft {
    fn module(&mut self, module: &Blueprint, path: &str, inputs: &[Vec<Lit>]) -> Vec<Vec<Lit>> {
        if let Some(native) = &module.native {
            return self.native(native, path, inputs);
        }
        let mut nets = vec![Lit::FALSE; module.places()];
        let assign = |nets: &mut [Lit], net: &Expr, value: &[Lit]| {
            nets[net.net().place..][..net.width()].copy_from_slice(value);
        };
        module.inputs.iter().zip(inputs).for_each(|(port, value)| assign(&mut nets, port, value));
        let mut register_at = HashMap::new();
        for stored in module.registers.iter().filter(|stored| stored.inside.is_none()) {
            let now = self.aig.inputs(stored.net.width());
            assign(&mut nets, &stored.net, &now);
            register_at.insert(stored.net.net().place, self.registers.len());
            let path = format!("{path}{}", stored.register.name);
            self.registers.push(GateRegister { path, next: now.clone(), now });
        }
        let mut outputs = Vec::new();
        for statement in &module.statements {
            match statement {
                Statement::Comment(_) => {}
                Statement::Declare(net) => assign(&mut nets, net, &self.aig.inputs(net.width())),
                Statement::Wire { net, value, .. } => {
                    let value = self.value(value, &nets);
                    assign(&mut nets, net, &value);
                }
                Statement::Output { value, .. } => outputs.push(self.value(value, &nets)),
                Statement::Instance { name, of, inputs, outputs } => {
                    let inputs = inputs.iter().map(|input| self.value(input, &nets)).collect_vec();
                    let results = self.module(of, &format!("{path}{name}."), &inputs);
                    for (net, result) in outputs.iter().zip(results) {
                        let stand_ins = self.value(net, &nets).into_iter().map(Lit::variable);
                        self.drivers.extend(stand_ins.zip(result));
                    }
                }
                Statement::Load { register, enable, value } => {
                    let (enable, value) = (self.value(enable, &nets)[0], self.value(value, &nets));
                    let index = register_at[&register.net().place];
                    let otherwise = self.registers[index].next.clone();
                    self.registers[index].next = self.choose(enable, &value, &otherwise);
                }
            }
        }
        outputs
    }

    /// What the native blocks compute. Only rust-hdl's own Verilog of them is ever built.
    fn native(&mut self, native: &Native, path: &str, inputs: &[Vec<Lit>]) -> Vec<Vec<Lit>> {
        let rows = match native {
            Native::Lookup(rows) => return vec![self.look_up(rows, &inputs[0], LOOKUP_WIDTH)],
            Native::Chain { rows, .. } => rows,
        };
        let mut step = inputs[0][0];
        let mut states = Vec::new();
        for (layer, view) in inputs[1..].iter().enumerate() {
            let (now, row) = (self.aig.inputs(rows.width), self.look_up(rows, view, rows.width));
            let next = self.choose(step, &row, &now);
            step = self.aig.and(step, now[0]);
            states.push(now.clone());
            self.registers.push(GateRegister {
                path: path.to_owned() + &layer_register(layer),
                now,
                next,
            });
        }
        let count = states.iter().map(|state| vec![state[0]]).collect();
        [states, count, vec![vec![step]]].concat()
    }

    /// A decision diagram for each bit, grown from the key's lowest bit up.
    fn look_up(&mut self, rows: &LookupRows, key: &[Lit], width: usize) -> Vec<Lit> {
        let bit_of_value = |bit: usize| {
            let leaves = rows.values.iter().map(|value| Lit::constant(value >> bit & 1 == 1));
            let halve = |level: Vec<Lit>, &selects: &Lit| {
                level.chunks(2).map(|pair| self.aig.choose(selects, pair[1], pair[0])).collect()
            };
            key[..rows.key_bits()].iter().fold(leaves.collect(), halve)[0]
        };
        (0..width).map(bit_of_value).collect()
    }

    fn choose(&mut self, condition: Lit, yes: &[Lit], no: &[Lit]) -> Vec<Lit> {
        izip!(yes, no).map(|(&yes, &no)| self.aig.choose(condition, yes, no)).collect()
    }

    fn value(&mut self, expr: &Expr, nets: &[Lit]) -> Vec<Lit> {
        match expr.form() {
            Form::Constant(value) => (0..expr.width() as u32)
                .map(|bit| Lit::constant(value.unbounded_shr(bit) & 1 == 1))
                .collect(),
            Form::Slice { net, low } => nets[net.place + low..][..expr.width()].to_vec(),
            Form::Concat(parts) => parts.iter().flat_map(|part| self.value(part, nets)).collect(),
            Form::Not(operand) => self.value(operand, nets).into_iter().map(|lit| !lit).collect(),
            Form::Binary(operator, a, b) => {
                let (a, b) = (self.value(a, nets), self.value(b, nets));
                self.binary(*operator, &a, &b)
            }
            Form::Choice { condition, yes, no } => {
                let [condition, yes, no] = [condition, yes, no].map(|part| self.value(part, nets));
                self.choose(condition[0], &yes, &no)
            }
        }
    }

    fn binary(&mut self, operator: Operator, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let aig = &mut self.aig;
        let pairs = a.iter().copied().zip(b.iter().copied());
        let carry_of = |aig: &mut Aig, a, b, carry| {
            let (both, either) = (aig.and(a, b), aig.or(a, b));
            let passed = aig.and(either, carry);
            aig.or(both, passed)
        };
        match operator {
            Operator::And => pairs.map(|(a, b)| aig.and(a, b)).collect(),
            Operator::Or => pairs.map(|(a, b)| aig.or(a, b)).collect(),
            Operator::Xor => pairs.map(|(a, b)| aig.xor(a, b)).collect(),
            Operator::Equal => vec![!aig.differ(a, b)],
            Operator::AtLeast => {
                vec![pairs.fold(Lit::TRUE, |carry, (a, b)| carry_of(aig, a, !b, carry))]
            }
            Operator::Add => {
                let mut carry = Lit::FALSE;
                let sum = |(a, b)| {
                    let half = aig.xor(a, b);
                    let sum = aig.xor(half, carry);
                    carry = carry_of(aig, a, b, carry);
                    sum
                };
                pairs.map(sum).collect()
            }
        }
    }

    /// Copies what the outputs and registers need into a new graph, with no stand-in left.
    fn resolved(&self, inputs: &[Vec<Lit>], outputs: &[Vec<Lit>]) -> Gates {
        let mut aig = Aig::new();
        let mut copies = vec![None; self.aig.variables()];
        copies[0] = Some(Lit::FALSE);
        let mut copy = |word: &Vec<Lit>| {
            word.iter().map(|&lit| self.copy(lit, &mut aig, &mut copies)).collect_vec()
        };
        let inputs = inputs.iter().map(&mut copy).collect();
        let nows = self.registers.iter().map(|register| copy(&register.now)).collect_vec();
        let outputs = outputs.iter().map(&mut copy).collect();
        let copied = |(register, now): (&GateRegister, _)| GateRegister {
            path: register.path.clone(),
            now,
            next: copy(&register.next),
        };
        let registers = self.registers.iter().zip(nows).map(copied).collect();
        Gates { aig, inputs, outputs, registers }
    }

    fn copy(&self, root: Lit, aig: &mut Aig, copies: &mut [Option<Lit>]) -> Lit {
        let copy_of = |copies: &[Option<Lit>], lit: Lit| {
            Some(copies[lit.variable()]?.negated_if(lit.is_negated()))
        };
        let mut path = vec![root.variable()];
        while let Some(&variable) = path.last() {
            assert!(path.len() <= copies.len(), "the module has a logic loop");
            let driver = self.drivers.get(&variable).map(|&driver| [driver, Lit::TRUE]);
            let operands = driver.or(self.aig.gate(variable));
            let missing = operands.iter().flatten().find(|lit| copies[lit.variable()].is_none());
            if let Some(missing) = missing {
                path.push(missing.variable());
                continue;
            }
            if copies[variable].is_none() {
                copies[variable] =
                    Some(match operands.map(|pair| pair.map(|lit| copy_of(copies, lit))) {
                        Some([Some(a), Some(b)]) => aig.and(a, b),
                        _ => aig.input(),
                    });
            }
            path.pop();
        }
        copy_of(copies, root).expect("the root was copied last")
    }
}
