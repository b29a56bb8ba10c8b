//! A machine's description of itself, as data.

use super::{Counts, KindId, KindSet, Machine, Schema};
use crate::calculus::answers::AnswerForm;
use crate::syntax::{Arguments, Signature, Target};
use crate::text::to_ascii;
use std::borrow::Cow;

const GROUP_PREFIX: &str = "group:";

/// A pane: its place in `Spec::panes`. An entry's parts may use further numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct PaneId(pub u8);

/// A number that a state has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    /// The entries of a list, or the nodes of a term.
    Length(PaneId),
    Size,
    /// This one of `Spec::metrics`. Further numbers have no name, and serve `Origin`.
    Own(u8),
}

/// Text that is compiled in, or read at run time.
pub(crate) type Words = Cow<'static, str>;

#[derive(Clone)]
pub(crate) struct Spec {
    pub name: Words,
    pub title: Words,
    pub computes: Words,
    /// The strategy that read-backs follow. A user's machine need not name one.
    pub strategy: Option<Words>,
    /// The name of the calculus that a file's `strategy:` names. Each principal transition is one
    /// step of it.
    pub calculus: Option<Words>,
    /// What a machine file promises of its answers.
    pub answers: Option<AnswerForm>,
    /// Machines of one paper share a table, and each leaves some of it out.
    pub kinds: Vec<Kind>,
    pub without: KindSet,
    /// The paper's own classes of transitions, besides those of `Group`.
    pub groups: &'static [(&'static str, KindSet)],
    pub panes: Vec<Pane>,
    /// The pane that `finish` watches.
    pub main: PaneId,
    /// The names of the metrics besides the panes' lengths and `size`.
    pub metrics: &'static [&'static str],
    /// Its paper is about its `work`, so `compare` draws that unless it is told otherwise.
    pub is_compared_by_work: bool,
    /// The names of what `Machine::measure` computes.
    pub measures: Vec<Words>,
    /// The command-line options that it heeds.
    pub options: &'static [&'static str],
    /// The bounds on the counts, given the counts and the size of the initial code.
    pub bounds: fn(&Spec, &Counts, u64) -> Vec<Bound>,
    /// What `into` enters.
    pub into: Option<&'static str>,
    /// The machine, with its options, to turn to when an answer is not the normal form.
    pub normaliser: &'static str,
    /// It decides how a program's recursion and branches are encoded.
    pub arguments: Arguments,
    /// The terms that it takes besides those of the pure λ-calculus.
    pub signature: Signature,
    /// If its transitions rewrite nothing: the rule of the calculus that a principal one stands
    /// for, and the condition under which it does.
    pub principal_as: Option<(&'static str, &'static str)>,
    /// It is a calculus under a strategy, and no abstract machine.
    pub is_calculus: bool,
    pub reads_esc: bool,
    /// It refuses an open input.
    pub closed_only: bool,
}

#[derive(Clone)]
pub(crate) struct Kind {
    pub name: Words,
    pub symbol: Words,
    pub group: Group,
    /// A machine file may give several rules one name.
    pub rules: Vec<Schema>,
    pub about: Words,
    /// The step of the calculus that it is, if it changes the read-back.
    pub calculus: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    Principal,
    Search,
    /// Search that goes back. The group `search` has these too.
    Backtrack,
    /// A transition of an auxiliary machine, and no step of the run.
    Inner,
}

#[derive(Clone)]
pub(crate) struct Pane {
    /// In lower case, as in commands and JSON.
    pub name: Words,
    /// For a list, what stands between its entries on one line.
    pub separator: Option<&'static str>,
    /// Whether the paper's tables of states have this column.
    pub in_tables: bool,
}

/// A bound, beside what was measured.
pub(crate) struct Bound {
    pub formula: &'static str,
    /// Where the paper states it, or that it is ours.
    pub source: &'static str,
    pub measured: u64,
    pub bound: u128,
}

/// Declares a machine's `Rule` enum and its table of `kinds` from one list.
macro_rules! kinds {
    ($($rule:ident $name:literal $symbol:literal $group:ident $(($calculus:literal))?
        [$($schema:tt)*] $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Rule { $($rule),* }

        fn kinds() -> Vec<$crate::machine::Kind> { vec![$($crate::machine::Kind {
            name: $name.into(),
            symbol: $symbol.into(),
            group: $crate::machine::Group::$group,
            rules: vec![$crate::machine::schema::schema![$($schema)*]],
            about: $about.into(),
            calculus: [$(Some($calculus),)? None][0],
        }),*] }

        impl Rule {
            pub fn of(kind: $crate::machine::KindId) -> Option<Rule> {
                [$(Rule::$rule),*].get(usize::from(kind.0)).copied()
            }

            #[inline]
            pub const fn id(self) -> $crate::machine::KindId {
                $crate::machine::KindId(self as u8)
            }
        }
    };
}
pub(super) use kinds;

impl Default for Spec {
    /// What most machines leave as it is.
    fn default() -> Spec {
        Spec {
            name: "".into(),
            title: "".into(),
            computes: "".into(),
            strategy: None,
            calculus: None,
            answers: None,
            kinds: Vec::new(),
            without: KindSet::default(),
            groups: &[],
            panes: Vec::new(),
            main: PaneId::CODE,
            metrics: &[],
            is_compared_by_work: false,
            measures: Vec::new(),
            options: &[],
            bounds: |_, _, _| Vec::new(),
            into: None,
            normaliser: "usefulmam",
            arguments: Arguments::ByName,
            signature: Signature::default(),
            principal_as: None,
            is_calculus: false,
            reads_esc: false,
            closed_only: false,
        }
    }
}

impl Spec {
    pub fn target(&self) -> Target<'_> {
        Target { arguments: self.arguments, signature: &self.signature }
    }

    pub fn kind(&self, id: KindId) -> &Kind {
        &self.kinds[usize::from(id.0)]
    }

    pub fn pane(&self, id: PaneId) -> &Pane {
        &self.panes[usize::from(id.0)]
    }

    pub fn all_panes(&self) -> impl DoubleEndedIterator<Item = (PaneId, &Pane)> + Clone {
        self.panes.iter().enumerate().map(|(i, pane)| (PaneId(i as u8), pane))
    }

    pub fn all_kinds(&self) -> impl Iterator<Item = (KindId, &Kind)> {
        let numbered = self.kinds.iter().enumerate().map(|(i, kind)| (KindId(i as u8), kind));
        numbered.filter(|&(id, _)| !self.without.has(id))
    }

    /// The kinds that are steps of the run.
    pub fn outer_kinds(&self) -> impl Iterator<Item = (KindId, &Kind)> {
        self.all_kinds().filter(|(_, kind)| kind.group != Group::Inner)
    }

    pub fn steps(&self) -> KindSet {
        self.select(|kind| kind.group != Group::Inner)
    }

    pub fn group(&self, group: Group) -> KindSet {
        self.select(|kind| kind.group == group)
    }

    /// How many of the counted transitions are principal.
    pub fn principal(&self, counts: &Counts) -> u64 {
        counts.sum(self.group(Group::Principal))
    }

    /// The kinds that a name, a symbol or a group stands for; none if it is none of these.
    /// A rule hides a group of its name, which `group:NAME` still reaches.
    pub fn named(&self, word: &str) -> KindSet {
        let own = self.select(|kind| kind.name == word || kind.symbol == word);
        if !own.is_empty() {
            return own;
        }
        match self.group_named(word.strip_prefix(GROUP_PREFIX).unwrap_or(word)) {
            group if group.is_empty() => {
                self.select(|kind| to_ascii(&kind.symbol) == to_ascii(word))
            }
            group => group,
        }
    }

    fn group_named(&self, word: &str) -> KindSet {
        if let Some((_, kinds)) = self.groups.iter().find(|group| group.0 == word) {
            return kinds.except(self.without);
        }
        self.select(|kind| match word {
            "principal" => kind.group == Group::Principal,
            "search" => matches!(kind.group, Group::Search | Group::Backtrack),
            "backtrack" => kind.group == Group::Backtrack,
            "check" => kind.group == Group::Inner && kind.calculus.is_none(),
            _ => false,
        })
    }

    /// A word for each kind and each group.
    pub fn kind_words(&self) -> Vec<&str> {
        const GROUPS: [&str; 4] =
            ["group:principal", "group:search", "group:backtrack", "group:check"];
        let names = || self.all_kinds().map(|(_, kind)| &*kind.name);
        let groups = GROUPS.map(|long| {
            let short = &long[GROUP_PREFIX.len()..];
            if names().any(|name| name == short) { long } else { short }
        });
        let groups = groups.into_iter().chain(self.groups.iter().map(|group| group.0));
        names().chain(groups.filter(|group| !self.named(group).is_empty())).collect()
    }

    /// Every metric that has a name.
    pub fn all_metrics(&self) -> impl Iterator<Item = (Metric, &str)> {
        let lengths = self.all_panes().map(|(id, pane)| (Metric::Length(id), &*pane.name));
        let own = (0..).map(Metric::Own).zip(self.metrics.iter().copied());
        lengths.chain([(Metric::Size, "size")]).chain(own)
    }

    /// With those of the measures.
    pub fn metric_names(&self) -> impl Iterator<Item = &str> {
        self.all_metrics().map(|(_, name)| name).chain(self.measures.iter().map(|name| &**name))
    }

    pub fn measure(&self, name: &str) -> Option<usize> {
        self.measures.iter().position(|own| own == name)
    }

    pub fn metric(&self, name: &str) -> Option<Metric> {
        self.all_metrics().find(|known| known.1 == name).map(|known| known.0)
    }

    /// What the paper charges for inside the transitions, if the machine counts that.
    pub fn work(&self) -> Option<Metric> {
        let index = self.metrics.iter().position(|&name| name == "work")?;
        Some(Metric::Own(index as u8))
    }

    /// The metric that is shown beside the step.
    pub fn headline(&self) -> Option<(Metric, &'static str)> {
        self.metrics.first().map(|&name| (Metric::Own(0), name))
    }

    /// The bounds on the counts, then those on what the machine measures.
    pub fn bounds(&self, counts: &Counts, machine: &dyn Machine) -> Vec<Bound> {
        let mut bounds = (self.bounds)(self, counts, machine.code().term.size() as u64);
        bounds.extend(machine.measures(counts));
        bounds
    }

    /// With these rules in place of those of the shared table. On one line, each stays as it was.
    pub(super) fn with_rules(mut self, rules: impl IntoIterator<Item = (KindId, Schema)>) -> Spec {
        for (id, rule) in rules {
            for old in &mut self.kinds[usize::from(id.0)].rules {
                *old = Schema { brief: old.brief.take(), separator: old.separator, ..rule.clone() };
            }
        }
        self
    }

    pub fn select(&self, wanted: impl Fn(&Kind) -> bool) -> KindSet {
        self.all_kinds().filter(|(_, kind)| wanted(kind)).map(|(id, _)| id).collect()
    }
}

impl Kind {
    /// Its rules on one line.
    pub fn rule(&self) -> String {
        self.rules.iter().map(Schema::to_string).collect::<Vec<String>>().join(";   or ")
    }
}

impl PaneId {
    /// Every machine's first pane.
    pub const CODE: PaneId = PaneId(0);
}

impl Pane {
    pub fn term(name: impl Into<Words>) -> Pane {
        Pane { name: name.into(), separator: None, in_tables: true }
    }

    pub fn list(name: impl Into<Words>, separator: &'static str) -> Pane {
        Pane { separator: Some(separator), ..Pane::term(name) }
    }

    pub fn approximant() -> Pane {
        Pane { in_tables: false, ..Pane::term("approximant") }
    }

    pub fn is_list(&self) -> bool {
        self.separator.is_some()
    }

    pub fn title(&self) -> String {
        let mut letters = self.name.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}
