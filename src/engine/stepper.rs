//! Motions through a run. Each is done a batch at a time, so that its caller can read keys between.

use super::Position;
use super::run::{Moment, Run};
use super::state::Branch;
use super::stop::StopSet;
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
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: u64::MAX, memory: 1 << 30, nodes: crate::syntax::MAX_NODES, hard: false }
    }
}

impl Stepper {
    /// A short run is known whole from the first frame on.
    const FIRST_LOOK: u64 = 50_000;
    const FIRST_EFFORT: u64 = 1 << 22;
    const AHEAD_STEPS: u64 = 1_000_000_000;
    const AHEAD_BYTES: usize = 256 << 20;

    pub fn new(mut run: Box<dyn Run>, limits: Limits) -> Stepper {
        if limits.hard {
            run.set_spare_bytes(limits.memory / 8);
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
        self.motion = Some(Motion { stops, bound, backwards, times, counting, origin });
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
        let stop =
            if motion.backwards { self.retreat(&mut motion) } else { self.advance(&mut motion) };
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
        // A batch that ends early was heavy, and a few of those are enough for a first look.
        let (mut heavy, effort) = (0, self.run.known().effort + Stepper::FIRST_EFFORT);
        while self.can_run_ahead()
            && self.run.known().horizon < until
            && self.run.known().effort < effort
            && heavy < 8
        {
            self.run_ahead();
            heavy += u32::from(!self.run.known().horizon.is_multiple_of(self.run.known().stride));
        }
    }

    fn advance(&mut self, motion: &mut Motion) -> Option<Stop> {
        let Limits { steps, memory, hard, .. } = self.limits;
        let wall = if hard {
            steps
        } else {
            (motion.origin.step / steps.max(1) + 1).saturating_mul(steps)
        };
        let at_horizon = |run: &dyn Run| run.step() == run.known().horizon;
        let is_full = |run: &dyn Run| at_horizon(run) && run.known().bytes > memory;
        let after = self.position();
        if after.step < motion.bound.step && !(hard && is_full(&*self.run)) {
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
        } else if at_horizon(&*self.run) && self.run.known().ends {
            Some(Stop::End)
        } else if self.run.step() >= wall {
            Some(Stop::StepLimit)
        } else {
            is_full(&*self.run).then_some(Stop::MemoryLimit)
        }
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
