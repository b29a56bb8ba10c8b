//! Printing a term in the papers' notation, with the fewest parentheses that read well.

use super::{Hole, NodeId, Shape, Term, VarId};
use crate::text::{Role, Text};
use std::fmt::{self, Write};

impl Term {
    pub(crate) fn text(&self) -> Text {
        let mut text = Text::default();
        self.print(usize::MAX, |piece, role| text.push(piece, role));
        text
    }

    /// The start of the term, cut to `width`. The rest is never spelled out.
    pub(crate) fn clipped(&self, width: usize) -> Text {
        let mut text = Text::default();
        // A column takes a few bytes, and more with combining marks.
        let is_whole = self.print(width.saturating_mul(16), |piece, role| text.push(piece, role));
        text.and(if is_whole { "" } else { "…" }, Role::Plain).clip(width, "…")
    }

    /// The constructor at `node` without its subterms, for a drawing of the tree.
    pub(crate) fn label(&self, node: NodeId) -> String {
        let name = |x: VarId| self.name(x);
        match self[node] {
            Shape::Var(x) => name(x).to_string(),
            Shape::Abs(x, _) => format!("λ{}", name(x)),
            Shape::App(..) => "@".to_owned(),
            Shape::Sub(_, x, _) => format!("[{}←]", name(x)),
            Shape::Bang(_) => "!".to_owned(),
            Shape::Cut(_, x, _) => format!("[→{}]", name(x)),
            Shape::Subtraction(m, _, x, _) => format!("[{}▷,{}]", name(m), name(x)),
            Shape::Dereliction(e, x, _) => format!("[{}?{}]", name(e), name(x)),
            Shape::Hole(hole) => hole.to_string(),
            Shape::Window(_) => "…".to_owned(),
        }
    }

    /// Returns whether all of it came within `bytes`.
    fn print(&self, mut bytes: usize, mut emit: impl FnMut(&str, Role)) -> bool {
        let mut tasks = vec![(Piece::Term(Term::ROOT), Role::Plain)];
        let mut buffer = String::new();
        while let Some((piece, role)) = tasks.pop().filter(|_| self.size() > 0) {
            let text = match piece {
                Piece::Symbol(symbol) => symbol,
                Piece::Closing(count) => {
                    if count > 1 {
                        tasks.push((Piece::Closing(count - 1), role));
                    }
                    ")"
                }
                Piece::Name(x) => match self.name(x).as_written() {
                    Some(text) => text,
                    None => written(&mut buffer, self.name(x)),
                },
                Piece::Hole(hole) => written(&mut buffer, hole),
                Piece::Function(t) | Piece::Atom(t) | Piece::Term(t) => {
                    let is_enclosed = matches!(
                        (piece, self[t]),
                        (Piece::Function(_) | Piece::Atom(_), Shape::Abs(..))
                            | (Piece::Atom(_), Shape::App(..))
                    );
                    match tasks.last_mut() {
                        _ if !is_enclosed => {}
                        Some((Piece::Closing(count), same)) if *same == role => *count += 1,
                        _ => tasks.push((Piece::Closing(1), role)),
                    }
                    self.split(t, role, &mut tasks);
                    if is_enclosed { "(" } else { continue }
                }
            };
            let Some(left) = bytes.checked_sub(text.len()) else {
                emit(&text[..text.floor_char_boundary(bytes)], role);
                return false;
            };
            emit(text, role);
            bytes = left;
        }
        true
    }

    /// Pushes the pieces of `node`, the last first.
    #[inline]
    fn split(&self, node: NodeId, outer: Role, out: &mut Vec<(Piece, Role)>) {
        use Piece::{Atom, Function, Name, Symbol as S, Term as T};
        let marked = self.role(node);
        let own = match (marked, self[node]) {
            (Some(Role::Defined), _) if outer != Role::Plain => outer,
            (Some(role), _) => role,
            (None, Shape::Hole(Hole::Elided) | Shape::Window(_)) if outer == Role::Plain => {
                Role::Faint
            }
            (None, Shape::Hole(_)) if outer == Role::Plain => Role::Hole,
            (None, _) => outer,
        };
        let pieces: &[Piece] = match self[node] {
            Shape::Var(x) => &[Name(x)],
            Shape::Abs(x, t) => &[S("λ"), Name(x), S("."), T(t)],
            Shape::App(t, u) => &[Function(t), S(" "), Atom(u)],
            Shape::Sub(t, x, u) => &[Atom(t), S("["), Name(x), S("←"), T(u), S("]")],
            Shape::Bang(t) => &[S("!"), T(t)],
            Shape::Cut(v, x, t) => &[S("["), T(v), S("→"), Name(x), S("]"), T(t)],
            Shape::Subtraction(m, v, x, t) => {
                &[S("["), Name(m), S("▷"), T(v), S(","), Name(x), S("]"), T(t)]
            }
            Shape::Dereliction(e, x, t) => &[S("["), Name(e), S("?"), Name(x), S("]"), T(t)],
            Shape::Hole(hole) => &[Piece::Hole(hole)],
            Shape::Window(t) => &[S("… "), T(t), S(" …")],
        };
        if marked.is_none() && own == outer {
            return pieces.iter().rev().for_each(|&piece| out.push((piece, outer)));
        }
        // A binder and a change are marked on the constructor; a focus covers its subterms too.
        let inner = if matches!(own, Role::Focus | Role::Cursor) { own } else { outer };
        // An unused cut or substitution is faint with its content, and its scope is not.
        let is_unused = marked == Some(Role::Faint);
        let scope = self[node].scope().map(|(_, t)| t);
        let role = |piece: Piece| match piece {
            T(t) if is_unused && Some(t) != scope => own,
            Function(_) | Atom(_) | T(_) => inner,
            _ => own,
        };
        out.extend(pieces.iter().rev().map(|&piece| (piece, role(piece))));
    }
}

fn written(buffer: &mut String, value: impl fmt::Display) -> &str {
    buffer.clear();
    // Writing to a string cannot fail.
    let _ = write!(buffer, "{value}");
    buffer
}

#[derive(Clone, Copy)]
enum Piece {
    Term(NodeId),
    /// A term to the left of an argument.
    Function(NodeId),
    /// A term that must read as one unit.
    Atom(NodeId),
    Symbol(&'static str),
    /// So many `)`. A numeral ends in millions.
    Closing(u32),
    Name(VarId),
    Hole(Hole),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.print(usize::MAX, |piece, _| result = result.and_then(|()| f.write_str(piece)));
        result
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Hole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Hole::Context => f.write_str("⟨·⟩"),
            Hole::Slice => f.write_str("·"),
            Hole::Unsettled => f.write_str("□"),
            Hole::Elided => f.write_str("…"),
            Hole::Named(n) => {
                write!(f, "□{}", char::from(b'a' + (n % 26) as u8))?;
                if n < 26 { Ok(()) } else { write!(f, "{}", n / 26) }
            }
        }
    }
}
