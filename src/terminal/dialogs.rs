//! What the keys do in a dialog.

use super::keys::Key;
use crate::debugger::commands::Question;
use crate::debugger::{Choice, Debugger, Dialog, Inspector, Menu, Pager, Quiz, QuizAnswer};
use crate::screen::dialogs::{breakpoint_at, place, set_kinds};
use crate::screen::help::hints;
use crate::syntax::{Input, NodeId, Term};
use crate::text::Text;
use crossterm::event::KeyCode;

pub(super) enum Verdict {
    Stay,
    /// The key is for the keymap.
    Pass,
    /// Close, and run these commands.
    Close(Vec<String>),
    /// Run this command, and stay open.
    Run(String),
    /// Stay open, under a prompt that holds this.
    Type(String),
    /// Stay open, and say why.
    Refuse(String),
}

const CLOSE: Verdict = Verdict::Close(Vec::new());
/// After this many, an inspector starts afresh, so that drawing it stays quick.
const MAX_TOGGLES: usize = 500;

/// `page_lines` is how far a pager's page goes.
pub(super) fn key(
    dialog: &mut Dialog,
    key: Key,
    debugger: &mut Debugger,
    page_lines: usize,
) -> Verdict {
    match key.char().filter(|_| dialog.lists_redexes()) {
        Some(digit @ '0'..='9') => return Verdict::Type(format!("reduce {digit}")),
        Some(':') => return Verdict::Type(String::new()),
        _ => {}
    }
    match dialog {
        Dialog::Menu(own) => menu(own, key, debugger),
        Dialog::Inspector(own) => inspector(own, key, debugger),
        Dialog::Pager(own) => pager(own, key, page_lines),
        Dialog::Quiz(own) => quiz(own, key, debugger),
        Dialog::Cursor(node) => cursor(node, key, debugger),
    }
}

#[rustfmt::skip]
pub(super) fn key_hints(dialog: &Dialog, has_ended: bool) -> Vec<Text> {
    hints(match dialog {
        Dialog::Menu(Menu { of: Choice::Asking(Question::Kinds), .. }) => &[("↑↓", "move"), ("Space", "tick"), ("Enter", "set"), ("Esc", "cancel")],
        Dialog::Menu(Menu { of: Choice::Gallery, .. }) => &[("↑↓", "move"), ("Enter", "open"), ("Esc", "to the debugger"), ("?", "help"), ("q", "quit")],
        Dialog::Menu(_) if dialog.lists_redexes() => &[("↑↓", "move"), ("Enter", "reduce"), ("1-9", "by number"), (":", "command"), ("Esc", "cancel")],
        Dialog::Pager(_) if dialog.lists_redexes() => &[("↑↓", "scroll"), ("1-9", "reduce by number"), (":", "command"), ("Esc", "close")],
        Dialog::Menu(_) => &[("↑↓", "move"), ("Enter", "choose"), ("Esc", "cancel")],
        Dialog::Inspector(_) => &[("↑↓", "move"), ("→", "unfold"), ("←", "fold"), ("Enter", "go to the step that made it"), ("Esc", "close")],
        Dialog::Pager(_) => &[("↑↓", "scroll"), ("Space", "next page"), ("Esc", "close")],
        Dialog::Quiz(Quiz { answer: QuizAnswer::Transition, .. }) if has_ended => &[("Esc", "leave the question")],
        Dialog::Quiz(Quiz { is_answered: true, answer: QuizAnswer::Transition, .. }) => &[("Enter", "take the step"), ("Esc", "leave the question")],
        Dialog::Quiz(Quiz { is_answered: true, .. }) => &[("Enter", "go on")],
        Dialog::Quiz(Quiz { poll: Some(_), .. }) => &[("Enter", "show everyone the answer"), ("t", "tally"), (":", "class"), ("Esc", "leave the question")],
        Dialog::Quiz(Quiz { answer: QuizAnswer::Term(_), .. }) => &[("\\", "λ"), ("Enter", "answer"), ("Esc", "leave the question")],
        Dialog::Quiz(_) => &[("←→", "choose"), ("Enter", "answer"), ("Esc", "leave the question")],
        Dialog::Cursor(_) => &[("←→", "along"), ("↑↓", "out, in"), ("b", "set or clear a breakpoint"), ("Enter", "print a variable"), ("Esc", "close")],
    })
}

/// A cursor on the focus.
pub(super) fn new_cursor(debugger: &Debugger) -> Dialog {
    Dialog::Cursor(in_source(debugger.input(), debugger.machine().focus().unwrap_or(Term::ROOT)).0)
}

fn menu(menu: &mut Menu, key: Key, debugger: &Debugger) -> Verdict {
    let mut items = menu.items(debugger);
    let names = items.iter().map(|item| item.name.as_str());
    if let Some(to) =
        moved(key, menu.selected, items.len(), 10).or_else(|| jump(key, menu.selected, names))
    {
        menu.selected = to;
        return Verdict::Stay;
    }
    let Some(item) = items.get_mut(menu.selected) else { return CLOSE };
    match (key.code, item.ticked) {
        (KeyCode::Char(' '), Some(_)) => {
            let toggled = menu.toggled.get_or_insert_default();
            match toggled.iter().position(|&index| index == menu.selected) {
                Some(known) => _ = toggled.remove(known),
                None => toggled.push(menu.selected),
            }
        }
        (KeyCode::Enter, Some(ticked)) => {
            item.ticked = Some(ticked ^ menu.toggled.is_none());
            return Verdict::Close(set_kinds(debugger, &items));
        }
        (KeyCode::Enter | KeyCode::Char(' '), None) => {
            return Verdict::Close(vec![item.command.clone()]);
        }
        (KeyCode::Char('q' | '?'), _) if menu.of == Choice::Gallery => return Verdict::Pass,
        (KeyCode::Char(':'), _) => return Verdict::Close(vec!["prompt".to_owned()]),
        (KeyCode::Esc | KeyCode::Char('q'), _) => return CLOSE,
        _ => {}
    }
    Verdict::Stay
}

fn inspector(own: &mut Inspector, key: Key, debugger: &mut Debugger) -> Verdict {
    let Some(tree) = own.unfold(debugger) else { return CLOSE };
    own.selected = moved(key, own.selected, tree.rows.len(), 8).unwrap_or(own.selected);
    let Some(row) = tree.rows.get(own.selected) else { return CLOSE };
    match (key.code, row.open) {
        (KeyCode::Right, Some(false)) | (KeyCode::Left, Some(true)) | (KeyCode::Char(' '), _) => {
            own.toggled.push(own.selected);
            if own.toggled.len() > MAX_TOGGLES {
                (own.toggled, own.selected) = (Vec::new(), 0);
            }
        }
        (KeyCode::Left, _) => {
            let mut before = tree.rows[..own.selected].iter();
            own.selected =
                before.rposition(|other| other.numbers.len() < row.numbers.len()).unwrap_or(0);
        }
        (KeyCode::Enter | KeyCode::Char('g'), _) => {
            return Verdict::Close(vec![format!("origin {}", tree.address(row, &debugger.spec()))]);
        }
        (KeyCode::Esc | KeyCode::Char('q'), _) => return CLOSE,
        _ => {}
    }
    Verdict::Stay
}

fn pager(pager: &mut Pager, key: Key, page_lines: usize) -> Verdict {
    let key = if key.char() == Some(' ') { KeyCode::PageDown.into() } else { key };
    pager.first = moved(key, pager.first, u32::MAX as usize, page_lines).unwrap_or(pager.first);
    if key.char() == Some(':') {
        return Verdict::Close(vec!["prompt".to_owned()]);
    }
    let closes = matches!(key.code, KeyCode::Esc | KeyCode::Enter | KeyCode::Char('q' | '?'));
    if closes { CLOSE } else { Verdict::Stay }
}

fn quiz(quiz: &mut Quiz, key: Key, debugger: &mut Debugger) -> Verdict {
    let is_choosing = !quiz.is_answered && quiz.poll.is_none();
    match key.code {
        KeyCode::Esc => return CLOSE,
        _ if is_choosing && fill_in(quiz, key, debugger) => {}
        KeyCode::Char('q' | '?') => return Verdict::Pass,
        KeyCode::Enter | KeyCode::Char(' ') => return confirm(quiz, debugger),
        KeyCode::Char(_) => {
            return Verdict::Refuse(
                "Other keys wait while a question is open; Esc leaves it.".into(),
            );
        }
        _ => {}
    }
    Verdict::Stay
}

/// Gives the answer, or shows it to the class, or goes on from it.
fn confirm(quiz: &mut Quiz, debugger: &mut Debugger) -> Verdict {
    match (quiz.is_answered, &quiz.answer) {
        _ if quiz.solution(&debugger.moment()).is_none() => return CLOSE,
        (true, QuizAnswer::Transition) if quiz.question.is_none() => {
            (quiz.is_answered, quiz.poll) = (false, None);
            return Verdict::Run("step".to_owned());
        }
        (true, QuizAnswer::Transition) => return Verdict::Close(vec!["step".to_owned()]),
        (true, _) => return CLOSE,
        (false, _) if quiz.poll.is_some() => {}
        (false, _) => match quiz.given(debugger) {
            Ok(given) => {
                (quiz.right, quiz.asked) =
                    (quiz.right + u64::from(quiz.is_right(&given, debugger)), quiz.asked + 1)
            }
            Err(why) => return Verdict::Refuse(why),
        },
    }
    quiz.is_answered = true;
    Verdict::Stay
}

/// Whether the key selects a choice, or types.
pub(super) fn fill_in(quiz: &mut Quiz, key: Key, debugger: &mut Debugger) -> bool {
    if quiz.is_typed() {
        match (key.code, key.char()) {
            (KeyCode::Backspace, _) => _ = quiz.typed.pop(),
            _ if key == Key::ctrl('u') => quiz.typed.clear(),
            (_, Some(_)) if quiz.typed.chars().count() >= Quiz::MAX_TYPED => {}
            (_, Some(c)) => quiz.typed.push(c),
            _ => return false,
        }
        return true;
    }
    let moment = debugger.moment();
    let len = quiz.choices(&moment).len().max(1);
    let to = match (key.code, &quiz.answer) {
        (KeyCode::Right | KeyCode::Down | KeyCode::Tab, _) => Some((quiz.selected + 1) % len),
        (KeyCode::Left | KeyCode::Up | KeyCode::BackTab, _) => {
            Some((quiz.selected + len - 1) % len)
        }
        (KeyCode::Char('q' | '?'), _) => None,
        (_, QuizAnswer::Transition) => {
            jump(key, quiz.selected, quiz.candidates(&moment).iter().map(|own| &*own.1.name))
        }
        _ => {
            key.char().and_then(|c| (c.to_digit(10)? as usize).checked_sub(1)).filter(|&n| n < len)
        }
    };
    to.map(|to| quiz.selected = to).is_some()
}

fn cursor(node: &mut u32, key: Key, debugger: &Debugger) -> Verdict {
    let input = debugger.input();
    let within = |node: u32| Some(NodeId(node)).filter(|node| node.index() < input.term().size());
    let (code, here) = (&input.code, within(*node).unwrap_or(Term::ROOT));
    let to = match key.code {
        KeyCode::Right | KeyCode::Tab => {
            let skip = |&node: &NodeId| within(node.0 + code.facts(node).size);
            std::iter::successors(within(here.0 + 1), skip)
                .find(|&node| input.span_of(node).is_some())
        }
        KeyCode::Left | KeyCode::BackTab => here.0.checked_sub(1).map(NodeId),
        KeyCode::Up => code.parent(here),
        KeyCode::Down => code[here].children().next_back(),
        KeyCode::Home => Some(Term::ROOT),
        KeyCode::Enter if code[here].occurrence().is_some() => {
            return Verdict::Run(format!("print {}", input.locate(place(here, debugger))));
        }
        KeyCode::Char('r') => return Verdict::Close(vec![debugger.reduce_copy_of(here)]),
        KeyCode::Enter | KeyCode::Char('B' | 'b' | ' ') => {
            let span = place(here, debugger);
            let set = || format!("break at {}", input.locate(span));
            return Verdict::Close(vec![
                breakpoint_at(span, debugger).map_or_else(set, |id| format!("delete {id}")),
            ]);
        }
        KeyCode::Esc | KeyCode::Char('q') => return CLOSE,
        _ => None,
    };
    *node = in_source(input, to.unwrap_or(here)).0;
    Verdict::Stay
}

/// `node`, or the nearest subterm around it that stands in the source.
fn in_source(input: &Input, node: NodeId) -> NodeId {
    let mut outwards = std::iter::successors(Some(node), |&node| input.code.parent(node));
    outwards.find(|&node| input.span_of(node).is_some()).unwrap_or(Term::ROOT)
}

/// Where a key takes a selection among `len` rows, if it is a key that moves one.
fn moved(key: Key, at: usize, len: usize, page: usize) -> Option<usize> {
    let to = match key.code {
        KeyCode::Up | KeyCode::BackTab => at.saturating_sub(1),
        KeyCode::Down | KeyCode::Tab => at + 1,
        KeyCode::PageUp => at.saturating_sub(page),
        KeyCode::PageDown => at + page,
        KeyCode::Home => 0,
        KeyCode::End => len,
        _ => return None,
    };
    Some(to.min(len.saturating_sub(1)))
}

/// The next name after number `at` that starts with the typed letter.
fn jump<'a>(key: Key, at: usize, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let (letter, numbered) = (key.char()?, names.enumerate());
    numbered
        .clone()
        .skip(at + 1)
        .chain(numbered)
        .find(|(_, name)| name.starts_with(letter))
        .map(|found| found.0)
}
