//! All that differs between the FPGA families: their tools, and what those are told.

use serde::{Deserialize, Serialize};

use crate::tools::{self, Tool};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase", try_from = "String")]
pub enum Family {
    Ice40,
    Ecp5,
    Gowin,
}

/// In any case, as in `iCE40`.
impl TryFrom<String> for Family {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let mut all = [Self::Ice40, Self::Ecp5, Self::Gowin].into_iter();
        all.find(|family| family.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| format!("{name:?} is no family: they are ice40, ecp5 and gowin"))
    }
}

/// The fixed facts about a family's flow.
pub struct Flow {
    pub placer: &'static Tool,
    pub packer: &'static Tool,
    /// The yosys command. RAM and DSP blocks would swallow a node's state, and wide LUTs its count.
    pub synth: &'static str,
    /// An older yosys on PATH is passed over. For Gowin, 0.23 puts pads on the nodes' own ports.
    pub oldest_yosys: (u32, u32),
    /// The template of the pin constraints.
    pub constraints: &'static str,
    pub constraints_extension: &'static str,
    /// Of the file that the placer hands to the packer.
    pub routed_extension: &'static str,
    pub bitstream_extension: &'static str,
    /// What the placer's utilisation table calls the cells that `Fpga::cells` counts.
    pub cell: &'static str,
}

/// The files of the placer and the packer, by their relative names.
pub struct StageFiles {
    pub constraints: String,
    pub mapped: String,
    pub placed: String,
    pub routed: String,
    pub packed: String,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ice40 => "ice40",
            Self::Ecp5 => "ecp5",
            Self::Gowin => "gowin",
        }
    }

    /// The devices of a family whose nextpnr has a flag for each.
    pub fn devices(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Ice40 => Some(&[
                "lp384", "lp1k", "lp4k", "lp8k", "hx1k", "hx4k", "hx8k", "up3k", "up5k", "u1k",
                "u2k", "u4k",
            ]),
            Self::Ecp5 => Some(&[
                "12k", "25k", "45k", "85k", "um-25k", "um-45k", "um-85k", "um5g-25k", "um5g-45k",
                "um5g-85k",
            ]),
            Self::Gowin => None,
        }
    }

    pub fn flow(self) -> Flow {
        match self {
            Self::Ice40 => Flow {
                placer: &tools::NEXTPNR_ICE40,
                packer: &tools::ICEPACK,
                synth: "synth_ice40 -nobram",
                oldest_yosys: (0, 23),
                constraints: include_str!("../../constraints/pins.pcf.tera"),
                constraints_extension: "pcf",
                routed_extension: "asc",
                bitstream_extension: "bin",
                cell: "ICESTORM_LC",
            },
            Self::Ecp5 => Flow {
                placer: &tools::NEXTPNR_ECP5,
                packer: &tools::ECPPACK,
                synth: "synth_ecp5 -nobram -nolutram -nodsp -nowidelut",
                oldest_yosys: (0, 23),
                constraints: include_str!("../../constraints/pins.lpf.tera"),
                constraints_extension: "lpf",
                routed_extension: "config",
                bitstream_extension: "bit",
                cell: "TRELLIS_COMB",
            },
            Self::Gowin => Flow {
                placer: &tools::NEXTPNR_GOWIN,
                packer: &tools::GOWIN_PACK,
                synth: "synth_gowin -nobram -nolutram -nowidelut",
                oldest_yosys: (0, 71),
                constraints: include_str!("../../constraints/pins.cst.tera"),
                constraints_extension: "cst",
                routed_extension: "json",
                bitstream_extension: "fs",
                cell: "LUT4",
            },
        }
    }
}
