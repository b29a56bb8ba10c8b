//! Motions through a run. Each is done a batch at a time, so that its caller can read keys between.

use super::checkpoints::Allowance;
use super::history::BATCH_EFFORT;
use super::position::Position;
use super::progress::Branch;
use super::run::{Moment, Run};
use super::stop::StopSet;
use crate::machine::Machine;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub steps: u64,
    pub memory: usize,
    pub nodes: u64,
    /// Whether the limits are walls. Otherwise a motion pauses at them, and the next one goes on.
    pub hard: bool,
}

/// Why a motion has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Arrived,
    Breakpoint(u32),
    Start,
    End,
    StepLimit,
    MemoryLimit,
    Interrupted,
    /// `find` has met an end of the run, and is back where it set out.
    NotFound {
        backwards: bool,
    },
}

pub(crate) struct Stepper {
    pub run: Box<dyn Run>,
    inside: Option<u64>,
    motion: Option<Motion>,
    pub limits: Limits,
    moment: Option<Rc<Moment>>,
}

struct Motion {
    stops: StopSet,
    /// Forwards it ends here at the latest. Backwards, the search goes on from here.
    bound: Position,
    backwards: bool,
    /// The hits to pass, the last one included.
    times: u64,
    /// The position up to which hits are being counted from the start, before it sets out.
    counting: Option<Position>,
    origin: Position,
    /// The states to stop at, in place of `stops`.
    wanted: Option<Wanted>,
}

type Wanted = Box<dyn Fn(&dyn Machine) -> bool>;

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: u64::MAX, memory: 1 << 30, nodes: crate::syntax::MAX_NODES, hard: false }
    }
}

impl Stepper {
    /// A short run is known whole from the first frame on.
    const FIRST_LOOK: u64 = 50_000;
    const FIRST_EFFORT: u64 = 1 << 22;
    /// The states that `find` looks at in a batch. Looking takes far longer than a step.
    const FIND_BATCH: u64 = 32;
    const AHEAD_STEPS: u64 = 1_000_000_000;
    const AHEAD_BYTES: usize = 256 << 20;

    pub fn new(mut run: Box<dyn Run>, limits: Limits) -> Stepper {
        if limits.hard {
            run.set_allowance(Allowance { bytes: limits.memory / 8, halves: 3 });
        }
        let mut stepper = Stepper { run, inside: None, motion: None, limits, moment: None };
        stepper.first_look();
        stepper
    }

    pub fn position(&self) -> Position {
        Position { step: self.run.step(), inside: self.inside }
    }

    pub fn moment(&mut self) -> Rc<Moment> {
        let position = self.position();
        let kept = self.moment.take().filter(|moment| moment.position == position);
        self.moment.insert(kept.unwrap_or_else(|| Rc::new(self.run.moment(self.inside)))).clone()
    }

    pub fn is_busy(&self) -> bool {
        self.motion.is_some()
    }

    pub fn is_finding(&self) -> bool {
        self.motion.as_ref().is_some_and(|motion| motion.wanted.is_some())
    }

    pub fn set_branches(&mut self, branches: &[Branch]) {
        if self.run.branches() != branches {
            self.run.set_branches(branches);
            self.moment = None;
            self.first_look();
        }
    }

    pub fn goto(&mut self, target: Position) {
        let origin = self.position();
        self.inside = None;
        self.run.seek(target.step.min(self.run.known().horizon));
        self.motion = Some(Motion {
            stops: StopSet::default(),
            bound: target,
            backwards: false,
            times: 1,
            counting: None,
            origin,
            wanted: None,
        });
    }

    /// Sets out for the `times`-th hit after here, and no further than `bound`.
    pub fn forwards(&mut self, stops: StopSet, times: u64, bound: Position) {
        if stops.kinds.is_empty() {
            return self.goto(bound);
        }
        self.set_out(stops, times, bound, false);
    }

    /// Sets out for the `times`-th hit from `through` down.
    pub fn backwards(&mut self, stops: StopSet, times: u64, through: Position) {
        self.set_out(stops, times, through, true);
    }

    fn set_out(&mut self, mut stops: StopSet, times: u64, bound: Position, backwards: bool) {
        let origin = self.position();
        let counting = stops.counts_hits().then_some(if backwards { bound } else { origin });
        if counting.is_some() {
            stops.reset_hits();
            self.run.seek(0);
            self.inside = None;
        }
        self.motion =
            Some(Motion { stops, bound, backwards, times, counting, origin, wanted: None });
    }

    /// Sets out for the nearest step, after here or before, whose state is wanted.
    pub fn find(&mut self, wanted: Wanted, backwards: bool) {
        self.set_out(StopSet::default(), 1, self.position(), backwards);
        self.motion = self.motion.take().map(|motion| Motion { wanted: Some(wanted), ..motion });
    }

    /// Does one batch of the motion. Returns why it has stopped, once it has.
    pub fn work(&mut self) -> Option<Stop> {
        let mut motion = self.motion.take()?;
        motion.times = motion.times.max(1);
        if let Some(through) = motion.counting {
            // The whole steps first, and then, in a batch of its own, what lies inside the last.
            let arrived = self.run.step() == through.step;
            let through = if arrived { through } else { Position::at(through.step) };
            self.run.forward(&mut motion.stops, Position::START, through, &mut 0);
            if arrived {
                (motion.counting, self.inside) =
                    (None, motion.origin.inside.filter(|_| !motion.backwards));
            }
            self.motion = Some(motion);
            return None;
        }
        let stop = match (motion.wanted.is_some(), motion.backwards) {
            (false, false) => self.advance(&mut motion),
            (false, true) => self.retreat(&mut motion),
            (true, _) => self.look_for(&mut motion),
        };
        match stop {
            None => self.motion = Some(motion),
            Some(Stop::Arrived | Stop::Breakpoint(_)) if motion.times > 1 => {
                match self.position().just_before() {
                    None => return Some(Stop::Start),
                    Some(before) if motion.backwards => {
                        self.backwards(motion.stops, motion.times - 1, before)
                    }
                    Some(_) => self.motion = Some(Motion { times: motion.times - 1, ..motion }),
                }
            }
            Some(stop) => return Some(stop),
        }
        None
    }

    pub fn interrupt(&mut self) -> Option<Stop> {
        let motion = self.motion.take()?;
        if motion.counting.is_some() {
            self.run.seek(motion.origin.step);
            self.inside = motion.origin.inside;
        }
        Some(Stop::Interrupted)
    }

    /// Whether there is more of the run to see, within reason.
    pub fn can_run_ahead(&self) -> bool {
        let known = self.run.known();
        !known.ends
            && known.horizon < self.limits.steps.min(Stepper::AHEAD_STEPS)
            && known.bytes < self.limits.memory.min(Stepper::AHEAD_BYTES)
    }

    pub fn run_ahead(&mut self) {
        self.run.run_ahead(self.limits.steps);
    }

    fn first_look(&mut self) {
        let until = self.run.step().saturating_add(Stepper::FIRST_LOOK);
        // A batch that ends early was heavy, and the effort of a few is enough for a first look.
        let (mut heavy, effort) = (0, self.run.known().effort + Stepper::FIRST_EFFORT);
        while self.can_run_ahead()
            && self.run.known().horizon < until
            && self.run.known().effort < effort
            && heavy < 8 * BATCH_EFFORT
        {
            let before = self.run.known().effort;
            self.run_ahead();
            let known = self.run.known();
            if !known.horizon.is_multiple_of(known.stride) {
                heavy += known.effort.saturating_sub(before).max(BATCH_EFFORT);
            }
        }
    }

    fn advance(&mut self, motion: &mut Motion) -> Option<Stop> {
        let Limits { steps, hard, .. } = self.limits;
        let wall = if hard {
            steps
        } else {
            (motion.origin.step / steps.max(1) + 1).saturating_mul(steps)
        };
        let after = self.position();
        if after.step < motion.bound.step && !(hard && self.is_full()) {
            let through = motion.bound.min(Position::at(wall.max(after.step)));
            let hit = self.run.forward(&mut motion.stops, after, through, &mut motion.times);
            self.inside = hit.and_then(|hit| hit.0.inside);
            if let Some((_, id)) = hit {
                return Some(if id == 0 { Stop::Arrived } else { Stop::Breakpoint(id) });
            }
        }
        if self.run.step() >= motion.bound.step {
            self.inside =
                motion.bound.inside.and_then(|inside| Some(inside.min(self.run.inner_len()?)));
            motion.times = 1;
            Some(Stop::Arrived)
        } else if self.is_at_horizon() && self.run.known().ends {
            // From inside what follows the last step, the end is the end of that.
            if motion.origin.inside.is_some() && motion.origin.step == self.run.step() {
                self.inside = self.run.inner_len();
            }
            Some(Stop::End)
        } else if self.run.step() >= wall {
            Some(Stop::StepLimit)
        } else {
            self.is_full().then_some(Stop::MemoryLimit)
        }
    }

    fn is_at_horizon(&self) -> bool {
        self.run.step() == self.run.known().horizon
    }

    fn is_full(&self) -> bool {
        self.is_at_horizon() && self.run.known().bytes > self.limits.memory
    }

    /// One batch of `find`.
    fn look_for(&mut self, motion: &mut Motion) -> Option<Stop> {
        let stop = if motion.backwards { self.look_back(motion) } else { self.look_on(motion) }?;
        if !matches!(stop, Stop::Start | Stop::End) {
            return Some(stop);
        }
        self.run.seek(motion.origin.step);
        self.inside = motion.origin.inside;
        Some(Stop::NotFound { backwards: motion.backwards })
    }

    fn is_wanted(&self, motion: &Motion) -> bool {
        motion.wanted.as_ref().is_some_and(|wanted| wanted(self.run.machine()))
    }

    fn look_on(&mut self, motion: &mut Motion) -> Option<Stop> {
        let effort = self.run.machine().effort() + BATCH_EFFORT;
        for _ in 0..Stepper::FIND_BATCH {
            motion.bound = Position::at(self.run.step() + 1);
            match self.advance(motion)? {
                Stop::Arrived if self.is_wanted(motion) => return Some(Stop::Arrived),
                Stop::Arrived if self.is_full() => return Some(Stop::MemoryLimit),
                Stop::Arrived if self.run.machine().effort() > effort => break,
                Stop::Arrived => {}
                stop => return Some(stop),
            }
        }
        None
    }

    fn look_back(&mut self, motion: &Motion) -> Option<Stop> {
        let end = self.run.step() + u64::from(self.inside.take().is_some());
        let first = end.saturating_sub(Stepper::FIND_BATCH);
        let mut found = None;
        for step in first..end {
            self.run.seek(step);
            found = self.is_wanted(motion).then_some(step).or(found);
        }
        self.run.seek(found.unwrap_or(first));
        found.map(|_| Stop::Arrived).or((first == 0).then_some(Stop::Start))
    }

    fn retreat(&mut self, motion: &mut Motion) -> Option<Stop> {
        let hit = self.run.backward(&mut motion.stops, motion.bound, &mut motion.times);
        self.inside = hit.and_then(|hit| hit.0.inside);
        motion.bound = self.position();
        match hit {
            Some((_, 0)) => Some(Stop::Arrived),
            Some((_, id)) => Some(Stop::Breakpoint(id)),
            None => (self.run.step() == 0).then_some(Stop::Start),
        }
    }
}
