//! What the keys have done to the screen: the active pane, the scrolling and the open dialogs.
//!
//! It is part of `Look`, and is recorded, so its JSON is a released format. Whoever draws it takes
//! every number in it as one that may be out of range.

use super::commands::Question;
use super::views::inspect::Inspection;
use super::{Debugger, Look, Slot};
use crate::machine::{PaneId, Spec};
use crate::text::Text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct View {
    pub active: Option<Slot>,
    /// In a list, the selected entry; elsewhere, lines away from the focus. A step resets them.
    pub scrolls: Vec<(Slot, i64)>,
    /// The last dialog is on top.
    pub dialogs: Vec<Dialog>,
    /// The page of the lesson on show, from 1, and how many it has.
    pub page: Option<(usize, usize)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
}

/// Text that is marked in a pane.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Search {
    pub slot: Slot,
    pub text: String,
    /// The line or entry of the match last gone to. A step resets it, and `is_missing`.
    pub row: Option<u64>,
    pub is_missing: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Dialog {
    Menu(Menu),
    Inspector(Inspector),
    Pager(Pager),
    Quiz(Quiz),
    /// A cursor on this node of the input.
    Cursor(u32),
}

/// A list to pick one from, or to tick several in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Menu {
    pub of: Choice,
    pub selected: usize,
    /// The items whose tick the user has changed.
    pub toggled: Option<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Choice {
    Gallery,
    Themes(Vec<String>),
    /// The first words of each draft.
    Drafts(Vec<String>),
    Asking(Question),
}

/// An entry unfolded as a tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Inspector {
    pub pane: PaneId,
    /// From 1 at the top.
    pub number: u64,
    /// The rows that have been folded or unfolded, in turn.
    pub toggled: Vec<usize>,
    pub selected: usize,
}

/// Lines to read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pager {
    pub title: String,
    /// `None` is the help, which each reader has with their own keys.
    pub lines: Option<Vec<Text>>,
    pub first: usize,
    /// The class's names and its code are for the teacher alone, and are never recorded.
    #[serde(skip)]
    pub is_private: bool,
    /// Whether it lists the class, and so changes as students come and go.
    #[serde(skip)]
    pub is_roster: bool,
    #[serde(skip)]
    pub lists_redexes: bool,
}

/// A question: which transition fires next, or a lesson's own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Quiz {
    /// A lesson's one question. Without it, the quiz goes on to the end of the run.
    pub question: Option<String>,
    pub selected: usize,
    pub is_answered: bool,
    pub right: u64,
    pub asked: u64,
    #[serde(default)]
    pub answer: Answer,
    /// The names of the transitions to choose from, if a lesson offers only some.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub offered: Vec<String>,
    /// A lesson's words on the right answer, shown after it.
    #[serde(default)]
    pub because: String,
    /// What the user has typed, for an `Answer::Term`.
    #[serde(default)]
    pub typed: String,
    /// The poll, if the question is put to a class.
    #[serde(default)]
    pub poll: Option<Poll>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Answer {
    /// The kind of the next transition.
    #[default]
    Transition,
    Choice {
        choices: Vec<String>,
        right: usize,
    },
    /// As the lesson writes it. It is read after the source's definitions, and compared up to α.
    Term(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Poll {
    pub number: u64,
    /// How many gave each answer. It is empty until the teacher reveals it.
    pub tally: Vec<(String, u64)>,
}

impl View {
    /// Far beyond any list, and far from overflow.
    const MAX_SCROLL: i64 = 1 << 48;

    pub fn is_default(&self) -> bool {
        *self == View::default()
    }

    pub fn scroll(&mut self, slot: Slot) -> &mut i64 {
        let known = self.scrolls.iter().position(|known| known.0 == slot);
        let index = known.unwrap_or(self.scrolls.len());
        self.scrolls.extend(known.is_none().then_some((slot, 0)));
        let scroll = &mut self.scrolls[index].1;
        *scroll = (*scroll).clamp(-View::MAX_SCROLL, View::MAX_SCROLL);
        scroll
    }

    /// The pane that the keys act on.
    pub fn current(&self, look: &Look, spec: &Spec) -> Slot {
        let zoomed = look.zoom.as_deref().and_then(|name| Slot::named(name, spec));
        let active = self.active.filter(|&slot| !slot.name(spec).is_empty());
        zoomed.or(active).unwrap_or(if look.panel.is_some() { Slot::Panel } else { Slot::CODE })
    }
}

impl Dialog {
    pub fn pager(title: &str, lines: Option<Vec<Text>>) -> Dialog {
        Dialog::Pager(Pager { title: title.to_owned(), lines, ..Pager::default() })
    }

    pub fn lists_redexes(&self) -> bool {
        matches!(
            self,
            Dialog::Pager(Pager { lists_redexes: true, .. })
                | Dialog::Menu(Menu { of: Choice::Asking(Question::Redex), .. })
        )
    }
}

impl Inspector {
    /// The tree that the inspector shows, if this state has such an entry.
    pub fn unfold(&self, debugger: &mut Debugger) -> Option<Inspection> {
        let moment = debugger.moment();
        moment.spec.all_panes().find(|(id, pane)| *id == self.pane && pane.is_list())?;
        let mut tree = Inspection::new(&moment, self.pane, self.number, debugger.look()).ok()?;
        self.toggled.iter().take(1000).for_each(|&row| tree.toggle(&moment, row));
        Some(tree)
    }
}
