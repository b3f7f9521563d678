//! Whether a tool wrote all of its file. nextpnr, icepack and ecppack do not check their writes, and
//! end well on a full disk.

use crate::Result;
use crate::board::family::Family;
use crate::board::toolchain::Workspace;

/// icepack makes a bitstream of full length from half a routed file, so this comes first.
pub fn check_routed(workspace: &Workspace) -> Result<()> {
    let is_whole: fn(&[u8]) -> bool = match workspace.toolchain.board.fpga.family {
        // The names of the nets follow the last tile.
        Family::Ice40 => |text| text.windows(6).any(|part| part == b"\n.sym "),
        Family::Ecp5 => |text| text.ends_with(b"\n\n") || text.ends_with(b"\r\n\r\n"),
        // Its packer reads the placed netlist, which is JSON and does not parse in part.
        Family::Gowin => return Ok(()),
    };
    let placer = workspace.toolchain.flow.placer.name;
    workspace.product(placer, &workspace.files.routed, is_whole).map(drop)
}

/// What the packer wrote, if it ends as a bitstream does.
pub fn bitstream(workspace: &Workspace) -> Result<Vec<u8>> {
    let is_whole: fn(&[u8]) -> bool = match workspace.toolchain.board.fpga.family {
        // The checksum, the command to wake up, and a byte of padding.
        Family::Ice40 => |bytes| matches!(bytes, [.., 0x22, _, _, 0x01, 0x06, 0x00]),
        // The command that sets DONE, and padding.
        Family::Ecp5 => |bytes| bytes.ends_with(&[0x5E, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF]),
        // The command that sets DONE, and a few lines of padding. Each bit is a character.
        Family::Gowin => |bytes| {
            let text = String::from_utf8_lossy(bytes);
            let done = format!("{:032b}", 0x0800_0000);
            text.ends_with('\n') && text.lines().rev().take(4).any(|line| line == done)
        },
    };
    workspace.product(workspace.toolchain.flow.packer.name, &workspace.files.packed, is_whole)
}
