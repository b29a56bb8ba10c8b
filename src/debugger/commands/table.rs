//! Every command: its names, its line in the help, and its function.

use super::Class::{Change, Motion, Outside, View};
use super::{
    Class, Command, Completes, Outcome, Request, breaks, find, motions, redexes, request, values,
    views, why,
};
use crate::debugger::{Debugger, Panel, side_trip};
use Section::{Breakpoints, Input, Moving, Screen, Teaching, Views};

/// A heading in the help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Section {
    Moving,
    Breakpoints,
    Views,
    Input,
    Teaching,
    Screen,
}

pub(crate) const SECTIONS: [(Section, &str); 6] = [
    (Moving, "Moving"),
    (Breakpoints, "Breakpoints"),
    (Views, "Views"),
    (Input, "Term and machine"),
    (Teaching, "Teaching and files"),
    (Screen, "The screen"),
];

#[rustfmt::skip]
pub(crate) const COMMANDS: &[Command] = &[
    command(Moving, Motion, "step", "[N]", "one transition forwards", motions::step).alias(&["s"]),
    command(Moving, Motion, "back", "[N]", "one transition backwards", motions::back).alias(&["S", "reverse-step"]),
    command(Moving, Motion, "next", "[N]", "to the next principal transition", motions::next).alias(&["n"]),
    command(Moving, Motion, "prev", "[N]", "to the previous principal transition", motions::prev).alias(&["N", "reverse-next"]),
    command(Moving, Motion, "continue", "[N]", "to a breakpoint, or the end", motions::resume).alias(&["c"]),
    command(Moving, Motion, "reverse-continue", "[N]", "back to a breakpoint, or the start", motions::reverse).alias(&["C", "rc"]),
    command(Moving, Motion, "finish", "[N]", "to where the main stack's top is popped", motions::finish).alias(&["f"]),
    command(Moving, Motion, "reverse-finish", "[N]", "back to where that top was pushed", motions::reverse_finish).alias(&["F"]),
    command(Moving, Motion, "into", "[N]", "into the Checking AM, or an argument (N)", motions::into).alias(&["i"]),
    command(Moving, Motion, "reverse-into", "", "back into the last Checking AM", motions::reverse_into).alias(&["I"]),
    command(Moving, Motion, "reduce", "[N]", "fire a calculus's N-th redex, or pick one", redexes::reduce),
    command(Moving, Motion, "goto", "N|MARK|start|end", "to that step", motions::goto).alias(&["g"]).completes(Completes::Marks),
    command(Moving, Motion, "find", "TEXT", "to the next state whose code shows TEXT", |d, text| find::find(d, text, false)),
    command(Moving, Motion, "reverse-find", "TEXT", "back to the last state whose code does", |d, text| find::find(d, text, true)),
    command(Moving, Motion, "origin", "PANE [N]", "to the step that made an entry", motions::origin).completes(Completes::Panes),
    command(Moving, Outside, "seek", "back|forward", "a little way along the timeline", motions::seek),
    command(Moving, Outside, "play", "[RATE]", "animate, at RATE steps a second", motions::play).alias(&["p"]),
    command(Moving, Change, "mark", "NAME", "name this step, for goto", motions::mark),
    command(Moving, Change, "test", "PANE [N]|off", "step through an entry's test, or return", side_trip::test).completes(Completes::Panes),

    command(Breakpoints, Change, "break", "[KINDS|call NAME|at L:C] [if COND]", "stop on kinds, calls, a subterm, a condition", breaks::set).alias(&["b"]).completes(Completes::Conditions),
    command(Breakpoints, Change, "watch", "METRIC [if COND]", "stop when a metric changes", breaks::watch).completes(Completes::Conditions),
    command(Breakpoints, Outside, "cursor", "", "pick a subterm to stop on, or to print", |_, _| request(Request::Cursor)),
    command(Breakpoints, Change, "delete", "[ID]", "delete one breakpoint, or all", breaks::delete),
    command(Breakpoints, Change, "disable", "[ID]", "switch one off, or all", |d, id| breaks::switch(d, id, false)),
    command(Breakpoints, Change, "enable", "[ID]", "switch one on, or all", |d, id| breaks::switch(d, id, true)),
    command(Breakpoints, View, "breakpoints", "", "list breakpoints and marks", |d, _| views::toggle(d, Panel::Breakpoints)).alias(&["marks"]),

    command(Views, Outside, "print", "NAME", "what a variable stands for, and its value", values::print),
    command(Views, View, "display", "NAME", "keep that on the screen", values::display),
    command(Views, View, "undisplay", "[NAME]", "take one display away, or all", values::undisplay),
    command(Views, View, "calls", "[NAME]", "list the calls of definitions", values::calls).completes(Completes::Definitions),
    command(Views, Outside, "why", "[RULE]", "what keeps a rule from firing here", why::why).completes(Completes::Kinds),
    command(Views, Outside, "redexes", "", "list and mark every redex of a calculus", redexes::list),
    command(Views, View, "history", "[KINDS]", "list transitions, of these kinds only", views::history).completes(Completes::Kinds),
    command(Views, View, "timeline", "", "plot the state's size over the run", |d, _| views::toggle(d, Panel::Timeline)),
    command(Views, View, "costs", "", "counts by kind, and their bounds", |d, _| views::toggle(d, Panel::Costs)),
    command(Views, View, "readback", "", "the term that the state stands for", |d, _| views::toggle(d, Panel::ReadBack)).alias(&["read-back"]),
    command(Views, View, "source", "", "the input and its translation", |d, _| views::toggle(d, Panel::Source)).alias(&["translation"]),
    command(Views, View, "net", "", "the token on the proof net, as signatures", |d, _| views::toggle(d, Panel::Net)),
    command(Views, View, "type", "", "the term's IMELL type, or why it has none", |d, _| views::toggle(d, Panel::Type)),
    command(Views, View, "tree", "", "draw Code as a tree, or as text again", views::tree),
    command(Views, View, "unfold", "", "spell out defined names, or fold them", views::unfold),
    command(Views, View, "lambda", "", "show panes as the λ-terms that they stand for", views::lambda),
    command(Views, Outside, "inspect", "[PANE [N]]", "unfold an entry as a tree", views::inspect).completes(Completes::Panes),
    command(Views, Change, "beside", "[NAME [principal]|off]", "a second machine, side by side", views::beside).alias(&["compare"]).completes(Completes::Machines),
    command(Views, View, "zoom", "[PANE|off]", "give one pane the whole screen", views::zoom).completes(Completes::Panes),
    command(Views, View, "close", "", "close the zoom, view or note on top", views::close),
    command(Views, Outside, "state", "", "print the state as one line of JSON", |_, _| request(Request::State)),

    command(Input, Change, "machine", "[NAME [OPTIONS]]", "run the term on another machine", views::machine).alias(&["m"]).completes(Completes::Machines),
    command(Input, Change, "term", "[N]", "run another term of the file", views::term),
    command(Input, Change, "edit", "[TERM]", "edit the source, and keep breakpoints", views::edit).alias(&["e"]),
    command(Input, Outside, "drafts", "[N]", "bring back an edit that was not saved", views::drafts),
    command(Input, Outside, "open", "[FILE|SAMPLE]", "open a file, a sample or a lesson", |_, name| request(Request::Open(name.to_owned()))).alias(&["o"]).completes(Completes::Outside),
    command(Input, Outside, "reload", "", "read the file again", |_, _| request(Request::Reload)),
    command(Input, Outside, "save", "[FILE] [--force]", "write the source to its file, or another", |_, file| request(Request::Save(file.to_owned()))).completes(Completes::Outside),

    command(Teaching, View, "note", "[TEXT]", "show and record a note, or clear it", views::note),
    command(Teaching, Outside, "record", "FILE [--force|--resume]|stop", "record the session from here on", |_, file| request(Request::Record(file.to_owned()))).completes(Completes::Outside),
    command(Teaching, Outside, "export", "FILE [A..B] [FLAGS]", "steps as .tex, .md, .txt, .cast; a net as .dot", |_, words| request(Request::Export(words.to_owned()))).completes(Completes::Outside),
    command(Teaching, Outside, "quiz", "", "ask which transition fires next", |_, _| request(Request::Quiz)),
    command(Teaching, Outside, "class", "[remove N|code [CODE]|answers FILE]", "who is there, and the line to join", |_, words| request(Request::Class(words.to_owned()))),
    command(Teaching, Outside, "rejoin", "", "back to the recording or the lesson", |_, _| request(Request::Rejoin)),

    command(Screen, Outside, "pane", "next|prev", "make another pane the active one", views::pane),
    command(Screen, Outside, "scroll", "[page] up|down", "scroll the active pane", views::scroll),
    command(Screen, Outside, "search", "[TEXT]", "find TEXT in the active pane, or go on", find::search),
    command(Screen, Outside, "theme", "[NAME|FILE]", "change the colours", |_, name| request(Request::Theme(name.to_owned()))).alias(&["t"]).completes(Completes::Outside),
    command(Screen, Outside, "prompt", "[TEXT]", "type a command; Tab completes it", |_, text| request(Request::Prompt(text.to_owned()))),
    command(Screen, Outside, "help", "[COMMAND]", "these commands, and the machine's rules", views::help).alias(&["?"]).completes(Completes::Commands),
    command(Screen, Outside, "quit", "", "leave", |_, _| request(Request::Quit)).alias(&["q", "exit"]),
];

const fn command(
    section: Section,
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
