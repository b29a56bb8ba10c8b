//! The abstract machines. Nothing here knows a terminal, a file, a clock or a breakpoint.
//!
//! A machine is a `Clone` value whose bulk sits in `store::Stack`s, so that a clone is cheap and
//! serves as a checkpoint. Its rules, its panes and its meaning are three files of one folder.

pub(crate) mod calculus;
mod capabilities;
pub(crate) mod check;
mod counts;
pub(crate) mod custom;
pub(crate) mod esc;
pub(crate) mod file;
pub(crate) mod graph;
pub(crate) mod iam;
pub(crate) mod kam;
pub(crate) mod mam;
pub(crate) mod overdue;
pub(crate) mod pom;
mod schema;
mod spec;
mod store;
mod values;
pub(crate) mod why;

pub(crate) use capabilities::{
    Auxiliary, Branching, Environment, Improvement, Improving, Interpreted, Outcome, ProofNet,
    Reversible, Testable, Tests,
};
pub(crate) use counts::{Counts, KindId, KindSet, MAX_KINDS};
/// What `Interpreted` gives, whichever machine has that capability.
pub(crate) use iam::semantics;
pub(crate) use schema::{NamedRule, RuleTable, Schema};
pub(crate) use spec::{Bound, Group, Kind, Metric, Pane, PaneId, Spec};
pub(crate) use store::Footprint;
pub(crate) use values::{Binders, Content, Value, Values, Variable, Wanted};

use crate::calculus::Step;
use crate::syntax::build::Extent;
use crate::syntax::{Code, Lang, NodeId, Term};
use crate::text::Text;
use serde::{Deserialize, Serialize};

/// The most that a copy of the input takes for each node, while it is built and named apart.
pub(crate) const COPY_BYTES: usize = 128;

/// A state of a machine, with the rules that take it to the next.
///
/// The engine calls `step` until it gives `None`, and goes back by replaying from a clone. So a
/// state must depend only on the input and the number of steps, fresh names included, and a clone
/// must be cheap. The other methods may be called between any two steps, and change nothing.
///
/// The methods from `reversible` on say what else the machine can do: see `capabilities`.
pub(crate) trait Machine: Panes + Meaning + Values + 'static {
    /// Takes one transition. At the end of the run it returns `None`, and changes nothing.
    fn step(&mut self) -> Option<KindId>;

    /// How the run has ended, if `step` would give `None`.
    fn end(&self) -> Option<End>;

    /// It takes constant time, since a breakpoint's condition may ask at every step.
    fn metric(&self, metric: Metric) -> u64;

    fn length(&self, pane: PaneId) -> u64 {
        self.metric(Metric::Length(pane))
    }

    /// How fast a metric can move. The engine skips the steps in which a condition cannot come to
    /// hold, so a pace that is too slow loses stops.
    fn pace(&self, _metric: Metric) -> Pace {
        Pace::ANY
    }

    /// This one of `Spec::measures`. It may take long, so it is computed only where it is asked for.
    fn measure(&self, _index: usize) -> Measurement {
        Measurement { value: Ok(None), effort: 0 }
    }

    /// The subterm of the input that the machine is working on a copy of.
    fn focus(&self) -> Option<NodeId>;

    /// The state's memory, for the limits and for thinning the checkpoints.
    fn footprint(&self) -> Footprint;

    /// The work done inside transitions so far, in units of about one transition. Batches and
    /// checkpoints are spaced by it too, so that costly steps hold up neither keys nor replays.
    fn effort(&self) -> u64 {
        0
    }

    fn reversible(&mut self) -> Option<&mut dyn Reversible> {
        None
    }

    fn auxiliary(&mut self) -> Option<&mut dyn Auxiliary> {
        None
    }

    fn branching(&mut self) -> Option<&mut dyn Branching> {
        None
    }

    fn testable(&mut self) -> Option<&mut dyn Testable> {
        None
    }

    /// If that pane is one.
    fn environment(&self, _pane: PaneId) -> Option<&dyn Environment> {
        None
    }

    fn proof_net(&self) -> Option<&dyn ProofNet> {
        None
    }

    fn outcome(&self) -> Option<&dyn Outcome> {
        None
    }

    fn improving(&self) -> Option<&dyn Improving> {
        None
    }

    fn interpreted(&self) -> Option<&dyn Interpreted> {
        None
    }

    /// If it is written as a file, for the checks that only a table allows.
    fn file(&self) -> Option<&file::FileMachine> {
        None
    }

    fn redexes(&self) -> Option<&dyn calculus::Redexes> {
        None
    }

    fn redexes_mut(&mut self) -> Option<&mut dyn calculus::Redexes> {
        None
    }
}

/// What a machine shows.
///
/// A frame asks only for the entries that are on screen, each within `Detail::budget`, so nothing
/// here may walk the whole state. An `Item` is valid only in the state that it was taken from.
pub(crate) trait Panes {
    /// The content of a pane that holds a term.
    fn term(&self, pane: PaneId, detail: Detail) -> Term;

    /// A pane that is no list, as text. In a machine file it may hold more than a term.
    fn text(&self, pane: PaneId, detail: Detail) -> Text {
        self.term(pane, detail).text()
    }

    /// An entry of a pane that holds a list, or one of an entry's `parts`.
    fn entry(&self, item: Item, detail: Detail) -> Entry;

    /// The entries that this one holds or refers to, at most `limit` of them.
    fn parts(&self, _item: Item, _limit: usize) -> Vec<Item> {
        Vec::new()
    }

    /// How to find the step that made an entry. `path` leads to it from its pane through `parts`.
    fn origin(&self, path: &[Item]) -> Option<Origin> {
        path.last().map(|item| Origin::Reached {
            metric: Metric::Length(item.pane),
            value: item.index + 1,
        })
    }

    /// The direction or phase: its symbol, and a word for it.
    fn phase(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    /// What keeps this rule from firing. `None` if it is the one that fires, or if the machine
    /// cannot tell.
    fn why(&self, _kind: KindId) -> Option<Obstacle> {
        None
    }

    /// Why the coming transition fires here, or why the run has ended.
    fn explain(&self) -> String;
}

/// How a machine answers to its calculus.
///
/// `check::Checker` reads the state back after each transition. One that `Kind::calculus` names
/// must take the read-back by a step of `strategy`, and any other must leave it as it is.
pub(crate) trait Meaning {
    /// The initial code, after any translation.
    fn code(&self) -> &Code;

    /// The term that the state stands for. `fold` shows the copies of definitions by their names.
    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term>;

    /// The λ-term that the read-back stands for, if that is in another calculus.
    fn lambda_read_back(&self, _budget: usize, _fold: bool) -> Option<Term> {
        None
    }

    /// The steps that the paper's strategy may take from a read-back.
    fn strategy<'a>(&self, term: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a>;

    /// The answer of a final state, unless it has more than `limit` nodes. In a λ-term, explicit
    /// substitutions stand for sharing.
    fn answer(&self, limit: usize) -> Option<Term>;

    /// Whether no `means:` of a machine file fits the state, so that it stands for no term.
    fn lacks_meaning(&self) -> bool {
        false
    }

    /// The auxiliary machine's transitions inside the steps so far, if it runs inside steps.
    fn inner_counts(&self) -> Option<&Counts> {
        None
    }

    /// More fields for the JSON of a run.
    fn facts(&self) -> Vec<(&'static str, serde_json::Value)> {
        Vec::new()
    }

    /// Bounds on what the state has measured and the counts do not tell.
    fn measures(&self, _counts: &Counts) -> Vec<Bound> {
        Vec::new()
    }

    /// The paper's invariants, in the state that a transition of this kind has produced.
    fn invariants(&self, _kind: KindId) -> Result<(), String> {
        Ok(())
    }

    /// What goes wrong in reading back a state that is known to be small, so that too many calls
    /// are a fault too.
    fn read_back_fault(&self) -> Option<String> {
        None
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Options {
    pub depth: Option<u64>,
    pub full: bool,
    pub as_printed: bool,
    /// The bytes that one transition of a machine file may take.
    #[serde(skip)]
    pub room: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Final,
    Clash,
    Stuck,
    /// The next term of a calculus would be larger than its rewriter builds.
    TooLarge,
    /// A machine file's rule has no value, or does not end.
    Fault,
}

pub(crate) struct Measurement {
    /// `None` if the measure has no value in this state. An error is its fault, in words.
    pub value: Result<Option<i64>, String>,
    /// What computing it took, as `Machine::effort` counts.
    pub effort: u64,
}

/// A metric changes by at most `stride` a step, and never passes `most`.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub stride: u64,
    pub most: u64,
}

/// How much of a term to draw, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Detail {
    /// About this many nodes.
    pub budget: usize,
    /// Show the copies of definitions by their names.
    pub fold: bool,
    /// Show the code in its surroundings, as the screen does, and not alone, as a paper's table does.
    pub in_context: bool,
    /// The Code pane is shown too, so an entry need not repeat it.
    pub beside_code: bool,
    /// Show an ESC term or a positive term as the λ-term that it stands for.
    pub lambda: bool,
}

/// An entry: its pane, and its height from the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub pane: PaneId,
    pub index: u64,
}

pub(crate) struct Entry {
    pub text: Text,
    /// The subterm of the input that it comes from.
    pub place: Option<NodeId>,
}

pub(crate) struct Obstacle {
    pub reason: String,
    pub nearness: why::Nearness,
}

pub(crate) enum Origin {
    Step(u64),
    /// The last step at which this metric rose to this value.
    Reached {
        metric: Metric,
        value: u64,
    },
}

impl Pace {
    pub const ANY: Pace = Pace { stride: u64::MAX, most: u64::MAX };
    pub const UNIT: Pace = Pace { stride: 1, ..Pace::ANY };
}

impl Detail {
    /// Enough for a phrase in a sentence.
    pub const BRIEF: Detail =
        Detail { budget: 7, fold: true, in_context: false, beside_code: false, lambda: false };
}

impl Spec {
    pub fn accepts(&self, lang: Lang) -> bool {
        lang == Lang::Lambda || self.reads_esc
    }
}

/// A term, short enough to stand in a sentence.
fn brief(term: &Term) -> String {
    term.clipped(28).to_string()
}
