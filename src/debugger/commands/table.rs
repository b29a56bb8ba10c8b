//! Every command: its names, its line in the help, its function, and what it needs.

use super::row::Class::{Change, Motion, Outside, View};
use super::row::Handler::{Invoke, Run, Toggle};
use super::row::Property::*;
use super::row::{Class, Command, Completes, Handler, Names, Property, Quota};
use super::{
    Request, breaks, count, find, frames, input, motions, redexes, request, source, values, views,
    why,
};
use crate::debugger::{Panel, side_trip};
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
    command(Moving, Motion, "step", "[N]", "one transition forwards", Run(motions::step)).alias(&["s"]),
    command(Moving, Motion, "back", "[N]", "one transition backwards", Run(motions::back)).alias(&["S", "reverse-step"]),
    command(Moving, Motion, "next", "[N]", "to the next principal transition", Run(motions::next)).alias(&["n"]),
    command(Moving, Motion, "prev", "[N]", "to the previous principal transition", Run(motions::prev)).alias(&["N", "reverse-next"]),
    command(Moving, Motion, "continue", "[N]", "to a breakpoint, or the end", Run(motions::resume)).alias(&["c"]),
    command(Moving, Motion, "reverse-continue", "[N]", "back to a breakpoint, or the start", Run(motions::reverse)).alias(&["C", "rc"]),
    command(Moving, Motion, "until", "[LINE|PLACE]", "continue, at most to there or a later line", Run(breaks::until)).alias(&["u", "advance"]).completes(Completes::Conditions),
    command(Moving, Motion, "restart", "", "back to step 0, with the same breakpoints", Run(motions::restart)),
    command(Moving, Motion, "finish", "[N]", "to where the main stack's top is popped", Run(motions::finish)).alias(&["f"]),
    command(Moving, Motion, "reverse-finish", "[N]", "back to where that top was pushed", Run(motions::reverse_finish)).alias(&["F"]),
    command(Moving, Motion, "return", "", "to where this call has its result", Run(frames::run_to_result)),
    command(Moving, Motion, "into", "[N]", "into the Checking AM, or an argument (N)", Run(motions::into)).alias(&["i"]),
    command(Moving, Motion, "reverse-into", "", "back into the last Checking AM", Run(motions::reverse_into)).alias(&["I"]),
    command(Moving, Motion, "reduce", "[N]", "fire a calculus's N-th redex, or pick one", Run(redexes::reduce)),
    command(Moving, Motion, "goto", "N|MARK|start|end", "to that step", Run(motions::goto)).alias(&["g"]).completes(Completes::Marks).with(&[Prompts]),
    command(Moving, Motion, "find", "TEXT", "to the next state whose code shows TEXT", Run(|d, text| find::find(d, text, false))).with(&[Prompts]),
    command(Moving, Motion, "reverse-find", "TEXT", "back to the last state whose code does", Run(|d, text| find::find(d, text, true))).with(&[Prompts]),
    command(Moving, Motion, "origin", "PANE [N]", "to the step that made an entry", Run(motions::origin)).completes(Completes::Panes),
    command(Moving, Outside, "seek", "back|forward", "a little way along the timeline", Run(motions::seek)).with(&[NeedsScreen, Repeats]),
    command(Moving, Outside, "play", "[RATE]", "animate, at RATE steps a second", Run(motions::play)).alias(&["p"]).with(&[TakesCount]),
    command(Moving, Change, "mark", "NAME", "name this step, for goto", Run(motions::mark)).quota(Quota::Mark),
    command(Moving, Change, "test", "PANE [N]|off", "step through an entry's test, or return", Run(side_trip::test)).completes(Completes::Panes),

    command(Breakpoints, Change, "break", "[KINDS|call NAME|at L[:C]] [if COND]", "stop on kinds, calls, a place, a condition", Run(breaks::set)).alias(&["b"]).examples(&["principal", "call fib if n == 1", "at 2:7", "if step > 10 and size > 3"]).completes(Completes::Conditions).quota(Quota::Breakpoint),
    command(Breakpoints, Change, "tbreak", "PLACE [if COND]", "as break, but deleted when it stops", Run(breaks::set_temporary)).alias(&["tb"]).examples(&["call fib if n == 1"]).completes(Completes::Conditions).quota(Quota::Breakpoint).with(&[Prompts]),
    command(Breakpoints, Change, "watch", "METRIC [if COND]", "stop when a metric changes", Run(breaks::watch)).examples(&["size", "size if step > 10"]).completes(Completes::Metrics).quota(Quota::Breakpoint).with(&[Prompts]),
    command(Breakpoints, Outside, "cursor", "", "pick a subterm to stop on, or to print", Run(|_, _| request(Request::Cursor))).with(&[NeedsScreen]),
    command(Breakpoints, Change, "delete", "[ID]", "delete one breakpoint, or all", Run(breaks::delete)),
    command(Breakpoints, Change, "disable", "[ID]", "switch one off, or all", Run(|d, id| breaks::switch(d, id, false))),
    command(Breakpoints, Change, "enable", "[ID]", "switch one on, or all", Run(|d, id| breaks::switch(d, id, true))),
    command(Breakpoints, View, "breakpoints", "", "list breakpoints and marks", Toggle(Panel::Breakpoints)).alias(&["marks"]),
    command(Breakpoints, View, "info", "breakpoints|locals|metrics", "that list, the variables, or the metrics", Run(source::info)).completes(Completes::Words(&["breakpoints", "locals", "metrics"])).with(&[Prompts]),

    command(Views, Outside, "print", "TERM", "the value of a variable, or of a term", Run(values::print)).with(&[Prompts, PrintsBriefly]),
    command(Views, View, "display", "TERM", "keep that on the screen", Run(values::display)).with(&[Prompts, ShowsDisplays]),
    command(Views, View, "undisplay", "[TERM]", "take one display away, or all", Run(values::undisplay)),
    command(Views, View, "calls", "[NAME]", "list the calls, nested, with their results", Run(values::calls)).completes(Completes::Definitions),
    command(Views, View, "backtrace", "", "the calls that this step is inside", Run(frames::backtrace)).alias(&["bt", "where"]),
    command(Views, View, "up", "[N]", "let print look in the caller's frame", Run(frames::up)),
    command(Views, View, "down", "[N]", "let print look in a newer call's frame", Run(frames::down)),
    command(Views, View, "frame", "[N]", "let print look in frame N", Run(frames::frame)),
    command(Views, Outside, "why", "[RULE]", "what keeps a rule from firing here", Run(why::why)).completes(Completes::Kinds),
    command(Views, Outside, "redexes", "", "list and mark every redex of a calculus", Run(redexes::list)).with(&[ListsRedexes]),
    command(Views, View, "history", "[KINDS]", "list transitions, of these kinds only", Run(views::history)).completes(Completes::Kinds),
    command(Views, View, "timeline", "[METRIC]", "plot the size, or a metric, over the run", Run(views::timeline)).completes(Completes::Metrics),
    command(Views, View, "costs", "", "counts by kind, and their bounds", Toggle(Panel::Costs)),
    command(Views, View, "readback", "", "the term that the state stands for", Toggle(Panel::ReadBack)).alias(&["read-back"]),
    command(Views, View, "list", "[LINE|NAME]", "the source, with the line in focus", Run(source::list)).alias(&["l"]).completes(Completes::Definitions),
    command(Views, View, "source", "", "the input and its translation", Run(source::source)).alias(&["translation"]),
    command(Views, View, "net", "", "the token on the proof net, as signatures", Toggle(Panel::Net)),
    command(Views, View, "semantics", "", "the λ-IAM's outcome and length at each depth", Toggle(Panel::Semantics)),
    command(Views, View, "type", "", "the term's IMELL type, or why it has none", Toggle(Panel::Type)),
    command(Views, View, "tree", "", "draw Code as a tree, or as text again", Run(views::tree)),
    command(Views, View, "unfold", "", "spell out defined names, or fold them", Run(views::unfold)).with(&[ChangesFolding]),
    command(Views, View, "lambda", "", "show panes as the λ-terms that they stand for", Run(views::lambda)),
    command(Views, Outside, "inspect", "[PANE [N]]", "unfold an entry as a tree", Run(views::inspect)).completes(Completes::Panes),
    command(Views, Change, "beside", "[NAME [principal]|reduct|off]", "a second machine, or the reduct's run", Invoke(views::beside)).alias(&["compare"]).completes(Completes::Machines).with(&[TakesReduct]),
    command(Views, View, "zoom", "[PANE|off]", "give one pane the whole screen", Run(views::zoom)).completes(Completes::Panes),
    command(Views, View, "close", "", "close the zoom, view or note on top", Run(views::close)).with(&[Closes]),
    command(Views, Outside, "state", "", "print the state as one line of JSON", Run(|_, _| request(Request::State))),

    command(Input, Change, "machine", "[NAME [OPTIONS]]", "run the term on another machine", Invoke(views::machine)).alias(&["m"]).completes(Completes::Machines).with(&[ChangesPanes]),
    command(Input, Change, "term", "[N]", "run another term of the file", Run(views::term)).with(&[TakesCount, ChoosesTerm]),
    command(Input, Change, "edit", "[TERM]", "edit the source, and keep breakpoints", Invoke(views::edit)).alias(&["e"]).quota(Quota::Source).with(&[TypesSource]),
    command(Input, Change, "input", "[beside|undo]", "make the read-back the input, or undo that", Run(input::input)).completes(Completes::Words(&["beside", "undo"])).with(&[ReplacesSource]),
    command(Input, Outside, "drafts", "[N]", "bring back an edit that was not saved", Run(views::drafts)).with(&[NeedsScreen]),
    command(Input, Outside, "open", "[FILE|SAMPLE]", "open a file, a sample or a lesson", Run(|_, name| request(Request::Open(name.to_owned())))).alias(&["o"]).completes(Completes::Outside(Names::FilesAndSamples)),
    command(Input, Outside, "reload", "", "read the file again", Run(|_, _| request(Request::Reload))).with(&[NeedsFiles, Reloads]),
    command(Input, Outside, "save", "[FILE] [--force]", "write the source to its file, or another", Run(|_, file| request(Request::Save(file.to_owned())))).completes(Completes::Outside(Names::Files)).with(&[NeedsFiles]),

    command(Teaching, View, "note", "[TEXT]", "show and record a note, or clear it", Run(views::note)).quota(Quota::Note).with(&[SetsNote]),
    command(Teaching, Outside, "record", "FILE [--force|--resume]|stop", "record the session from here on", Run(|_, file| request(Request::Record(file.to_owned())))).completes(Completes::Outside(Names::Files)).with(&[NeedsFiles, Resumes]),
    command(Teaching, Outside, "export", "FILE [A..B] [FLAGS]", "steps as .tex, .md, .txt, .cast; a net as .dot", Run(|_, words| request(Request::Export(words.to_owned())))).completes(Completes::Outside(Names::FilesAndExportFlags)).with(&[NeedsFiles]),
    command(Teaching, Outside, "quiz", "", "ask which transition fires next", Run(|_, _| request(Request::Quiz))).with(&[NeedsScreen]),
    command(Teaching, Outside, "class", "[ACTION]", "who is there; the answers, terms and code", Run(|_, words| request(Request::Class(words.to_owned())))).with(&[AllowedInPoll]),
    command(Teaching, Outside, "hand-in", "", "give the teacher this term", Run(|_, _| request(Request::HandIn))),
    command(Teaching, Outside, "page", "N", "to that page of the lesson", Run(|_, page| request(Request::Page(count(page)?)))).with(&[NeedsScreen, Prompts]),
    command(Teaching, Outside, "rejoin", "", "back to the recording or the lesson", Run(|_, _| request(Request::Rejoin))).with(&[NeedsScreen]),

    command(Screen, Outside, "pane", "next|prev", "make another pane the active one", Run(views::pane)).with(&[NeedsScreen, Repeats]),
    command(Screen, Outside, "scroll", "[page] up|down", "scroll the active pane", Run(views::scroll)).with(&[NeedsScreen, Repeats]),
    command(Screen, Outside, "search", "[TEXT]", "find TEXT in the active pane, or go on", Run(find::search)).with(&[NeedsScreen]),
    command(Screen, Outside, "theme", "[NAME|FILE]", "change the colours", Run(|_, name| request(Request::Theme(name.to_owned())))).alias(&["t"]).completes(Completes::Outside(Names::Themes)).with(&[NeedsScreen]),
    command(Screen, Outside, "symbols", "[on|off]", "the papers' symbols, or ASCII", Run(|_, word| request(Request::Symbols(word.to_owned())))).with(&[NeedsScreen, AllowedInPoll]),
    command(Screen, Outside, "prompt", "[TEXT]", "type a command; Tab completes it", Run(|_, text| request(Request::Prompt(text.to_owned())))).with(&[NeedsScreen]),
    command(Screen, Outside, "help", "[COMMAND|prelude]", "keys and rules; the names and operators", Run(source::help)).alias(&["?"]).completes(Completes::Commands).with(&[AllowedInPoll]),
    command(Screen, Outside, "quit", "", "leave", Run(|_, _| request(Request::Quit))).alias(&["q", "exit"]).with(&[AllowedInPoll]),
];

const fn command(
    section: Section,
    class: Class,
    name: &'static str,
    arguments: &'static str,
    doc: &'static str,
    handler: Handler,
) -> Command {
    Command {
        name,
        aliases: &[],
        arguments,
        doc,
        examples: &[],
        class,
        section,
        properties: &[],
        completes: Completes::Nothing,
        quota: Quota::Arguments,
        handler,
    }
}

impl Command {
    const fn alias(self, aliases: &'static [&'static str]) -> Command {
        Command { aliases, ..self }
    }

    const fn examples(self, examples: &'static [&'static str]) -> Command {
        Command { examples, ..self }
    }

    const fn with(self, properties: &'static [Property]) -> Command {
        Command { properties, ..self }
    }

    const fn quota(self, quota: Quota) -> Command {
        Command { quota, ..self }
    }

    const fn completes(self, completes: Completes) -> Command {
        Command { completes, ..self }
    }
}
