//! The tests of §7: from a logged position's test, the token backtracks to its occurrence.

use super::bohm::Tree;
use super::state::{Above, Below, Iam, Mark, Token};
use super::{LOG, Rule, TAPE};
use crate::machine::store::{Link, Stack};
use crate::machine::{Item, Machine, Options, Testable, Tests};
use rustc_hash::FxHashSet;

/// What a clone of the state costs, in transitions.
const CLONE_EFFORT: u64 = 50;

impl Testable for Iam {
    fn start_test(&mut self, item: Item) -> Result<(), String> {
        self.test_of(item).map(|test| *self = test)
    }
}

impl Iam {
    /// Whether this is a test that has come to its occurrence. Until then its tape is never empty.
    #[inline]
    pub(super) fn is_exhausted(&self) -> bool {
        self.tested.is_some() && self.tape.is_empty() && self.clock > 0
    }

    /// The test of an entry, as a run of its own.
    pub(super) fn test_of(&self, item: Item) -> Result<Iam, String> {
        match self.mark(item) {
            l if l.is_dot() => return Err("that is a •; only a logged position has a test".into()),
            l if l.opens().is_some() => {
                return Err("that is a probe; only a logged position has a test".into());
            }
            _ => {}
        }
        let mut test = self.without_run();
        test.set_test(self, item);
        test.token.size = test.measure();
        Ok(test)
    }

    /// Runs the test of every logged position of the log and the tape, while the effort lasts.
    pub(super) fn exhaust_all(&self, tests: &mut Tests) -> Result<(), String> {
        let level = u64::from(self.site().level);
        if level == 0 && self.token.marks == 0 || !tests.spend(CLONE_EFFORT) {
            return Ok(());
        }
        let mut test = self.without_run();
        // Each test starts from links of `self`.
        test.stop_collecting();
        let on_tape = (0..self.tape.len() as u64).map(|height| (TAPE, height + self.spare()));
        for (pane, index) in (0..level).map(|height| (LOG, height)).chain(on_tape) {
            let item = Item { pane, index };
            if !tests.spend(1) {
                break;
            }
            let l = self.mark(item);
            if l.occurrence().is_none() {
                continue;
            }
            test.logs.rewind(self.logs.newest());
            let effort = test.set_test(self, item);
            if tests.spend(effort) && !test.exhaust(l, tests) {
                let (name, number) =
                    (if pane == LOG { "log" } else { "tape" }, self.length(pane) - index);
                return Err(format!(
                    "exhaustibility: `test {name} {number}` does not come back to {}",
                    self.who(l)
                ));
            }
        }
        Ok(())
    }

    /// A clone with none of what the run has found.
    fn without_run(&self) -> Iam {
        let mut test = self.clone();
        (test.heads, test.tree, test.options) = (Stack::default(), Tree::new(), Options::default());
        test
    }

    /// Definitions 7.1 and 7.2. Returns the work that it took.
    fn set_test(&mut self, of: &Iam, item: Item) -> u64 {
        // Far from 0, since `exhaust_all` does not measure it.
        self.token = Token { down: false, marks: 0, size: 1 << 62, ..of.token };
        (self.tested, self.clock) = (of.mark(item).occurrence(), 0);
        self.tape.truncate(0);
        if item.pane == TAPE {
            let bottom = (item.index - of.spare()) as usize;
            (bottom..of.tape.len()).for_each(|height| self.push(of.tape.get(height)));
            self.token.down = !self.token.marks.is_multiple_of(2);
            return self.tape.len() as u64;
        }
        let (level, mut effort) = (item.index as u32 + 1, 0);
        self.token.log = of.logs.tail(of.token.log, of.site().level, level);
        while !(self.site().level == level
            && matches!(self.site().above, Above::Argument { .. } | Above::Content))
            && let Some(parent) = self.code.parent(self.token.at)
        {
            (self.token.at, effort) = (parent, effort + 1);
        }
        effort
    }

    /// Whether the test ends in a state that surrounds `l`, or else the effort does.
    fn exhaust(&mut self, l: Mark, tests: &mut Tests) -> bool {
        while tests.spend(1) {
            // A transition takes the occurrence and its log from the entry, and trusts both.
            let (from, log, level) = (self.token.at, self.token.log, self.site().level);
            let Some(kind) = self.step() else { return false };
            let (its_level, outer) = match self.site().below {
                Below::Bound { binder, level } if kind == Rule::Bt2.id() && binder == from => {
                    (level, log)
                }
                Below::Shared { u, level: its } if kind == Rule::Var3.id() && u == from => {
                    (its, self.logs.tail(log, level, its))
                }
                _ if kind == Rule::Bt2.id() || kind == Rule::Var3.id() => return false,
                _ => continue,
            };
            if self.is_exhausted() {
                tests.passed += 1;
                let kept = self.logs.tail(self.token.log, self.site().level, its_level);
                return Mark::position(self.token.at, self.token.log) == l
                    && self.are_equal(outer, kept, tests);
            }
        }
        true
    }

    /// Two logs may be equal and have been built apart.
    fn are_equal(&self, a: Link, b: Link, tests: &mut Tests) -> bool {
        let (mut pairs, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pairs.pop() {
            if a == b || !seen.insert((a.0, b.0)) || !tests.spend(4) {
                continue;
            }
            if a == Link::EMPTY || b == Link::EMPTY {
                return false;
            }
            let ((l, rest), (other, other_rest)) = (self.logs.split(a), self.logs.split(b));
            if (l.occurrence(), l.opens()) != (other.occurrence(), other.opens()) {
                return false;
            }
            pairs.extend([(rest, other_rest), (l.log, other.log)]);
        }
        true
    }

    /// `Token::size`, from nothing. A link holds only older ones, so one pass sizes every log.
    fn measure(&self) -> u64 {
        let size = |l: Mark, logs: &[u64]| {
            let Some(x) = l.occurrence() else { return 1 };
            let outer = self.logs.tail(l.log, self.sites[x.index()].level, self.binder_level(x));
            1 + logs[l.log.0 as usize] - logs[outer.0 as usize]
        };
        let mut logs = vec![0];
        for link in 1..=self.logs.newest().0 {
            let (l, rest) = self.logs.split(Link(link));
            logs.push(size(l, &logs) + logs[rest.0 as usize]);
        }
        logs[self.token.log.0 as usize] + self.tape.iter().map(|l| size(l, &logs)).sum::<u64>()
    }
}
