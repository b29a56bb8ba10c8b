//! The help, made from the table of commands, the keys and the machine's own description.

use super::transitions::heading;
use crate::debugger::commands::{COMMANDS, Command, SECTIONS};
use crate::debugger::views::purpose;
use crate::machine::{Group, Kind, Spec};
use crate::text::{Role, Text};

pub(crate) const KEYS_WIDTH: usize = 11;
const USAGE_WIDTH: usize = 22;

/// The names of the keys that run each command.
pub(crate) trait Keys {
    fn names(&self, command: &str) -> Vec<String>;

    /// The first key of a command, or else how to type it.
    fn name(&self, command: &str) -> String {
        self.names(command).into_iter().next().unwrap_or_else(|| format!(":{command}"))
    }
}

/// For a screen that has no user.
impl Keys for () {
    fn names(&self, _: &str) -> Vec<String> {
        Vec::new()
    }
}

/// The first page, of so many rows and columns: the keys that matter, and the machine's rules.
pub(crate) fn summary(keys: &dyn Keys, spec: &Spec, (columns, rows): (usize, usize)) -> Vec<Text> {
    #[rustfmt::skip]
    const KEYS: [(&[&str], &str); 15] = [
        (&["step", "back"], "step, and back"), (&["break"], "set a breakpoint"), (&["edit"], "edit the term"),
        (&["next", "prev"], "principal step"), (&["print"], "print a term"), (&["machine"], "another machine"),
        (&["continue", "reverse-continue"], "run, and back"), (&["list"], "list the source"), (&["open"], "lessons, samples"),
        (&["goto"], "go to a step"), (&["calls"], "list the calls"), (&["prompt"], "type a command"),
        (&["play"], "animate"), (&["readback"], "state as a term"), (&["quit"], "quit"),
    ];
    const CELL: usize = 24;
    let cell = |row: Text, (commands, doc): &(&[&str], &str)| {
        let names: Vec<String> = commands.iter().map(|command| keys.name(command)).collect();
        row.then(Text::new(names.join(" ") + " ", Role::Key).pad(4).and(doc, Role::Plain).pad(CELL))
    };
    let across = (columns / CELL).clamp(1, 3);
    let mut lines: Vec<Text> =
        KEYS.chunks(across).map(|row| row.iter().fold(Text::default(), cell)).collect();
    lines.push(Text::new(purpose(spec), Role::Title));
    let kinds: Vec<&Kind> = spec.all_kinds().map(|(_, kind)| kind).collect();
    let room = rows.saturating_sub(lines.len() + 1).max(2);
    let (whole, named) = kinds.split_at(if kinds.len() > room { room - 1 } else { kinds.len() });
    lines.extend(whole.iter().map(|kind| {
        Text::new(heading(kind) + " ", Role::Key).pad(KEYS_WIDTH).and(kind.rule(), Role::Label)
    }));
    if !named.is_empty() {
        let names: Vec<&str> = named.iter().map(|kind| &*kind.name).collect();
        lines.push(Text::plain("and ").and(names.join(", "), Role::Key));
    }
    lines.resize(lines.len().max(rows.saturating_sub(1)), Text::default());
    let more = " shows every command, the signs, and the rules in words.";
    lines.push(Text::new("Space", Role::Key).and(more, Role::Plain));
    lines
}

pub(crate) fn commands(keys: &dyn Keys) -> Vec<Text> {
    let mut lines = vec![Text::plain(format!(
        "Press a key, or {} and a command. A number before a key repeats it. {} quits.",
        keys.name("prompt"),
        keys.name("quit")
    ))];
    for (section, title) in SECTIONS {
        lines.extend([Text::default(), Text::new(title, Role::Title)]);
        for command in COMMANDS.iter().filter(|command| command.section == section) {
            let bound: Vec<String> = keys.names(command.name).into_iter().take(3).collect();
            let mut line = Text::new(bound.join(" ") + " ", Role::Key)
                .pad(KEYS_WIDTH)
                .and(command.usage(), Role::Label);
            if line.width() >= KEYS_WIDTH + USAGE_WIDTH {
                lines.push(std::mem::take(&mut line));
            }
            lines.push(line.pad(KEYS_WIDTH + USAGE_WIDTH).and(command.doc, Role::Plain));
        }
    }
    lines
}

/// The help on one command.
pub(crate) fn command(keys: &dyn Keys, command: &Command) -> Vec<Text> {
    let usage = Text::new(command.usage(), Role::Key);
    let mut lines = vec![usage.and(format!("  {}", command.doc), Role::Plain)];
    let mut add = |label: &str, words: String| {
        if !words.is_empty() {
            lines.push(Text::new(label, Role::Label).pad(KEYS_WIDTH).and(words, Role::Plain));
        }
    };
    add("Keys", keys.names(command.name).join("  "));
    add("Aliases", command.aliases.join(", "));
    for arguments in command.examples {
        add("Example", format!("{} {arguments}", command.name));
    }
    lines
}

pub(crate) fn rules(spec: &Spec) -> Vec<Text> {
    let mut lines = vec![Text::default(), Text::new(purpose(spec), Role::Title)];
    for (_, kind) in spec.all_kinds() {
        let principal = if kind.group == Group::Principal { "  (principal)" } else { "" };
        lines.push(
            Text::new(heading(kind) + " ", Role::Key)
                .pad(KEYS_WIDTH)
                .and(kind.rule(), Role::Label)
                .and(principal, Role::Faint),
        );
        lines.push(Text::default().pad(KEYS_WIDTH).and(&kind.about, Role::Plain));
    }
    let metrics: Vec<&str> = spec.metric_names().collect();
    lines.extend([
        Text::default(),
        Text::new("Conditions, as in `break principal if step > 10 and hits < 3`", Role::Title),
    ]);
    lines.push(Text::plain(format!("step, hits, count(KIND), {}", metrics.join(", "))));
    lines
}

pub(crate) fn legend() -> Vec<Text> {
    let signs = [
        ("‾‾‾", "the focus, with its direction"),
        ("^^^", "the binder of the variable in focus, or the constructor at work"),
        ("+  *", "an entry that this step pushed; an entry or a pane that it changed"),
        ("⟨·⟩ □", "the hole of a context; a part of the answer that is not settled yet"),
        ("…", "left out for lack of room; scroll or zoom for more"),
        ("●", "a transition with a breakpoint on its kind; a line with one"),
    ];
    let lines = signs.map(|(sign, meaning)| {
        Text::new(sign, Role::Key).pad(KEYS_WIDTH).and(meaning, Role::Plain)
    });
    [Text::default(), Text::new("Signs", Role::Title)].into_iter().chain(lines).collect()
}

/// The hints' line: each key, and a word on what it does.
pub(crate) fn hints<K: AsRef<str>>(hints: &[(K, &str)]) -> Vec<Text> {
    hints
        .iter()
        .map(|(key, word)| Text::new(key, Role::Key).and(format!(" {word}"), Role::Plain))
        .collect()
}
