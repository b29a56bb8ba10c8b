//! Running the same term on a revised machine, as far as the two runs agree.

use super::machines::warned;
use super::views::cells::cell;
use super::{CommandError, Debugger, Source};
use crate::engine::{MachineText, Position, Run, Stop};
use crate::machine::{Detail, KindId};
use crate::text::grouped;
use std::time::Instant;

/// Drawing a state takes far longer than a step. Beyond the first so many, only every so-manieth
/// state is drawn, until one differs.
const DRAWN: u64 = 2048;
const DETAIL: Detail = Detail { budget: 300, fold: false, ..Detail::BRIEF };

/// The first step at which two runs differ, and how.
struct Difference(u64, String);

impl Debugger {
    /// Takes the new texts of its machine files, and returns what to say of where it stands. On an
    /// error nothing changes.
    pub fn revise(
        &mut self,
        source: Source,
        files: &[MachineText],
    ) -> Result<String, CommandError> {
        let revised = |old: &Option<MachineText>| {
            old.as_ref()
                .map(|old| files.iter().find(|new| new.name == old.name).unwrap_or(old).clone())
        };
        let source = Source { machine_file: revised(&source.machine_file), ..source };
        let mut beside = self.look().beside.clone();
        if let Some(beside) = beside.as_mut().filter(|beside| !beside.reduct) {
            beside.machine_file = revised(&beside.machine_file);
            self.registered(&beside.machine, beside.machine_file.as_ref())?;
        }
        let (here, began) = (self.position(), Instant::now());
        let said = if source == *self.source() {
            self.start_beside(beside)?;
            format!("Still at step {here}.")
        } else {
            let is_same_term = source.text == self.source().text;
            let mut new = self.with_source(source)?;
            let (to, said) =
                match is_same_term.then(|| self.difference(&mut new, began)).transpose()? {
                    None => (0, "The term has changed, so the run starts anew.".to_owned()),
                    Some(None) => (here.step, format!("The run is the same up to step {here}.")),
                    Some(Some(Difference(step, how))) => {
                        (step, format!("Step {} is the first that differs: {how}.", grouped(step)))
                    }
                };
            new.arrive(to, began)?;
            new.runs.marks = self
                .marks()
                .iter()
                .filter(|mark| mark.at.step <= to && is_same_term)
                .cloned()
                .collect();
            self.look.beside = beside;
            self.replace_with(new);
            said
        };
        Ok(warned(&said, self.warnings()))
    }

    /// Goes to a step, or to the end before it. The old run has passed the limits on the way.
    fn arrive(&mut self, step: u64, began: Instant) -> Result<(), CommandError> {
        while self.position().step < step {
            let before = self.position();
            self.goto(Position::at(step));
            while self.is_busy() {
                self.work();
                self.loader.go_on(began)?;
            }
            if self.runs.stop == Stop::End || self.position() == before {
                break;
            }
        }
        Ok(())
    }

    /// Where the run of `new` first differs from this one, up to here.
    fn difference(
        &mut self,
        new: &mut Debugger,
        began: Instant,
    ) -> Result<Option<Difference>, CommandError> {
        let (until, mut closely) = (self.position().step, 0..=DRAWN);
        loop {
            let (mut old, mut new) = (self.fork(0), new.fork(0));
            let (mut step, mut agreed, mut kinds) = (0, 0, (None, None));
            let how = loop {
                let names = (name(&*old, kinds.0), name(&*new, kinds.1));
                let is_drawn = closely.contains(&step) || step % DRAWN == 0 || step == until;
                match names {
                    (Some(was), Some(is)) if was != is => {
                        break format!("it is {is}, and was {was}");
                    }
                    (Some(was), None) => {
                        break format!("it was {was}, and now the run ends before it");
                    }
                    _ if !is_drawn => {}
                    _ if let Some(how) = unlike(&*old, &*new) => break how,
                    _ => agreed = step,
                }
                if step == until {
                    return Ok(None);
                }
                if is_drawn || step % 64 == 0 {
                    self.loader.go_on(began)?;
                }
                (step, kinds) = (step + 1, (old.step_once(), new.step_once()));
            };
            if step <= agreed + 1 {
                return Ok(Some(Difference(step, how)));
            }
            closely = agreed..=step;
        }
    }
}

fn name(run: &dyn Run, kind: Option<KindId>) -> Option<&str> {
    kind.map(|kind| &*run.spec().kind(kind).name)
}

/// How two states differ, as far as they are drawn.
fn unlike(old: &dyn Run, new: &dyn Run) -> Option<String> {
    if old.spec().panes.len() != new.spec().panes.len() {
        return Some("the state has other components".to_owned());
    }
    let (_, pane) = new.spec().all_panes().find(|&(pane, _)| {
        let drawn = |run: &dyn Run| cell(run.spec(), run.machine(), pane, DETAIL).to_string();
        drawn(old) != drawn(new)
    })?;
    Some(format!("{} has changed", pane.title()))
}
