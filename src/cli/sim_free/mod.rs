//! `sim` for free-running nodes.

mod text;

use std::path::Path;

use itertools::Itertools;
use serde_json::json;

use super::answer::Answer;
use super::output::Output;
use crate::link::Wiring;
use crate::sim::Scenario;
use crate::{Design, Error, files};

#[derive(clap::Args)]
pub struct FreeArgs {
    /// With --link free: how far apart the clocks' rates are [default: the most that is promised]
    #[arg(long, value_name = "PPM")]
    drift_ppm: Option<u64>,
}

impl FreeArgs {
    /// `None` unless the design's nodes run free.
    pub fn run(
        &self,
        design: &Design,
        scenario: &Scenario,
        vcd: Option<&Path>,
        svg: Option<&Path>,
        out: &Output,
    ) -> anyhow::Result<Option<Answer>> {
        let Wiring::Free(link) = design.wiring() else {
            let misplaced = Error::input("--drift-ppm is only for --link free");
            return self.drift_ppm.map_or(Ok(None), |_| Err(misplaced.into()));
        };
        let attack =
            scenario.clone().on_free_clocks()?.drift_ppm(self.drift_ppm.unwrap_or(link.drift_ppm));
        let single = attack.single_run()?;
        let campaign = match &single {
            Some((_, campaign)) => campaign.clone(),
            None => attack.campaign()?,
        };
        let (mut text, mut object) = (text::campaign(&campaign, link), json!(campaign));
        object["link"] = json!(design.wiring());
        let mut trace = single.map(|(trace, _)| trace);
        if let Some(trace) = &trace {
            text = format!("{}\n{text}", text::trace(trace));
            let ticks = |node| {
                trace
                    .ticks(node)
                    .map(|(cycle, count)| json!({ "cycle": cycle, "count": count }))
                    .collect_vec()
            };
            object["faulty"] = json!(trace.faulty());
            object["ticks"] = json!((0..design.nodes()).map(ticks).collect_vec());
        }
        let seed = campaign.telling_seed();
        if trace.is_none() && vcd.or(svg).is_some() {
            match campaign.was_stopped() {
                true => out.warning("a campaign that was stopped leaves no waveform or picture"),
                false => trace = Some(attack.trace(seed)?),
            }
        }
        if let Some((trace, path)) = trace.as_ref().zip(vcd) {
            if let Some(cycle) = trace.waveform_ends() {
                out.warning(format_args!("the waveform holds only the first {cycle:.0} cycles"));
            }
            files::write_atomic(path, trace.vcd())?;
            text += &format!("waveform   {} (seed {seed})\n", path.display());
        }
        if let Some((trace, path)) = trace.as_ref().zip(svg) {
            files::write_atomic(path, trace.svg())?;
            text += &format!("picture    {} (seed {seed})\n", path.display());
        }
        out.result(text, &object);
        Ok(Some(match (campaign.failed(), campaign.undecided_runs(), campaign.was_stopped()) {
            (0, 0, false) => Answer::Yes,
            (0, ..) => Answer::Undecided,
            _ => Answer::No,
        }))
    }
}
