//! The choice of a construction and its table.
//!
//! The first release's choice for a request fixed that request's ports. So it is worked out first.
//! A newer table or the quick counter replaces it only if it can stand behind the same ports.

use itertools::Itertools;

use super::model::Design;
use super::name;
use super::plan::{Decisions, Planner};
use super::request::{Request, Wanted};
use crate::Result;
use crate::catalogue::Entry;
use crate::circuit::Gates;
use crate::circuit::codes::code_bits;
use crate::counters::{Needs, Preference};
use crate::link::{Link, Wiring};

/// Up to this many counts, the chain's doubling bound is still near the wide counter's.
const LONGEST_AUTOMATIC_CHAIN: u128 = 16;

/// The nodes of the core whose gates are counted when two designs are compared.
const WEIGHED_NODES: usize = 4;

impl Design {
    /// Chooses a construction, verifies any table in it, and builds its modules.
    ///
    /// # Errors
    ///
    /// If no counter meets the request, if a file cannot be read, or if a table is wrong.
    pub fn new(request: &Request) -> Result<Self> {
        request.name.iter().try_for_each(|name| name::check(name, request.status))?;
        let mut design = Planner::with(request, choose)?;
        design.wiring = Wiring::new(request.link, request.period, &design.round_nodes())?;
        Ok(design)
    }
}

fn choose(planner: &Planner) -> Result<Design> {
    let request = planner.request;
    let (counter, reason) = match &request.counter {
        Wanted::Own(own) => return Design::assemble(request, planner.own(own)?),
        Wanted::Named(name) => (name.as_str(), "it was asked for".to_owned()),
        Wanted::Automatic => by_table(&released_needs(&planner.needs, false)),
    };
    let released = planner.named(counter, released_needs(&planner.needs, counter == "chain"))?;
    let plan = with_newer_table(planner, &released).unwrap_or(released);
    let design = Design::assemble(request, Decisions { reason, ..plan })?;
    match request.counter {
        Wanted::Automatic if !planner.needs.insists_on_table() => quick_if_better(planner, design),
        _ => Ok(design),
    }
}

/// With the best table of the first release. A request that needs a table, and had none then, gets
/// the best one of the first release that had any.
fn released_needs(needs: &Needs, needs_table: bool) -> Needs {
    let entries = needs.entries().into_iter();
    let oldest = entries.min_by_key(|entry| entry.since);
    let entry = oldest.filter(|entry| entry.since == 1 || needs_table || needs.insists_on_table());
    Needs { entry, ..needs.clone() }
}

/// The chain or the wide counter, and why.
fn by_table(needs: &Needs) -> (&'static str, String) {
    let (counts, faults) = (needs.modulus.counts(), needs.faults);
    if !needs.has_table() {
        ("wide", format!("a chain would need a table for f = {faults} on so few linked nodes"))
    } else if !needs.modulus.is_power_of_two() {
        ("wide", format!("a chain counts only modulo a power of two, which {counts} is not"))
    } else if counts > LONGEST_AUTOMATIC_CHAIN {
        let bits = needs.modulus.bits();
        ("wide", format!("a chain's recovery time doubles with each of the {bits} bits"))
    } else {
        (
            "chain",
            format!("a table serves, and for {counts} counts a chain is small and recovers soon"),
        )
    }
}

/// The same construction on a table that has come since, if one is better and keeps the ports.
fn with_newer_table(planner: &Planner, released: &Decisions) -> Option<Decisions> {
    if planner.needs.own_table.is_some() || !["chain", "wide"].contains(&released.counter.as_str())
    {
        return None;
    }
    let is_released = |entry: &Entry| released.entry.is_some_and(|old| std::ptr::eq(old, entry));
    // Verifying a table takes time, so those that cannot win are left out first.
    let may_win = |entry: &&Entry| {
        let beats = |old: &Entry| {
            entry.time <= old.time && code_bits(entry.states) <= code_bits(old.states)
        };
        !entry.is_huge() && released.entry.is_none_or(beats)
    };
    let better = planner.needs.entries().into_iter().take_while(|entry| !is_released(entry));
    better.filter(may_win).find_map(|entry| {
        let needs = Needs { entry: Some(entry), ..released.padded(&planner.needs) };
        let plan = planner.named(&released.counter, needs).ok()?;
        plan.behind_ports_of(released).filter(|plan| plan.bound() <= released.bound())
    })
}

fn quick_if_better(planner: &Planner, mut design: Design) -> Result<Design> {
    let (request, old) = (planner.request, &design.plan);
    // A chain is the small counter that it was chosen for, unless its rounds are long.
    let stays = old.counter == "chain";
    if stays && request.link != Link::Free {
        return Ok(design);
    }
    let asked = planner.named("quick", planner.needs.clone())?;
    if asked.bound() >= old.bound() {
        return Ok(design);
    }
    // No release had these ports, and a free round is too long to trade rounds for LUTs.
    if request.link == Link::Free && !stays {
        let reason = "it recovers soonest, and a round of free-running nodes is long".to_owned();
        return Design::assemble(request, Decisions { reason, ..asked });
    }
    let mut objection = "";
    for prefer in [request.prefer, Preference::Area].into_iter().dedup().filter(|_| !stays) {
        let plan = planner.named("quick", Needs { prefer, ..old.padded(&planner.needs) })?;
        let Some(plan) = plan.behind_ports_of(old).filter(|plan| plan.bound() < old.bound()) else {
            continue;
        };
        let reason = format!(
            "it recovers sooner than the {} counter, which takes {} rounds, on no more wires",
            old.counter,
            old.bound().unwrap_or_default()
        );
        let mut quick = Design::assemble(request, Decisions { reason, ..plan })?;
        if request.prefer == Preference::Speed || gates_of_core(&quick) <= gates_of_core(&design) {
            quick.advice = (asked.bound() < quick.bound()).then(|| advice(&asked, &quick, ""));
            return Ok(quick);
        }
        objection = ", but in more logic";
    }
    design.advice = Some(advice(&asked, &design, objection));
    Ok(design)
}

fn advice(quick: &Decisions, taken: &Design, objection: &str) -> String {
    let (rounds, old_rounds) =
        (quick.bound().unwrap_or_default(), taken.bound().unwrap_or_default());
    let wires = match (quick.wire_bits, taken.wire_bits()) {
        (new, old) if new == old => "on as many wires".to_owned(),
        (new, old) => format!("with {new} wires a node in place of {old}"),
    };
    format!(
        "`.counter(\"quick\")` would recover within {rounds} rounds in place of {old_rounds}, {wires}{objection}"
    )
}

/// An estimate of the size, from some nodes spread over the core, since kings are larger.
fn gates_of_core(design: &Design) -> usize {
    let core = &design.layout().core;
    let weighed = core.iter().step_by(core.len().div_ceil(WEIGHED_NODES));
    // Outputs such as `suspect` are left out, so that asking for them does not change the choice.
    let gates_of = |&node: &usize| {
        let Gates { mut aig, registers, .. } = Gates::of(design.node_module(node));
        let next_state = aig.all(registers.into_iter().flat_map(|register| register.next));
        aig.cone(next_state).len()
    };
    let gates = weighed.map(gates_of).collect_vec();
    gates.iter().sum::<usize>() * core.len() / gates.len()
}
