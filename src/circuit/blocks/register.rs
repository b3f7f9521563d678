//! Flip-flops with no reset and no start value.

use rust_hdl::prelude::*;

/// Recoding a register as a state machine can destroy self-recovery, and merging it with an equal
/// one ties two nodes together. In order: yosys and Vivado, Synplify, and twice Quartus.
pub const UNTOUCHED: &str =
    r#"(* fsm_encoding = "none", syn_preserve = 1, preserve, dont_merge *)"#;

/// `N` flip-flops that may power up with any content.
///
/// rust-hdl's own `DFF` has a start value, which synthesis may rely on. This has none, and its
/// attributes forbid recoding and merging. In rust-hdl's simulation it starts at zero, unless you
/// [`set`](Self::set) it.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct StateRegister<const N: usize> {
    /// The clock.
    pub clk: Signal<In, Clock>,
    /// `d` is stored on each rising clock edge while this is high.
    pub enable: Signal<In, Bit>,
    /// The value to store.
    pub d: Signal<In, Bits<N>>,
    /// The stored value.
    pub q: Signal<Out, Bits<N>>,
}

impl<const N: usize> StateRegister<N> {
    /// Overwrites the flip-flops in simulation, as power-up or an upset does.
    pub fn set(&mut self, value: Bits<N>) {
        self.q.next = value;
    }
}

// `#[hdl_gen]` has no form for a clock edge, so this is written twice, like rust-hdl's `DFF`.
impl<const N: usize> Logic for StateRegister<N> {
    fn update(&mut self) {
        if self.clk.pos_edge() && self.enable.val() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let range = if N == 1 { String::new() } else { format!("[{}:0] ", N - 1) };
        let code = format!(
            "{UNTOUCHED}\nreg {range}stored;\n\
             always @(posedge clk) if (enable) stored <= d;\n\
             assign q = stored;"
        );
        Verilog::Wrapper(Wrapper { code, cores: String::new() })
    }

    fn timing(&self) -> Vec<TimingInfo> {
        vec![TimingInfo {
            name: "register".into(),
            clock: "clk".into(),
            inputs: vec!["enable".into(), "d".into()],
            outputs: vec!["q".into()],
        }]
    }
}
