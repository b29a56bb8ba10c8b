//! Calls: the steps at which the machine enters a copy of a definition.

use crate::debugger::breakpoint::stop_at_any_step;
use crate::debugger::frames::CallId;
use crate::debugger::{CommandError, Debugger};
use crate::engine::{Branch, Moment, Places, Position, StopPoint};
use crate::machine::{Content, Machine, Variable, Wanted};
use crate::syntax::{Definer, Input, Instance, NodeId, Shape};
use crate::text::{Role, Text, excerpt, grouped};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How far to each side of the position the list looks, and how far back the line on the screen.
const LIST_REACH: u64 = 500_000;
const LINE_REACH: u64 = 32_768;
const MAX_CALLS: usize = 100_000;
const MAX_KEPT: usize = 1000;
const MAX_ARGUMENTS: usize = 6;
pub(super) const ARGUMENT_WIDTH: usize = 36;

/// The calls in a stretch of the run.
pub(crate) struct Calls {
    name: Option<String>,
    pub from: u64,
    pub to: u64,
    pub steps: Vec<u64>,
}

/// Finding calls takes a replay, so the last few stretches and descriptions are kept.
#[derive(Default)]
pub(in crate::debugger) struct KeptCalls {
    of: (Vec<Branch>, bool),
    stretches: Vec<Rc<Calls>>,
    described: FxHashMap<(u64, Option<String>), Text>,
    /// The calls of the backtrace, and with `true` their results.
    traced: FxHashMap<(CallId, bool), Text>,
}

impl KeptCalls {
    pub fn forget_trace(&mut self) {
        self.traced.clear();
    }
}

/// Where calls of `name` begin; with no name, those of the user's definitions, or else the prelude's.
pub(in crate::debugger) fn entries(
    input: &Input,
    name: Option<&str>,
) -> Result<Places, CommandError> {
    let mut nodes = vec![false; input.term().size()];
    chosen(input, name).for_each(|copy| nodes[copy.entry.index()] = true);
    if chosen(input, name).next().is_some() {
        return Ok(Places { nodes: nodes.into(), on_entry: true });
    }
    let mut names: Vec<&str> = chosen(input, None).take(10_000).map(|copy| &*copy.name).collect();
    names.sort_unstable();
    names.dedup();
    Err(CommandError::new(match (name, names.is_empty()) {
        (Some(name), false) => format!(
            "the term uses no definition `{}`; it uses {}",
            excerpt(name),
            excerpt(&names.join(", "))
        ),
        _ => "the term uses no definition".to_owned(),
    }))
}

pub(in crate::debugger) fn chosen<'a>(
    input: &'a Input,
    name: Option<&'a str>,
) -> impl Iterator<Item = &'a Instance> {
    input.instances().iter().filter(move |copy| match name {
        Some(name) => &*copy.name == name,
        None => copy.is_users() || !input.has_own_definitions() && copy.kind == Definer::Prelude,
    })
}

impl Debugger {
    /// The calls that the command `calls` has asked for, around the position.
    pub fn calls(&mut self) -> Rc<Calls> {
        let (from, to) = self.calls_stretch();
        self.calls_within(self.look().calls.clone(), from, to)
    }

    /// The first and the last step that the list looks at.
    pub(in crate::debugger) fn calls_stretch(&self) -> (u64, u64) {
        let centre = self.position().step / LIST_REACH * LIST_REACH;
        (centre.saturating_sub(LIST_REACH), self.known().horizon.min(centre + 2 * LIST_REACH))
    }

    /// The step up to which the list wants the run to be known.
    pub(in crate::debugger) fn calls_reach(&self) -> u64 {
        self.position().step + LIST_REACH
    }

    /// A line of the list: the call, indented by its depth, with its result if the run has that.
    pub fn nested_call(&mut self, calls: &Calls, step: u64) -> Text {
        let (indentation, result) = self.nesting(step);
        indentation.then(self.call(calls, step)).then(result)
    }

    /// `fact 3`: the call at one of the steps of `calls`.
    fn call(&mut self, calls: &Calls, step: u64) -> Text {
        let key = (step, calls.name.clone());
        if let Some(known) = self.runs.kept_calls.described.get(&key) {
            return known.clone();
        }
        let (run, name) = (self.fork(step), calls.name.as_deref());
        let entered =
            entries(self.input(), name).ok().and_then(|places| run.machine().enters(&places.nodes));
        let Some(copy) = chosen(self.input(), name).find(|copy| Some(copy.entry) == entered) else {
            return Text::default();
        };
        let count = parameters(self.input(), copy.entry).take(MAX_ARGUMENTS + 1).count();
        let arguments = run.machine().arguments(count);
        let text = applied(copy, arguments.iter().map(|own| self.argument(own, ARGUMENT_WIDTH)));
        if self.runs.kept_calls.described.len() > MAX_KEPT {
            self.runs.kept_calls.described.clear();
        }
        self.runs.kept_calls.described.insert(key, text.clone());
        text
    }

    /// `in pred, in fact 3 · last call: fact 2, at step 812`
    pub fn call_line(&mut self, moment: &Moment) -> Text {
        if let Some((number, frame)) = self.frame() {
            return Text::new("print looks in ", Role::Faint).then(self.frame_line(number, frame));
        }
        let mut line = Text::default();
        let around: Vec<&Instance> = moment
            .machine
            .focus()
            .into_iter()
            .flat_map(|focus| self.loaded.input.instances_around(focus))
            .take(50)
            .collect();
        let users = around.iter().position(|copy| copy.is_users());
        for (depth, copy) in
            around.iter().enumerate().filter(|&(depth, _)| depth == 0 || Some(depth) == users)
        {
            let call = self.call_around(&*moment.machine, copy);
            line = line.and(if depth == 0 { "in " } else { ", in " }, Role::Faint).then(call);
        }
        let here = moment.position.step;
        let start = here / LINE_REACH * LINE_REACH;
        let to = self.known().horizon.min(start + LINE_REACH);
        let calls = self.calls_within(None, start.saturating_sub(LINE_REACH), to);
        let Some(&step) = calls.steps[..calls.steps.partition_point(|&step| step <= here)].last()
        else {
            return line;
        };
        let apart = if line.is_empty() { "" } else { " · " };
        let (before, after) = if step == here {
            ("entering ", String::new())
        } else {
            ("last call ", format!(", at step {}", grouped(step)))
        };
        line.and(format!("{apart}{before}"), Role::Faint)
            .then(self.call(&calls, step))
            .and(after, Role::Faint)
    }

    pub(super) fn call_lines(&mut self) -> Vec<Text> {
        const MAX_LISTED: usize = 200;
        let calls = self.calls();
        self.follow_all_calls(calls.to);
        let here = calls.steps.partition_point(|&step| step <= self.position().step);
        let first =
            here.saturating_sub(MAX_LISTED / 2).min(calls.steps.len().saturating_sub(MAX_LISTED));
        let line = |&step: &u64| {
            Text::plain(format!("{:>7}  ", Position::at(step))).then(self.nested_call(&calls, step))
        };
        let mut lines: Vec<Text> = calls.steps[first..].iter().take(MAX_LISTED).map(line).collect();
        if lines.len() < calls.steps.len()
            || lines.is_empty()
            || calls.from > 0
            || !self.known().ends
            || calls.to < self.known().horizon
        {
            let (listed, all) = (lines.len(), grouped(calls.steps.len()));
            lines.push(Text::new(
                format!(
                    "{listed} of the {all} calls in steps {} to {}",
                    grouped(calls.from),
                    grouped(calls.to)
                ),
                Role::Faint,
            ));
        }
        lines
    }

    /// The user's definition that the focus is inside, with what its parameters stand for there.
    fn call_around(&self, machine: &dyn Machine, copy: &Instance) -> Text {
        let is_inside =
            |focus: NodeId| focus != copy.entry && self.input().code.contains(copy.entry, focus);
        let is_shown = copy.is_users() && machine.focus().is_some_and(is_inside);
        let argument = |parameter: NodeId| match machine
            .variable(Wanted::InScope(&|binder| binder == parameter))
        {
            Some(Variable { name, content: Content::Nothing }) => Text::plain(name),
            Some(Variable { content, .. }) => self.argument(&content, ARGUMENT_WIDTH / 2),
            None => self.argument(&Content::Unknown, 0),
        };
        applied(copy, parameters(self.input(), copy.entry).take_while(|_| is_shown).map(argument))
    }

    /// A text of the backtrace. Finding a value takes a run, so it is described once.
    pub(super) fn kept_text(
        &mut self,
        key: (CallId, bool),
        describe: impl Fn(&Debugger) -> Option<Text>,
    ) -> Option<Text> {
        self.forget_outdated_calls();
        if let Some(known) = self.runs.kept_calls.traced.get(&key) {
            return Some(known.clone());
        }
        let (text, traced) = (describe(self)?, &mut self.runs.kept_calls.traced);
        if traced.len() > MAX_KEPT {
            traced.clear();
        }
        traced.insert(key, text.clone());
        Some(text)
    }

    fn forget_outdated_calls(&mut self) {
        let of = (self.run().branches().to_vec(), self.look().unfold);
        if self.runs.kept_calls.of != of {
            self.runs.kept_calls = KeptCalls { of, ..KeptCalls::default() };
        }
    }

    fn calls_within(&mut self, name: Option<String>, from: u64, mut to: u64) -> Rc<Calls> {
        self.forget_outdated_calls();
        let is_growing = self.is_busy() || self.can_look_ahead();
        let is_current = |kept: &&Rc<Calls>| {
            kept.name == name
                && kept.from == from
                && (kept.to == to || is_growing && kept.to < to && kept.to > self.position().step)
        };
        if let Some(kept) = self.runs.kept_calls.stretches.iter().find(is_current) {
            return kept.clone();
        }
        let mut steps = Vec::new();
        if let Ok(places) = entries(self.input(), name.as_deref()) {
            let (spec, mut run) = (self.spec(), self.fork(from));
            steps.extend(run.machine().enters(&places.nodes).map(|_| from));
            let mut stops =
                stop_at_any_step(StopPoint { places: Some(places), ..StopPoint::default() }, &spec);
            let mut reached = None;
            while run.step() < to
                && steps.len() < MAX_CALLS
                && reached.replace(run.step()) != Some(run.step())
            {
                run.run_batch_past(to, &mut stops, &mut |at: Position| steps.push(at.step));
            }
            to = if steps.len() < MAX_CALLS { to } else { run.step() };
        }
        let (calls, kept) =
            (Rc::new(Calls { name, from, to, steps }), &mut self.runs.kept_calls.stretches);
        kept.insert(0, calls.clone());
        kept.truncate(3);
        calls
    }
}

/// `gcd 6 4`, with `…` for the arguments past the most that are shown.
pub(super) fn applied(copy: &Instance, arguments: impl Iterator<Item = Text>) -> Text {
    let mut call = Text::new(excerpt(&copy.name), Role::Defined);
    for (index, argument) in arguments.take(MAX_ARGUMENTS + 1).enumerate() {
        let argument = if index < MAX_ARGUMENTS { argument } else { Text::new("…", Role::Faint) };
        call = call.and(" ", Role::Plain).then(argument);
    }
    call
}

/// The abstractions that a definition starts with, from the node where its calls begin.
pub(in crate::debugger) fn parameters(
    input: &Input,
    entry: NodeId,
) -> impl Iterator<Item = NodeId> {
    let body =
        |&node: &NodeId| if let Shape::Abs(_, t) = input.code[node] { Some(t) } else { None };
    std::iter::successors(Some(entry), body).filter(move |node| body(node).is_some())
}
