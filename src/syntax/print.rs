//! Printing a term in the papers' notation, with the fewest parentheses that read well.

mod forms;

use super::form::{Forms, Head};
use super::{Hole, Native, Node, NodeId, Operator, Shape, Term, VarId};
use crate::text::{Role, Sort, Symbol, Text};
use std::fmt::{self, Write};

/// How tightly a term holds together. The operators' precedences lie between the first two.
const ABSTRACTION: u8 = 0;
const APPLICATION: u8 = 7;
const ATOM: u8 = 8;

impl Term {
    /// The term as one part of a text, with its own parts marked.
    pub(crate) fn text(&self) -> Text {
        self.write(Task::Field(Term::ROOT), usize::MAX).0
    }

    /// As `text`, for an entry of a machine's list, whose `::` must not be taken for the term's.
    pub(crate) fn entry_text(&self) -> Text {
        let is_cons = |(_, head): &(NodeId, Head)| head.operator == Operator::Cons;
        let is_loose = || precedence(&Forms::of(self), self, Term::ROOT) < APPLICATION;
        let has_cons = self.heads.iter().any(is_cons)
            || self.has_declared() && self.ids().any(|t| self.native(t) == Some(Native::Cons));
        match has_cons && is_loose() {
            true => self.write(Task::Tight(Term::ROOT, APPLICATION), usize::MAX).0,
            false => self.text(),
        }
    }

    /// Whether it needs no parentheses as an argument.
    pub(crate) fn is_atom(&self) -> bool {
        precedence(&Forms::of(self), self, Term::ROOT) == ATOM
    }

    /// The term as a stretch of a larger part, which is named as a whole or not at all.
    pub(crate) fn inline_text(&self) -> Text {
        self.write(Task::Term(Term::ROOT), usize::MAX).0
    }

    /// The start of the term, cut to `width`. The rest is never spelled out.
    pub(crate) fn clipped(&self, width: usize) -> Text {
        // A column takes a few bytes, and more with combining marks.
        let (text, is_whole) = self.write(Task::Term(Term::ROOT), width.saturating_mul(16));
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
            Shape::Integer(n) => i64::from(n).to_string(),
            Shape::Constant(c) | Shape::Constructor(c, _) => {
                c.operator().map_or(c.word(), Operator::sign).to_owned()
            }
            Shape::Spine(..) => ",".to_owned(),
            Shape::Binder(x, _) => format!("{}.", name(x)),
            Shape::Hole(hole) => hole.to_string(),
            Shape::Window(_) => "…".to_owned(),
        }
    }

    /// At most `bytes` of the text, and whether that is all of it.
    fn write(&self, root: Task, bytes: usize) -> (Text, bool) {
        let (mut text, mut starts) = (Text::default(), Vec::new());
        let is_whole = self.print(root, bytes, |token| match token {
            Token::Word(word, role, symbol) => {
                let start = text.len();
                text.push(word, role);
                symbol.inspect(|&symbol| text.mark(start, Sort::Symbol(symbol)));
            }
            Token::Begin => starts.push(text.len()),
            Token::End(sort) => text.mark(starts.pop().expect("a part ends once"), sort),
        });
        (text, is_whole)
    }

    /// Returns whether all of it came within `bytes`.
    fn print(&self, root: Task, mut bytes: usize, mut emit: impl FnMut(Token<'_>)) -> bool {
        let mut tasks = vec![(root, Role::Plain)];
        let (mut buffer, forms) = (String::new(), Forms::of(self));
        while let Some((task, role)) = tasks.pop().filter(|_| self.size() > 0) {
            // A sign or a keyword looks like a defined name.
            let is_plain_symbol = matches!((task, role), (Task::Symbol(..), Role::Plain));
            let role = if is_plain_symbol { Role::Defined } else { role };
            let (word, symbol) = match task {
                Task::Sign(sign) => (sign, None),
                Task::Symbol(word, symbol) => (word, Some(symbol)),
                Task::Name(x) | Task::Defined(x) => {
                    let name = self.name(x);
                    let word = name.as_written().unwrap_or_else(|| written(&mut buffer, name));
                    let is_defined = matches!(task, Task::Defined(_));
                    (word, Some(if is_defined { Symbol::Defined } else { Symbol::Name }))
                }
                Task::Integer(n) => (written(&mut buffer, n), None),
                Task::Hole(hole) => (written(&mut buffer, hole), hole.symbol()),
                Task::OpenBinding => {
                    emit(Token::Begin);
                    ("[", None)
                }
                Task::CloseBinding => ("]", None),
                Task::CloseOperands(count) => {
                    if count > 1 {
                        tasks.push((Task::CloseOperands(count - 1), role));
                    }
                    emit(Token::End(Sort::Term));
                    (")", None)
                }
                Task::EndField => {
                    emit(Token::End(Sort::Term));
                    continue;
                }
                Task::Field(t) => {
                    emit(Token::Begin);
                    tasks.push((Task::EndField, role));
                    self.split(&forms, t, true, role, &mut tasks);
                    continue;
                }
                Task::Tight(t, _) | Task::Term(t) => {
                    let is_operand = matches!(task, Task::Tight(_, least) if precedence(&forms, self, t) < least);
                    match tasks.last_mut() {
                        _ if !is_operand => {}
                        Some((Task::CloseOperands(count), same)) if *same == role => *count += 1,
                        _ => tasks.push((Task::CloseOperands(1), role)),
                    }
                    self.split(&forms, t, false, role, &mut tasks);
                    if !is_operand {
                        continue;
                    }
                    emit(Token::Begin);
                    ("(", None)
                }
            };
            let Some(left) = bytes.checked_sub(word.len()) else {
                emit(Token::Word(&word[..word.floor_char_boundary(bytes)], role, symbol));
                return false;
            };
            emit(Token::Word(word, role, symbol));
            bytes = left;
            match task {
                Task::Tight(..) => emit(Token::Begin),
                Task::CloseOperands(_) => emit(Token::End(Sort::Operand)),
                Task::CloseBinding => emit(Token::End(Sort::Binding)),
                _ => {}
            }
        }
        true
    }

    /// Pushes the tasks that print `node`, the last first. This is the notation of each kind of term.
    #[inline]
    fn split(
        &self,
        forms: &Forms<'_>,
        node: NodeId,
        is_field: bool,
        outer: Role,
        out: &mut Vec<(Task, Role)>,
    ) {
        use Task::{CloseBinding as Close, Field, Name, OpenBinding as Open};
        use Task::{Sign as S, Term as T, Tight};
        if let Some(form) = forms.at(node) {
            return out.extend(self.form_tasks(forms, form, outer).into_iter().rev());
        }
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
        // The cuts at the start of a field are a list, and each of its tails is a part.
        let rest = |t: NodeId| if is_field && is_prefix(self[t]) { Field(t) } else { T(t) };
        let tasks: &[Task] = match self[node] {
            Shape::Var(x) if marked == Some(Role::Defined) => &[Task::Defined(x)],
            Shape::Var(x) => &[Name(x)],
            Shape::Abs(x, t) => &[S("λ"), Name(x), S("."), T(t)],
            Shape::App(t, u) => &[Tight(t, APPLICATION), S(" "), Tight(u, ATOM)],
            // In ASCII, `<--3` would start a comment.
            Shape::Sub(t, x, u) if is_negative(self[u]) => {
                &[Tight(t, ATOM), Open, Name(x), S("←"), Tight(u, ATOM), Close]
            }
            Shape::Sub(t, x, u) => &[Tight(t, ATOM), Open, Name(x), S("←"), Field(u), Close],
            Shape::Bang(t) => &[S("!"), T(t)],
            Shape::Cut(v, x, t) => &[Open, Field(v), S("→"), Name(x), Close, rest(t)],
            Shape::Subtraction(m, v, x, t) => {
                &[Open, Name(m), S("▷"), Field(v), S(","), Name(x), Close, rest(t)]
            }
            Shape::Dereliction(e, x, t) => &[Open, Name(e), S("?"), Name(x), Close, rest(t)],
            Shape::Integer(n) => &[Task::Integer(n.into())],
            Shape::Constant(c) if c == Native::Nil.symbol() => {
                &[Task::Symbol(Operator::Nil.sign(), Symbol::Operator)]
            }
            Shape::Constant(c) => &[Task::Symbol(c.word(), Symbol::Word)],
            Shape::Constructor(c, t) => {
                &[Task::Symbol(c.word(), Symbol::Word), S("("), T(t), S(")")]
            }
            Shape::Spine(t, u) => &[T(t), S(", "), T(u)],
            Shape::Binder(x, t) if matches!(self[t], Shape::Binder(..)) => &[Name(x), S(" "), T(t)],
            Shape::Binder(x, t) => &[Name(x), S("."), T(t)],
            Shape::Hole(hole) => &[Task::Hole(hole)],
            Shape::Window(t) => &[S("… "), T(t), S(" …")],
        };
        if marked.is_none() && own == outer {
            return tasks.iter().rev().for_each(|&task| out.push((task, outer)));
        }
        // A binder and a change are marked on the constructor; a focus covers its subterms too.
        let inner = if matches!(own, Role::Focus | Role::Cursor) { own } else { outer };
        // An unused cut or substitution is faint with its content, and its scope is not.
        let is_unused = marked == Some(Role::Faint);
        let scope = self[node].scope().map(|(_, t)| t);
        let role = |task: Task| match task {
            T(t) | Field(t) if is_unused && Some(t) != scope => own,
            Tight(..) | T(_) | Field(_) => inner,
            _ => own,
        };
        out.extend(tasks.iter().rev().map(|&task| (task, role(task))));
    }
}

fn written(buffer: &mut String, value: impl fmt::Display) -> &str {
    buffer.clear();
    // Writing to a string cannot fail.
    let _ = write!(buffer, "{value}");
    buffer
}

/// What is still to be printed.
#[derive(Clone, Copy)]
enum Task {
    Term(NodeId),
    /// A term that gets parentheses if its precedence is lower than this.
    Tight(NodeId, u8),
    /// A term that is a part of the text, such as the content of a binding.
    Field(NodeId),
    EndField,
    Sign(&'static str),
    Symbol(&'static str, Symbol),
    OpenBinding,
    CloseBinding,
    /// So many `)`. A numeral ends in millions.
    CloseOperands(u32),
    Name(VarId),
    Defined(VarId),
    Integer(i64),
    Hole(Hole),
}

/// What the printer gives out: the words, and where each part of the text begins and ends.
enum Token<'a> {
    Word(&'a str, Role, Option<Symbol>),
    Begin,
    End(Sort),
}

#[inline]
fn precedence(forms: &Forms<'_>, term: &Term, node: NodeId) -> u8 {
    match (forms.at(node), term[node]) {
        (Some(form), _) if forms.is_bracketed(&form) => ATOM,
        (Some(form), _) => form.head.operator.precedence(),
        (None, Shape::Abs(..)) => ABSTRACTION,
        (None, Shape::Spine(..) | Shape::Binder(..)) => ABSTRACTION,
        (None, shape) if is_negative(shape) => ABSTRACTION,
        (None, Shape::Integer(_) | Shape::Constant(_) | Shape::Constructor(..)) => ATOM,
        (None, Shape::App(..)) => APPLICATION,
        (None, Shape::Cut(..) | Shape::Subtraction(..) | Shape::Dereliction(..)) => ATOM,
        (None, Shape::Var(_) | Shape::Sub(..) | Shape::Bang(_)) => ATOM,
        (None, Shape::Hole(_) | Shape::Window(_)) => ATOM,
    }
}

fn is_negative(node: Node) -> bool {
    matches!(node, Shape::Integer(n) if i64::from(n) < 0)
}

/// One of ESC's bindings, before the term that is its scope.
fn is_prefix(node: Node) -> bool {
    matches!(node, Shape::Cut(..) | Shape::Subtraction(..) | Shape::Dereliction(..))
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.print(Task::Term(Term::ROOT), usize::MAX, |token| {
            if let Token::Word(word, ..) = token {
                result = result.and_then(|()| f.write_str(word));
            }
        });
        result
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Hole {
    fn symbol(self) -> Option<Symbol> {
        match self {
            Hole::Context | Hole::Square => Some(Symbol::Hole),
            Hole::Named(_) => Some(Symbol::NamedHole),
            Hole::Slice | Hole::Unsettled | Hole::Elided => None,
        }
    }
}

impl fmt::Display for Hole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Hole::Context => f.write_str("⟨·⟩"),
            Hole::Slice => f.write_str("·"),
            Hole::Unsettled | Hole::Square => f.write_str("□"),
            Hole::Elided => f.write_str("…"),
            Hole::Named(n) => {
                write!(f, "□{}", char::from(b'a' + (n % 26) as u8))?;
                if n < 26 { Ok(()) } else { write!(f, "{}", n / 26) }
            }
        }
    }
}
