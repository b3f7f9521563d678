//! Finding a tool, and installing YoWASP's where there is none.

use super::list::{PYTHON, Tool};
use super::program::{FoundIn, Program};
use super::toolbox::Toolbox;
use super::yowasp::{Cache, Package, RUNTIME};
use crate::{Error, ErrorKind, Result};

impl Toolbox<'_> {
    /// The tool if it is there. Installs nothing.
    pub(crate) fn locate(&self, tool: &'static Tool) -> Result<Option<Program>> {
        Ok(tool.locate()?.map(|program| self.stoppable(program)))
    }

    pub(crate) fn find(&self, tool: &'static Tool) -> Result<Program> {
        match self.locate(tool)? {
            Some(program) => Ok(program),
            None => self.install(tool, &format!("{} is not on PATH", tool.name)),
        }
    }

    /// The pinned YoWASP build of `tool`. `reason` says why no other one serves.
    pub(crate) fn install(&self, tool: &'static Tool, reason: &str) -> Result<Program> {
        if let Some(program) = tool.cached() {
            return Ok(self.stoppable(program));
        }
        let Some((package, program)) = tool.yowasp else {
            return Err(Error::tool(reason).with_help(tool.advice()));
        };
        if !self.may_install {
            let cause = format!("{reason}, and `.no_install()` forbids installing it");
            let help = format!("leave out `.no_install()`, or {}", tool.advice());
            return Err(Error::tool(cause).with_help(help));
        }
        let cache = Cache::of_user()?;
        self.say(format!("{reason}: installing {package} into {}", cache.folder().display()));
        let installed = self.stoppable(Program::new(tool, cache.program(program), FoundIn::Yowasp));
        self.install_package(&cache, package, &installed).map_err(|error| match error.help() {
            Some(_) => error,
            None => {
                error.with_help(format!("to do without YoWASP's {}, {}", tool.name, tool.advice()))
            }
        })?;
        Ok(installed)
    }

    /// Installs `package`, and starts its program `first` once, which compiles it.
    fn install_package(&self, cache: &Cache, package: &Package, first: &Program) -> Result<()> {
        let folder = cache.folder();
        let _one_at_a_time = self.lock(folder).map_err(|error| match error.kind() {
            ErrorKind::Undecided => error,
            _ => Error::tool(format!("cannot install into the cache: {}", error.message()))
                .with_help("set BYZCOUNT_CACHE to a folder that you can write to")
                .caused_by(error),
        })?;
        if first.tool.cached().is_some() {
            return Ok(());
        }
        let python = self.stoppable(Program::new(&PYTHON, cache.program("python"), FoundIn::Path));
        if !python.path.exists() || !cache.program("pip").exists() {
            let venv = self.find(&PYTHON)?.job(folder, "venv.log");
            venv.args(["-m", "venv", "--clear", "yowasp"]).run().map_err(|error| {
                error.with_help("YoWASP needs Python 3.9 or later, with venv (on Debian: `apt install python3-venv`)")
            })?;
        }
        let pip = python.job(folder, "pip.log").args(["-m", "pip", "install", "--no-input"]);
        pip.args(["--no-compile", "--only-binary", ":all:", &package.to_string()])
            .args(RUNTIME)
            .run()?;
        if let Some(flag) = first.tool.version_flag {
            let name = first.tool.name;
            self.say(format!("compiling {name} for this machine, once; this can take minutes"));
            first.job(folder, "compile.log").args([flag]).run()?;
        }
        cache.sign_for(package)
    }

    fn stoppable(&self, program: Program) -> Program {
        Program { stop: self.stop_flag(), ..program }
    }
}
