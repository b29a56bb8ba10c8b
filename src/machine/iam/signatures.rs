//! The token as §11 has it on proof nets: two stacks of exponential signatures.

use super::Rule;
use super::state::{Iam, Mark};
use crate::syntax::{NodeId, Shape, VarId, declared_shape, drawn_shape, esc_shape};
use crate::text::{Role, Text, grouped};

/// How far back the last jump is looked for, and how many of its links are listed.
const MAX_UNDONE: usize = 10_000;
const MAX_LISTED: usize = 40;
/// The nodes that one view may pass between binders and their occurrences.
const MAX_EFFORT: usize = 100_000;

/// A link between a binder and an occurrence of its variable.
#[derive(Clone, Copy)]
enum Crossing {
    /// With the entry of the boxes stack that it takes.
    Door(Mark),
    Contraction(&'static str),
    Dereliction,
    /// The rest is out of reach.
    Elided,
}

struct Writer<'a> {
    iam: &'a Iam,
    /// The cells after which a text is cut short.
    room: usize,
    effort: usize,
}

impl Iam {
    /// The boxes stack and the balancing stack, each of about `room` cells at most.
    pub(super) fn stacks(&self, room: usize) -> [Text; 2] {
        let mut writer = Writer { iam: self, room, effort: 0 };
        let spare = (0..self.spare()).map(|_| Mark::DOT);
        [
            writer.stack(self.logs.walk(self.token.log).map(|(_, l)| l)),
            writer.stack(self.tape.iter().rev().chain(spare)),
        ]
    }

    pub(super) fn net_lines(&self, room: usize) -> Vec<Text> {
        let [boxes, balancing] = self.stacks(room);
        let mut lines = vec![
            Text::new("boxes      ", Role::Label).then(boxes),
            Text::new("balancing  ", Role::Label).then(balancing),
        ];
        lines.extend(self.last_jump(room).unwrap_or_else(|| {
            let none = match self.clock > MAX_UNDONE as u64 {
                true => format!("No var or bt2 in the last {} steps.", grouped(MAX_UNDONE)),
                false => "No var or bt2 yet.".to_owned(),
            };
            vec![Text::new(none, Role::Faint)]
        }));
        lines
    }

    /// The last transition between an occurrence and its binder, a link a line.
    fn last_jump(&self, room: usize) -> Option<Vec<Text>> {
        let mut past = self.clone();
        past.stop_collecting();
        let mut undone =
            std::iter::from_fn(|| Some((past.token, past.undo()?, past.token))).take(MAX_UNDONE);
        let (name, is_outwards, token) = undone.find_map(|(after, rule, before)| match rule {
            Rule::Var => Some(("var", true, before)),
            Rule::Var2 => Some(("var2", true, before)),
            Rule::Bt2 => Some(("bt2", false, after)),
            Rule::Var3 => Some(("var3", false, after)),
            _ => None,
        })?;
        let l = Mark::position(token.at, token.log);
        let (x, step) = (past.who(l), grouped(past.clock + 1));
        let way = match is_outwards {
            true => format!("from {x} to its binder"),
            false => format!("from its binder back to {x}"),
        };
        let mut writer = Writer { iam: &past, room: room / 4, effort: 0 };
        let path = writer.path(l);
        let mut order: Vec<usize> = (0..path.len().min(MAX_LISTED)).collect();
        if is_outwards {
            order.reverse();
        }
        let mut lines = vec![Text::new(format!("{name} at step {step}, {way}:"), Role::Note)];
        lines.extend(order.into_iter().map(|index| writer.line(&path[index..], is_outwards)));
        if path.len() > MAX_LISTED {
            lines.insert(if is_outwards { 1 } else { lines.len() }, Text::new("…", Role::Faint));
        }
        Some(lines)
    }

    /// Whether `x` occurs in the subterm at `node`.
    fn uses(&self, node: NodeId, x: VarId) -> bool {
        let all = self.occurrences.get_or_init(|| {
            let of = |at: NodeId| Some((self.code[at].occurrence()?.index() as u32, at.0));
            let mut all: Vec<(u32, u32)> = self.code.term.ids().filter_map(of).collect();
            all.sort_unstable();
            all
        });
        let x = x.index() as u32;
        let first = all.get(all.partition_point(|&known| known < (x, node.0)));
        first.is_some_and(|&(y, at)| y == x && self.code.contains(node, NodeId(at)))
    }
}

impl Writer<'_> {
    /// From the binder of `l` in to its occurrence, which is the order that a signature is read in.
    fn path(&mut self, l: Mark) -> Vec<Crossing> {
        let (iam, code, mut path) = (self.iam, &self.iam.code, Vec::new());
        let ends = l.occurrence().and_then(|at| {
            let x = code[at].occurrence()?;
            Some((at, x, code[code.binder(x)?].scope()?.1))
        });
        let Some((at, x, mut node)) = ends else { return path };
        while node != at && self.effort < MAX_EFFORT {
            self.effort += 1;
            node = match code[node] {
                Shape::App(t, u) | Shape::Sub(t, _, u) if code.contains(t, at) => {
                    path.extend(iam.uses(u, x).then_some(Crossing::Contraction("l")));
                    t
                }
                Shape::App(t, u) | Shape::Sub(t, _, u) => {
                    path.extend(iam.uses(t, x).then_some(Crossing::Contraction("r")));
                    let level = |node: NodeId| iam.sites[node.index()].level;
                    let log = iam.logs.tail(l.log, level(at), level(u));
                    path.push(Crossing::Door(iam.logs.split(log).0));
                    u
                }
                Shape::Abs(_, t) => t,
                Shape::Var(_) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                    unreachable!("the occurrence is under its binder, in a λ-term")
                }
            };
        }
        path.push(if node == at { Crossing::Dereliction } else { Crossing::Elided });
        path
    }

    fn stack(&mut self, marks: impl Iterator<Item = Mark>) -> Text {
        let mut out = Text::default();
        for mark in marks {
            out.push(if out.is_empty() { "" } else { "·" }, Role::Plain);
            if out.cells().len() > self.room {
                return out.and("…", Role::Faint);
            }
            self.mark(mark, 0, &mut out);
        }
        if out.is_empty() { Text::plain("ε") } else { out }
    }

    fn mark(&mut self, mark: Mark, nesting: usize, out: &mut Text) {
        match mark.opens() {
            _ if mark.is_dot() => out.push("p", Role::Plain),
            Some(node) => out.push(&format!("probe{node}"), Role::Plain),
            None if nesting >= Iam::MAX_NESTING => out.push("…", Role::Faint),
            None => {
                let path = self.path(mark);
                self.signature(&path, nesting, out);
            }
        }
    }

    fn signature(&mut self, path: &[Crossing], nesting: usize, out: &mut Text) {
        let mut open = 0;
        for &crossing in path {
            match if out.cells().len() > self.room { Crossing::Elided } else { crossing } {
                Crossing::Contraction(side) => out.push(&format!("⟨{side},"), Role::Plain),
                Crossing::Door(l) => {
                    out.push("⟨", Role::Plain);
                    self.mark(l, nesting + 1, out);
                    out.push(",", Role::Plain);
                }
                Crossing::Dereliction => {
                    out.push("□", Role::Plain);
                    break;
                }
                Crossing::Elided => {
                    out.push("…", Role::Faint);
                    break;
                }
            }
            open += 1;
        }
        out.push(&"⟩".repeat(open), Role::Plain);
    }

    /// What the first link of `path` does to the top of the balancing stack.
    fn line(&mut self, path: &[Crossing], is_outwards: bool) -> Text {
        let named = |name: &str| Text::new(format!("  {name:<13}"), Role::Label);
        let name = match path[0] {
            Crossing::Door(_) => "door",
            Crossing::Contraction(_) => "contraction",
            Crossing::Dereliction => {
                let does = if is_outwards { "pushes □" } else { "pops □" };
                return named("dereliction").and(does, Role::Plain);
            }
            Crossing::Elided => return Text::new("…", Role::Faint),
        };
        let [outer, inner] = [path, &path[1..]].map(|path: &[Crossing]| {
            let mut text = Text::default();
            self.signature(path, 0, &mut text);
            text
        });
        let (before, after) = if is_outwards { (inner, outer) } else { (outer, inner) };
        named(name).then(before).and(" → ", Role::Faint).then(after)
    }
}
