//! A machine's description of itself, as data.

use crate::text::to_ascii;

/// A kind of transition: its place in `Spec::kinds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KindId(pub u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KindSet(pub u32);

const MAX_KINDS: usize = 32;

/// How many transitions of each kind a run has taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts([u64; MAX_KINDS]);

#[derive(Clone, Copy)]
pub(crate) struct Spec {
    pub name: &'static str,
    pub title: &'static str,
    pub computes: &'static str,
    /// The strategy that read-backs follow.
    pub strategy: &'static str,
    /// Machines of one paper share a table, and each leaves some of it out.
    pub kinds: &'static [Kind],
    pub without: KindSet,
    pub panes: &'static [Pane],
    /// The pane that `finish` watches.
    pub main: usize,
    /// The metrics after the panes' lengths. The first is `size`.
    pub metrics: &'static [&'static str],
    /// The command-line options that it heeds.
    pub options: &'static [&'static str],
    /// The paper's bounds, given the counts and the size of the initial code.
    pub bounds: fn(&Counts, u64) -> Vec<Bound>,
    /// What `into` enters.
    pub into: Option<&'static str>,
    pub reversible: bool,
    pub reads_esc: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub name: &'static str,
    pub symbol: &'static str,
    pub group: Group,
    pub rule: &'static str,
    pub about: &'static str,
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

#[derive(Clone, Copy)]
pub(crate) struct Pane {
    /// In lower case, as in commands and JSON.
    pub name: &'static str,
    /// For a list, what stands between its entries on one line.
    pub separator: Option<&'static str>,
    /// Whether the paper's tables of states have this column.
    pub in_tables: bool,
}

/// A paper's bound on some transitions, beside their number.
pub(crate) struct Bound {
    pub formula: &'static str,
    pub source: &'static str,
    pub measured: u64,
    pub bound: u128,
}

/// Declares a machine's `Rule` enum and its `KINDS` table from one list.
macro_rules! kinds {
    ($($rule:ident $name:literal $symbol:literal $group:ident $(($calculus:literal))?
        $text:literal $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Rule { $($rule),* }

        const KINDS: &[$crate::machine::Kind] = &[$($crate::machine::Kind {
            name: $name,
            symbol: $symbol,
            group: $crate::machine::Group::$group,
            rule: $text,
            about: $about,
            calculus: [$(Some($calculus),)? None][0],
        }),*];

        impl Rule {
            #[inline]
            pub const fn id(self) -> $crate::machine::KindId {
                $crate::machine::KindId(self as u8)
            }
        }
    };
}
pub(super) use kinds;

impl Spec {
    /// What most machines leave as it is.
    pub const BASE: Spec = Spec {
        name: "",
        title: "",
        computes: "",
        strategy: "",
        kinds: &[],
        without: KindSet(0),
        panes: &[],
        main: 0,
        metrics: &["size"],
        options: &[],
        bounds: |_, _| Vec::new(),
        into: None,
        reversible: false,
        reads_esc: false,
    };

    pub fn kind(&self, id: KindId) -> &'static Kind {
        &self.kinds[usize::from(id.0)]
    }

    pub fn all_kinds(&self) -> impl Iterator<Item = (KindId, &'static Kind)> + use<> {
        let without = self.without;
        let numbered = self.kinds.iter().enumerate().map(|(i, kind)| (KindId(i as u8), kind));
        numbered.filter(move |&(id, _)| !without.has(id))
    }

    /// The kinds that are steps of the run.
    pub fn outer_kinds(&self) -> impl Iterator<Item = (KindId, &'static Kind)> + use<> {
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
    pub fn named(&self, word: &str) -> KindSet {
        let found = self.select(|kind| match word {
            "principal" => kind.group == Group::Principal,
            "search" => matches!(kind.group, Group::Search | Group::Backtrack),
            "backtrack" => kind.group == Group::Backtrack,
            "check" => kind.group == Group::Inner,
            _ => kind.name == word || kind.symbol == word,
        });
        if found.is_empty() {
            self.select(|kind| to_ascii(kind.symbol) == to_ascii(word))
        } else {
            found
        }
    }

    /// Every word that `named` knows, symbols aside.
    pub fn kind_words(&self) -> Vec<&'static str> {
        let groups = ["principal", "search", "backtrack", "check"];
        let groups = groups.into_iter().filter(|group| !self.named(group).is_empty());
        self.all_kinds().map(|(_, kind)| kind.name).chain(groups).collect()
    }

    /// The names of the machine's metrics, in the order of their numbers.
    pub fn metric_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.panes.iter().map(|pane| pane.name).chain(self.metrics.iter().copied())
    }

    pub fn size_metric(&self) -> usize {
        self.panes.len()
    }

    /// The metric that is shown beside the step: the first after `size`, if there is one.
    pub fn headline(&self) -> Option<(usize, &'static str)> {
        self.metric_names().enumerate().nth(self.size_metric() + 1)
    }

    fn select(&self, wanted: impl Fn(&Kind) -> bool) -> KindSet {
        KindSet(self.all_kinds().filter(|(_, kind)| wanted(kind)).map(|(id, _)| 1 << id.0).sum())
    }
}

impl Pane {
    pub const CODE: Pane = Pane::term("code");
    pub const APPROXIMANT: Pane = Pane { in_tables: false, ..Pane::term("approximant") };

    pub const fn term(name: &'static str) -> Pane {
        Pane { name, separator: None, in_tables: true }
    }

    pub const fn list(name: &'static str, separator: &'static str) -> Pane {
        Pane { name, separator: Some(separator), in_tables: true }
    }

    pub fn is_list(&self) -> bool {
        self.separator.is_some()
    }

    pub fn title(&self) -> String {
        let mut letters = self.name.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}

impl KindSet {
    pub const fn of(kinds: &[KindId]) -> KindSet {
        match kinds {
            [] => KindSet(0),
            [first, rest @ ..] => KindSet(1 << first.0 | KindSet::of(rest).0),
        }
    }

    #[inline]
    pub fn has(self, kind: KindId) -> bool {
        self.0 >> (kind.0 % MAX_KINDS as u8) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn or(self, other: KindSet) -> KindSet {
        KindSet(self.0 | other.0)
    }

    pub fn meets(self, other: KindSet) -> bool {
        self.0 & other.0 != 0
    }
}

impl Counts {
    #[inline]
    pub fn of(&self, kind: KindId) -> u64 {
        self.0[usize::from(kind.0) % MAX_KINDS]
    }

    #[inline]
    pub fn of_mut(&mut self, kind: KindId) -> &mut u64 {
        &mut self.0[usize::from(kind.0) % MAX_KINDS]
    }

    #[inline]
    pub fn sum(&self, KindSet(mut kinds): KindSet) -> u64 {
        let mut sum = 0;
        while kinds != 0 {
            sum += self.of(KindId(kinds.trailing_zeros() as u8));
            kinds &= kinds - 1;
        }
        sum
    }

    pub fn total(&self, kinds: &[KindId]) -> u64 {
        self.sum(KindSet::of(kinds))
    }
}
