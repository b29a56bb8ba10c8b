//! All that the user has chosen, apart from the machine's state. A recording starts with this, so
//! its JSON is a released format.

use super::{Breakpoint, SideTrip, View};
use crate::engine::{Branch, MachineText, Position};
use crate::machine::Detail;
use crate::machine::Options;
use crate::syntax::Reading;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub source: Source,
    #[serde(default)]
    pub at: Position,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<Branch>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breakpoints: Vec<Breakpoint>,
    /// How many breakpoints have been numbered.
    #[serde(default)]
    pub numbered: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Mark>,
    #[serde(default)]
    pub look: Look,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<Rc<str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<SideTrip>,
}

/// What to run, and on which machine.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub name: Rc<str>,
    pub text: Rc<str>,
    #[serde(flatten)]
    pub reading: Reading,
    /// Which of the text's terms, from 0.
    #[serde(default)]
    pub term: usize,
    /// `None` asks for the text's own choice, or else the first machine for its language.
    #[serde(default)]
    pub machine: Option<Rc<str>>,
    /// The machine itself, unless it is built in. `machine` is then the file's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine_file: Option<MachineText>,
    #[serde(flatten)]
    pub options: Options,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub name: String,
    pub at: Position,
}

/// All that is on screen besides the run and the note. Followers see the teacher's.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Look {
    pub panel: Option<Panel>,
    /// The kinds that the history lists, if not all.
    pub filter: Option<String>,
    /// The metric that the timeline plots, if not the size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plotted: Option<String>,
    /// The definition whose calls are listed, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calls: Option<String>,
    /// Whether the source view lists the text, in place of the input and its translation.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub listing: bool,
    /// The variables and terms on display.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub displays: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<ChosenFrame>,
    pub tree: bool,
    pub unfold: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lambda: bool,
    pub zoom: Option<String>,
    pub beside: Option<Beside>,
    #[serde(skip_serializing_if = "View::is_default")]
    pub view: View,
}

/// The frame of the backtrace that `print` looks in, for as long as the run stays at `step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChosenFrame {
    pub step: u64,
    pub number: usize,
}

impl Look {
    /// How the screen draws a term of about `budget` nodes.
    pub fn detail(&self, budget: usize) -> Detail {
        Detail {
            budget,
            fold: !self.unfold,
            in_context: true,
            beside_code: self.zoom.is_none(),
            lambda: self.lambda,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Panel {
    Breakpoints,
    History,
    Calls,
    Backtrace,
    Timeline,
    Costs,
    Net,
    ReadBack,
    Semantics,
    Source,
    Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Beside {
    pub machine: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine_file: Option<MachineText>,
    /// Whether it keeps to the same number of principal transitions, and not of steps.
    pub principal: bool,
    /// Whether it is the first machine again, on the input's reduct. `machine` then names none.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reduct: bool,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Source {
        Source { name: name.into(), text: text.into(), ..Source::default() }
    }

    /// The machine asked for, here or by a comment `-- machine: NAME`.
    pub fn machine_name(&self) -> Option<&str> {
        let comment =
            || self.comments().find_map(|line| line.strip_prefix("machine:")).map(str::trim);
        self.machine.as_deref().or_else(comment)
    }

    /// The comment that the text starts with.
    pub fn about(&self) -> String {
        let prose = self.comments().filter(|line| {
            !line.starts_with("machine:")
                && !Reading::OPTIONS.iter().any(|key| line.starts_with(key))
        });
        prose.collect::<Vec<&str>>().join(" ").chars().take(2000).collect()
    }

    fn comments(&self) -> impl Iterator<Item = &str> {
        let lines = self.text.trim_start().lines();
        let signs = ["--", "#", "//", "%", ";;"];
        lines
            .map_while(move |line| signs.iter().find_map(|sign| line.strip_prefix(sign)))
            .map(str::trim)
    }
}

impl Panel {
    pub fn title(self) -> &'static str {
        match self {
            Panel::Breakpoints => "Breakpoints",
            Panel::History => "History",
            Panel::Calls => "Calls",
            Panel::Backtrace => "Backtrace",
            Panel::Timeline => "Timeline",
            Panel::Costs => "Costs",
            Panel::Net => "Net",
            Panel::ReadBack => "Read-back",
            Panel::Semantics => "Semantics",
            Panel::Source => "Source",
            Panel::Type => "Type",
        }
    }
}
