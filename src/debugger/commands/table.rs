//! Every command: its names, its line in the help, and its function.

use super::Class::{Change, Motion, Outside, View};
use super::{Class, Command, Completes, Outcome, Request, breaks, motions, request, views};
use crate::debugger::{Debugger, Panel};

pub(crate) const SECTIONS: [&str; 6] =
    ["Moving", "Breakpoints", "Views", "Term and machine", "Teaching and files", "The screen"];

#[rustfmt::skip]
pub(crate) const COMMANDS: &[Command] = &[
    command(0, Motion, "step", "[N]", "one transition forwards", motions::step).alias(&["s"]),
    command(0, Motion, "back", "[N]", "one transition backwards", motions::back).alias(&["S", "reverse-step"]),
    command(0, Motion, "next", "[N]", "to the next principal transition", motions::next).alias(&["n"]),
    command(0, Motion, "prev", "[N]", "to the previous principal transition", motions::prev).alias(&["N", "reverse-next"]),
    command(0, Motion, "continue", "[N]", "to a breakpoint, or the end", motions::resume).alias(&["c"]),
    command(0, Motion, "reverse-continue", "[N]", "back to a breakpoint, or the start", motions::reverse).alias(&["C", "rc"]),
    command(0, Motion, "finish", "[N]", "to where the main stack's top is popped", motions::finish).alias(&["f"]),
    command(0, Motion, "reverse-finish", "[N]", "back to where that top was pushed", motions::reverse_finish).alias(&["F"]),
    command(0, Motion, "into", "[N]", "into the Checking AM, or an argument (N)", motions::into).alias(&["i"]),
    command(0, Motion, "reverse-into", "", "back into the last Checking AM", motions::reverse_into).alias(&["I"]),
    command(0, Motion, "goto", "N|MARK|start|end", "to that step", motions::goto).alias(&["g"]).completes(Completes::Marks),
    command(0, Motion, "origin", "PANE [N]", "to the step that made an entry", motions::origin).completes(Completes::Panes),
    command(0, Outside, "seek", "back|forward", "a little way along the timeline", motions::seek),
    command(0, Outside, "play", "[RATE]", "animate, at RATE steps a second", motions::play).alias(&["p"]),
    command(0, Change, "mark", "NAME", "name this step, for goto", motions::mark),

    command(1, Change, "break", "[KINDS|at L:C] [if COND]", "stop on kinds, a subterm or a condition", breaks::set).alias(&["b"]).completes(Completes::Conditions),
    command(1, Change, "watch", "METRIC [if COND]", "stop when a metric changes", breaks::watch).completes(Completes::Conditions),
    command(1, Outside, "cursor", "", "pick a subterm of Code to stop on", |_, _| request(Request::Cursor)),
    command(1, Change, "delete", "[ID]", "delete one breakpoint, or all", breaks::delete),
    command(1, Change, "disable", "[ID]", "switch one off, or all", |d, id| breaks::switch(d, id, false)),
    command(1, Change, "enable", "[ID]", "switch one on, or all", |d, id| breaks::switch(d, id, true)),
    command(1, View, "breakpoints", "", "list breakpoints and marks", |d, _| views::toggle(d, Panel::Breakpoints)).alias(&["marks"]),

    command(2, View, "history", "[KINDS]", "list transitions, of these kinds only", views::history).completes(Completes::Kinds),
    command(2, View, "timeline", "", "plot the state's size over the run", |d, _| views::toggle(d, Panel::Timeline)),
    command(2, View, "costs", "", "counts by kind, and the paper's bounds", |d, _| views::toggle(d, Panel::Costs)),
    command(2, View, "readback", "", "the term that the state stands for", |d, _| views::toggle(d, Panel::ReadBack)).alias(&["read-back"]),
    command(2, View, "source", "", "the input and its translation", |d, _| views::toggle(d, Panel::Source)).alias(&["translation"]),
    command(2, View, "tree", "", "draw Code as a tree, or as text again", views::tree),
    command(2, View, "unfold", "", "spell out defined names, or fold them", views::unfold),
    command(2, Outside, "inspect", "[PANE [N]]", "unfold an entry as a tree", views::inspect).completes(Completes::Panes),
    command(2, Change, "beside", "[NAME [principal]|off]", "a second machine, side by side", views::beside).alias(&["compare"]).completes(Completes::Machines),
    command(2, View, "zoom", "[PANE|off]", "give one pane the whole screen", views::zoom).completes(Completes::Panes),
    command(2, View, "close", "", "close the zoom, view or note on top", views::close),
    command(2, Outside, "state", "", "print the state as one line of JSON", |_, _| request(Request::State)),

    command(3, Change, "machine", "[NAME [OPTIONS]]", "run the term on another machine", views::machine).alias(&["m"]).completes(Completes::Machines),
    command(3, Change, "term", "[N]", "run another term of the file", views::term),
    command(3, Change, "edit", "[TERM]", "edit the source, and keep breakpoints", views::edit).alias(&["e"]),
    command(3, Outside, "open", "[FILE|SAMPLE]", "open a file, a sample or a lesson", |_, name| request(Request::Open(name.to_owned()))).alias(&["o"]).completes(Completes::Outside),
    command(3, Outside, "reload", "", "read the file again", |_, _| request(Request::Reload)),
    command(3, Outside, "save", "FILE [--force]", "write the source to a file", |_, file| request(Request::Save(file.to_owned()))).completes(Completes::Outside),

    command(4, View, "note", "[TEXT]", "show and record a note, or clear it", views::note),
    command(4, Outside, "record", "FILE [--force]|stop", "record the session from here on", |_, file| request(Request::Record(file.to_owned()))).completes(Completes::Outside),
    command(4, Outside, "export", "FILE [A..B] [--force]", "steps A to B as .tex, .md, .txt or .cast", |_, words| request(Request::Export(words.to_owned()))).completes(Completes::Outside),
    command(4, Outside, "quiz", "", "ask which transition fires next", |_, _| request(Request::Quiz)),
    command(4, Outside, "rejoin", "", "back to the recording or the lesson", |_, _| request(Request::Rejoin)),

    command(5, Outside, "pane", "next|prev", "make another pane the active one", views::pane),
    command(5, Outside, "scroll", "[page] up|down", "scroll the active pane", views::scroll),
    command(5, Outside, "theme", "[NAME|FILE]", "change the colours", |_, name| request(Request::Theme(name.to_owned()))).alias(&["t"]).completes(Completes::Outside),
    command(5, Outside, "prompt", "[TEXT]", "type a command; Tab completes it", |_, text| request(Request::Prompt(text.to_owned()))),
    command(5, Outside, "help", "[COMMAND]", "these commands, and the machine's rules", views::help).alias(&["?"]).completes(Completes::Commands),
    command(5, Outside, "quit", "", "leave", |_, _| request(Request::Quit)).alias(&["q", "exit"]),
];

const fn command(
    section: usize,
    class: Class,
    name: &'static str,
    arguments: &'static str,
    doc: &'static str,
    run: fn(&mut Debugger, &str) -> Outcome,
) -> Command {
    Command {
        name,
        aliases: &[],
        arguments,
        doc,
        class,
        section,
        completes: Completes::Nothing,
        run,
    }
}

impl Command {
    const fn alias(self, aliases: &'static [&'static str]) -> Command {
        Command { aliases, ..self }
    }

    const fn completes(self, completes: Completes) -> Command {
        Command { completes, ..self }
    }
}
