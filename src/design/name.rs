//! The name of a design, which ends up in Verilog, file names and tool scripts.

use std::sync::LazyLock;

use foldhash::HashSet;

use crate::{Error, Result, limits};

const LONGEST: usize = 64;

/// SystemVerilog's too, because Verilator and most vendors' tools read `.v` files as that.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez \
    cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end \
    endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask \
    enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library local \
    localparam logic longint macromodule matches medium modport module nand negedge nettype new \
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime \
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled \
    signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait \
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor";

/// Words that Icarus Verilog or Verilator takes for its own.
const TOOL_WORDS: &str = "TOP bool mailbox process semaphore wreal";

/// The top module's ports, which Verilator forbids it to be named after, and the board's top module.
const TAKEN: &str = "board clk coin count enable grant tick";

/// Ports that only a design with status outputs has.
const STATUS_PORTS: &str = "in_step suspect";

/// Accepts only a plain identifier, so that the name never needs quoting.
pub fn check(name: &str, has_status: bool) -> Result<()> {
    // Icarus Verilog cannot tell a module from an instance of the same name inside it.
    let is_instance = (0..limits::NODES).any(|node| name == format!("node_{node}"));
    let taken = is_instance || is_in(TAKEN, name) || has_status && is_in(STATUS_PORTS, name);
    let checked = check_identifier(name).and_then(|()| match taken {
        true => Err(Error::input("the generated Verilog already uses that name")),
        false if is_in(TOOL_WORDS, name) => {
            Err(Error::input("Icarus Verilog or Verilator reserves that word"))
        }
        false => Ok(()),
    });
    checked.map_err(|error| error.at(format_args!("`.name({name:?})`")))
}

/// For any name in Verilog.
pub fn check_identifier(name: &str) -> Result<()> {
    // Every net of every node comes by here.
    static RESERVED: LazyLock<HashSet<&str>> =
        LazyLock::new(|| KEYWORDS.split_whitespace().collect());
    check_plain(name)?;
    if RESERVED.contains(name) {
        return Err(Error::input("that is a Verilog keyword"));
    }
    Ok(())
}

pub fn check_plain(name: &str) -> Result<()> {
    let plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    match plain && name.len() <= LONGEST {
        true => Ok(()),
        false => Err(Error::input(format!(
            "a name is a letter and then letters, digits or `_`, {LONGEST} in all at most"
        ))),
    }
}

fn is_in(words: &str, name: &str) -> bool {
    words.split_whitespace().any(|word| word == name)
}
