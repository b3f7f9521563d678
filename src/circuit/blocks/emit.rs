//! rust-hdl's Verilog for one of our blocks, under a name of our choice and with no module twice.

use rust_hdl::core::module_defines::ModuleDefines;
use rust_hdl::prelude::*;

/// rust-hdl drives all of a module's wires from one `always` block. Unless Verilator can split
/// that block, it takes a wire that leaves it and comes back through an instance for a loop.
const WAIVED: &str = "UNOPTFLAT";

/// The module `name` and those inside it. The members of each `Vec` of blocks must be equal.
pub fn verilog_of(block: &dyn Block, name: &str) -> String {
    let mut sharing = Sharing::default();
    block.accept(name, &mut sharing);
    let text = sharing.defines.defines();
    let lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty());
    let mut verilog = format!("// Written by rust-hdl.\n// verilator lint_off {WAIVED}\n");
    lines.for_each(|line| verilog.extend([line, "\n"]));
    verilog + &format!("// verilator lint_on {WAIVED}\n")
}

/// rust-hdl writes a module for each instance. This shows it `layers$1`, `layers$2`, … as black
/// boxes that have the module of `layers$0`.
#[derive(Default)]
struct Sharing {
    defines: ModuleDefines,
    path: Vec<String>,
    /// The length of `path` at the black box that the visit is in.
    hidden_below: Option<usize>,
}

impl Sharing {
    fn is_hidden(&self) -> bool {
        self.hidden_below.is_some_and(|depth| self.path.len() > depth)
    }
}

impl Probe for Sharing {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let parent = self.path.join("$");
        self.path.push(name.to_owned());
        match name.rsplit_once('$') {
            _ if self.is_hidden() => {}
            Some((members, index)) if index != "0" => {
                self.hidden_below = Some(self.path.len());
                let first = SameAs { _module: format!("{parent}${members}$0") };
                self.defines.visit_start_scope(name, &first);
            }
            _ => self.defines.visit_start_scope(name, block),
        }
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if !self.is_hidden() {
            self.defines.visit_atom(name, signal);
        }
    }

    fn visit_end_scope(&mut self, name: &str, block: &dyn Block) {
        if !self.is_hidden() {
            self.defines.visit_end_scope(name, block);
            self.hidden_below = None;
        }
        self.path.pop();
    }
}

#[derive(LogicBlock)]
struct SameAs {
    _module: String,
}

impl Logic for SameAs {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Blackbox(BlackBox { name: self._module.clone(), code: String::new() })
    }
}
