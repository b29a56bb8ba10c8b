//! The notation of operators, `if`, lists and `match`.

use super::Task::{self, Sign, Tight};
use crate::syntax::form::{Form, Forms};
use crate::syntax::{Grouping, Hole, NodeId, Operator, Shape, Term};
use crate::text::{Role, Symbol};

type Tasks = Vec<(Task, Role)>;

/// The roles of a form's parts. A focus on `(+) a` covers `a +`.
struct Roles {
    /// Of the sign, or of the first keyword.
    head: Role,
    /// Of what stands before each operand.
    before: Vec<Role>,
    operands: Vec<Role>,
}

impl Term {
    /// The tasks that print `form`, the first first.
    pub(super) fn form_tasks(&self, forms: &Forms<'_>, form: Form, outer: Role) -> Tasks {
        if forms.is_bracketed(&form) {
            return self.list_tasks(forms, form, outer);
        }
        let (Roles { head, before, operands }, mut out) = (self.roles(&form, outer), Vec::new());
        let operand = |i: usize, least: u8| (Tight(form.operands[i].term, least), operands[i]);
        let operator = form.head.operator;
        match operator {
            Operator::If | Operator::Match => {
                out.extend([
                    (Task::Symbol(operator.sign(), Symbol::Keyword), head),
                    (Sign(" "), before[0]),
                ]);
                out.push(operand(0, 0));
                if operator == Operator::If {
                    for (i, keyword) in [(1, "then"), (2, "else")] {
                        out.extend(spaced(keyword, Symbol::Keyword, before[i]));
                        out.push(operand(i, 0));
                    }
                } else {
                    out.extend(spaced("with", Symbol::Keyword, before[1]));
                    out.push((Task::Symbol("[]", Symbol::Operator), before[1]));
                    out.extend(spaced("->", Symbol::Operator, before[1]));
                    out.push(operand(1, 0));
                    out.extend(spaced("|", Symbol::Operator, before[2]));
                    self.arm_tasks(form.operands[2].term, before[2], &mut out);
                }
            }
            _ => {
                let least =
                    |side: Grouping| operator.precedence() + u8::from(operator.grouping() != side);
                out.extend([operand(0, least(Grouping::Left)), (Sign(" "), before[0])]);
                out.extend([
                    (Task::Symbol(operator.sign(), Symbol::Operator), head),
                    (Sign(" "), before[1]),
                ]);
                out.push(operand(1, least(Grouping::Right)));
            }
        }
        out
    }

    /// `λx.λy.u` as `x :: y -> u`.
    fn arm_tasks(&self, mut node: NodeId, mut role: Role, out: &mut Tasks) {
        for sign in ["::", "->"] {
            let (Shape::Abs(x, t) | Shape::Binder(x, t)) = self[node] else { break };
            role = self.lit(node, role);
            out.push((Task::Name(x), self.role(node).unwrap_or(role)));
            out.extend(spaced(sign, Symbol::Operator, role));
            node = t;
        }
        out.push((Task::Term(node), role));
    }

    fn list_tasks(&self, forms: &Forms<'_>, first: Form, mut role: Role) -> Tasks {
        let mut out = Vec::new();
        let mut end = first.at;
        for cell in std::iter::successors(Some(first), |cell| forms.at(cell.operands[1].term)) {
            let Roles { head, before, operands } = self.roles(&cell, role);
            out.push((Sign(if out.is_empty() { "[" } else { ", " }), head));
            out.push((Task::Term(cell.operands[0].term), operands[0]));
            (role, end) = (before[1], cell.operands[1].term);
        }
        if self[end] == Shape::Hole(Hole::Elided) {
            out.extend([(Sign(", "), role), (Task::Term(end), role)]);
        }
        out.push((Sign("]"), self.lit(end, role)));
        out
    }

    fn roles(&self, form: &Form, mut role: Role) -> Roles {
        let mut before = vec![role; form.operands.len()];
        for (own, operand) in before.iter_mut().zip(&form.operands).rev() {
            role = self.lit(operand.application, role);
            *own = role;
        }
        let operands = form.operands.iter().zip(&before);
        let operands = operands.map(|(operand, &role)| self.lit(operand.argument, role)).collect();
        let is_changed =
            self.native(form.at).is_some() && self.role(form.at) == Some(Role::Changed);
        let head = if is_changed { Role::Changed } else { self.lit(form.at, role) };
        Roles { head, before, operands }
    }

    /// The role of what lies inside `node`.
    fn lit(&self, node: NodeId, outer: Role) -> Role {
        self.role(node).filter(|_| self.is_lit(node)).unwrap_or(outer)
    }
}

fn spaced(text: &'static str, symbol: Symbol, role: Role) -> [(Task, Role); 3] {
    [(Sign(" "), role), (Task::Symbol(text, symbol), role), (Sign(" "), role)]
}
