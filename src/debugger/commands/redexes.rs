//! The commands that show the redexes of a calculus, and fire one.

use super::motions::{branch_off, times};
use super::{Outcome, Question, Reply, Request, request};
use crate::debugger::{CommandError, Debugger};
use crate::engine::Branch;
use crate::machine::calculus::{Listed, Redexes};
use crate::syntax::NodeId;
use crate::text::{Role, Text, grouped};

/// `reduce N` reaches any beyond these.
const MAX_LISTED: usize = 200;

pub(super) fn list(debugger: &mut Debugger, _: &str) -> Outcome {
    let redexes = of(debugger)?;
    let mut lines = vec![redexes.marked(MAX_LISTED, !debugger.look().unfold)];
    for (n, redex) in (1..).zip(debugger.listed_redexes()) {
        lines.push(Text::new(format!("{n:<4}"), Role::Key).then(redex.line));
        lines.extend(redex.why_outside.map(|why| Text::new(format!("    {why}"), Role::Faint)));
    }
    let fault = redexes.fault();
    match redexes.places().len() {
        0 if fault.is_some() => {}
        0 => lines.push(Text::plain("The term has no redex.")),
        1..=MAX_LISTED => {}
        all => lines.push(Text::plain(format!("… and {} more.", grouped(all - MAX_LISTED)))),
    }
    lines.extend(fault.map(|fault| Text::plain(format!("A fault ends the list. {fault}"))));
    Ok(Reply::Print(lines))
}

pub(super) fn reduce(debugger: &mut Debugger, words: &str) -> Outcome {
    let redexes = of(debugger)?;
    let all = redexes.places().len();
    if all == 0 {
        let fault = redexes.fault().map(|fault| format!("no redex can be chosen. {fault}"));
        return Err(CommandError::new(fault.unwrap_or_else(|| "the term has no redex".to_owned())));
    }
    if words.is_empty() {
        return request(Request::Ask(Question::Redex));
    }
    let n = times(words)?;
    if n > all as u64 {
        let all = grouped(all);
        let message = format!("there is no redex {n}: the term has {all}, which `redexes` lists");
        return Err(CommandError::new(message));
    }
    let (step, redex) = (debugger.position().step, Some(n as u32 - 1));
    let is_own = redexes.own() == Some(n as usize - 1);
    branch_off(debugger, (!is_own).then_some(Branch { step, argument: None, redex }))
}

fn of(debugger: &Debugger) -> Result<&dyn Redexes, CommandError> {
    debugger.machine().redexes().ok_or_else(|| {
        let all = debugger.registry.in_rust(debugger.loaded.input.lang).map(|known| &known.spec);
        let names: Vec<&str> =
            all.filter(|spec| spec.is_calculus).map(|spec| &*spec.name).collect();
        let (name, names) = (&debugger.spec().name, names.join(", "));
        CommandError::new(format!(
            "{name} is no calculus; redexes are chosen on {names} and machine files"
        ))
    })
}

impl Debugger {
    pub fn listed_redexes(&self) -> Vec<Listed> {
        let listed = |redexes: &dyn Redexes| redexes.listed(MAX_LISTED, !self.look().unfold);
        self.machine().redexes().map(listed).unwrap_or_default()
    }

    /// The command that fires the redex that is a copy of `node`, or asks if there is not just one.
    pub fn reduce_copy_of(&self, node: NodeId) -> String {
        let places = self.machine().redexes().map(Redexes::places).unwrap_or_default();
        let mut copies = (1..).zip(places).filter(|found| found.1 == Some(node));
        match (copies.next(), copies.next()) {
            (Some((n, _)), None) => format!("reduce {n}"),
            _ => "reduce".to_owned(),
        }
    }
}
