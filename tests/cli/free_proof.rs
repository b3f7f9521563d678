//! The free link: its Verilog and its proof.
