//! The teacher's commands on what students have handed in, and the CSV files of a class.

use super::Session;
use super::register::{Entry, HandedIn, Register, Table};
use super::target::Target;
use crate::debugger::{CommandError, Request};
use crate::files::{self, name_of};
use crate::text::{Role, Text, counted, excerpt};

/// `class terms`
pub(super) fn list(register: &Register) -> Request {
    let widest = register.terms().map(|(name, _)| Text::plain(name).width()).max().unwrap_or(0);
    let mut lines = vec![Text::new(counted(register.count(Table::Terms), "term"), Role::Title)];
    lines.extend(register.terms().zip(1..).map(|((name, source), number): (_, usize)| {
        // Definitions come first, so the last line says most.
        let last = source.text.trim_end().lines().next_back().unwrap_or("");
        Text::plain(format!("{number:>4}  "))
            .then(Text::plain(name).pad(widest))
            .and(format!("  {}", excerpt(last)), Role::Plain)
    }));
    let commands = ":class open N reads one, :class show N runs it for all, :class terms FILE.csv";
    lines.extend([Text::default(), Text::new(commands, Role::Faint)]);
    Request::Private("Handed in".to_owned(), lines)
}

/// `class open N`
pub(super) fn open(register: &Register, word: &str) -> Result<Request, CommandError> {
    let (number, name, source) = find(register, word)?;
    let lines = source.text.lines().map(Text::plain).collect();
    Ok(Request::Private(format!("Term {number}, from {name}"), lines))
}

/// `class show N`. The recording gets the term, and not its student's name.
pub(super) fn show(register: &Register, word: &str) -> Result<Request, CommandError> {
    let (number, _, source) = find(register, word)?;
    Ok(Request::Show(Box::new(source.source(&format!("handed-in term {number}")))))
}

fn find<'a>(
    register: &'a Register,
    word: &str,
) -> Result<(usize, &'a str, &'a HandedIn), CommandError> {
    let found = word.parse().ok().and_then(|number: usize| {
        let (name, source) = register.terms().nth(number.checked_sub(1)?)?;
        Some((number, name, source))
    });
    found.ok_or_else(|| {
        CommandError::new(match word {
            "" => "expected the number of a term; `class terms` lists them".to_owned(),
            _ => format!("there is no term `{}`; `class terms` lists them", excerpt(word)),
        })
    })
}

impl Session {
    /// `class answers FILE` and `class terms FILE`
    pub(super) fn write_table(&self, table: Table, words: &str) -> Result<String, CommandError> {
        let command = format!("class {}s", table.noun());
        self.permit(&command)?;
        let target = Target::parse(words, &["--force"])?;
        let path = target.required(&format!("{command} FILE"))?;
        self.refuse_recording(&path)?;
        let Some(class) = &self.class else { return Ok(String::new()) };
        let (csv, count) = {
            let register = &class.roster().register;
            (register.csv(table), register.count(table))
        };
        files::write_whole(&path, csv.as_bytes(), target.flag.is_some())
            .map_err(CommandError::caused_by)?;
        class.roster().register.write(Entry::Saved { table, count });
        Ok(format!("Wrote {} to {}.", counted(count, table.noun()), name_of(&path)))
    }
}
