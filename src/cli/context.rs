//! What the subcommands share: the machines, the settings, the limits and the console.

use super::args::Common;
use super::console::Console;
use crate::engine::{Limits, Registry};
use crate::screen::Appearance;
use crate::terminal::Settings;
use anyhow::Result;
use std::collections::HashSet;

pub(super) struct Context {
    pub registry: Registry,
    pub common: Common,
    pub settings: Settings,
    pub console: Console,
    /// The warnings that have been printed.
    pub warned: HashSet<String>,
}

pub(super) const RUN_STEPS: u64 = 100_000_000;
const RESTRICTED: Limits =
    Limits { steps: 10_000_000, memory: 128 << 20, nodes: 1_000_000, hard: true };
/// Arenas have 30-bit indices, and no entry is smaller than 12 bytes.
const MAX_MEMORY: u64 = 12 << 30;

impl Context {
    /// The limits of a run, which has `steps` unless --max-steps says otherwise.
    pub(super) fn limits(&self, steps: u64) -> Limits {
        let base = if self.common.restricted { RESTRICTED } else { Limits::default() };
        self.limits_from(base, steps)
    }

    /// What `limits` is in a student's lamstep, which is given the same options.
    #[cfg(all(unix, feature = "server"))]
    pub(super) fn students_limits(&self) -> Limits {
        self.limits_from(RESTRICTED, u64::MAX)
    }

    fn limits_from(&self, base: Limits, steps: u64) -> Limits {
        let memory = self.common.max_memory.map_or(base.memory, |bytes| {
            usize::try_from(bytes.min(MAX_MEMORY)).unwrap_or(usize::MAX)
        });
        Limits { steps: self.common.max_steps.unwrap_or(steps.min(base.steps)), memory, ..base }
    }

    pub(super) fn appearance(&self) -> Result<Appearance> {
        let theme = self.settings.theme(self.common.theme.as_deref())?;
        Ok(Appearance {
            theme,
            ascii: self.console.ascii,
            ascii_asked: self.common.ascii,
            is_locale_unknown: self.common.restricted && !Settings::has_locale(),
        })
    }
}
