//! How to read a text, and what lamstep says where it had to guess.

use serde::{Deserialize, Serialize};

/// The language of a term, once it has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lang {
    Lambda,
    Esc,
}

/// What `--lang` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Notation {
    Lambda,
    Esc,
    Debruijn0,
    Debruijn1,
    Blc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Names {
    Words,
    Letters,
}

/// Which release's guesses apply. A recording keeps it, so that it replays as it was recorded.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(try_from = "u64", into = "u64")]
pub(crate) enum Edition {
    #[value(name = "1")]
    First = 1,
    #[value(name = "2")]
    Second = 2,
    #[value(name = "3")]
    Third = 3,
}

/// How to read a text. `None` leaves the choice to the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Reading {
    pub lang: Option<Notation>,
    pub names: Option<Names>,
    pub prelude: bool,
    /// The first release recorded none.
    #[serde(rename = "reading", default = "Edition::first")]
    pub edition: Edition,
}

/// Something that the user should know about how a text was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Note {
    said: String,
    /// An option as `name: value`, and what it would do instead.
    option: Option<(&'static str, &'static str)>,
}

impl Edition {
    pub const LATEST: Edition = Edition::Third;

    fn first() -> Edition {
        Edition::First
    }
}

impl TryFrom<u64> for Edition {
    type Error = String;

    fn try_from(number: u64) -> Result<Edition, String> {
        match number {
            1 => Ok(Edition::First),
            2 => Ok(Edition::Second),
            3 => Ok(Edition::Third),
            _ => Err(format!("this lamstep has no reading {number}; install a newer one")),
        }
    }
}

impl From<Edition> for u64 {
    fn from(edition: Edition) -> u64 {
        edition as u64
    }
}

impl Default for Reading {
    fn default() -> Reading {
        Reading { lang: None, names: None, prelude: true, edition: Edition::LATEST }
    }
}

impl Reading {
    /// The names of the comments that stand for options.
    pub const OPTIONS: [&str; 4] = ["lang:", "names:", "prelude:", "reading:"];

    /// With what comments such as `-- names: words` settle, where no flag has.
    pub(super) fn with_comments(mut self, text: &str) -> Reading {
        self.names = self.names.or_else(|| comment(text, "-- names:"));
        if self.edition != Edition::First {
            self.lang = self.lang.or_else(|| comment(text, "-- lang:"));
            self.prelude &= !values(text, "-- prelude:").any(|value| value == "no");
            // The one comment that may have another after it.
            let edition = |value: &str| {
                <Edition as clap::ValueEnum>::from_str(value.split(" --").next()?, false).ok()
            };
            let asked = values(text, "-- reading:").filter_map(edition);
            self.edition = asked.fold(self.edition, Edition::min);
        }
        self
    }

    /// Whether a word or a sign may be taken for another notation's.
    pub(super) fn guesses(self) -> bool {
        self.edition != Edition::First
    }

    /// Whether what came with `edition` applies.
    pub(super) fn since(self, edition: Edition) -> bool {
        self.edition >= edition
    }
}

fn comment<T: clap::ValueEnum>(text: &str, key: &str) -> Option<T> {
    values(text, key).find_map(|value| T::from_str(value, false).ok())
}

fn values<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = if text.contains(key) { text } else { "" }.lines();
    lines.filter_map(move |line| Some(line.split_once(key)?.1.trim()))
}

impl Note {
    pub(super) fn new(said: impl Into<String>) -> Note {
        Note { said: said.into(), option: None }
    }

    pub(super) fn unless(self, option: &'static str, does: &'static str) -> Note {
        Note { option: Some((option, does)), ..self }
    }

    /// Whether one option overrides both.
    pub(super) fn is_like(&self, other: &Note) -> bool {
        self == other || self.option.is_some() && self.option == other.option
    }

    /// For the command line, where the way to override it is a flag.
    pub fn with_flag(&self) -> String {
        self.with(|option| match option {
            "prelude: no" => "--no-prelude".to_owned(),
            option => format!("--{}", option.replace(':', "")),
        })
    }

    /// For the screen, where it is a comment in the source.
    pub fn with_comment(&self) -> String {
        self.with(|option| format!("the comment `-- {option}`"))
    }

    fn with(&self, spell: impl Fn(&str) -> String) -> String {
        match self.option {
            Some((option, does)) => format!("{} ({} {does})", self.said, spell(option)),
            None => self.said.clone(),
        }
    }
}
