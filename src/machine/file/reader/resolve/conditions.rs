//! A rule's conditions, in which one side of an equation may be a pattern.

use super::Resolver;
use crate::machine::file::reader::written::{Expr, ExprKind, Sign, WrittenCondition};
use crate::machine::file::table::*;

impl<'a> Resolver<'a> {
    pub(super) fn condition(&mut self, written: &'a WrittenCondition) -> Option<Condition> {
        let WrittenCondition { left, rest, span } = written;
        let Some((sign, right)) = rest else {
            return Some(Condition { test: self.fresh(left)?, is_negated: false, span: *span });
        };
        let is_equation = matches!(sign, Sign::Equal | Sign::NotEqual);
        let is_computed = self.is_computed(right);
        if is_equation && is_computed && self.is_swapped(left, right) {
            return None;
        }
        let left = self.value(left);
        let test = match sign {
            Sign::Equal | Sign::NotEqual if is_computed => {
                Test::Relates(left, Relation::Equal, self.value(right))
            }
            Sign::Equal => Test::Matches(left, self.pattern(right)),
            Sign::NotEqual => Test::Matches(left, self.excluded(right)),
            Sign::Order(order) => Test::Relates(left, Relation::Order(*order), self.value(right)),
            Sign::In | Sign::NotIn => match &right.kind {
                ExprKind::Word(word, of) if of.len() == 1 && (word == "fv" || word == "dom") => {
                    let relation = if word == "fv" { Relation::FreeIn } else { Relation::KeyOf };
                    Test::Relates(left, relation, self.value(&of[0]))
                }
                _ => {
                    self.flaw(right.span, "expected `fv(t)` or `dom(e)`");
                    return None;
                }
            },
        };
        Some(Condition {
            test,
            is_negated: matches!(sign, Sign::NotEqual | Sign::NotIn),
            span: *span,
        })
    }

    /// Whether an equation with a call or a look-up on its right also means to bind something. That
    /// is one error, so what it means to bind counts as bound from here on.
    fn is_swapped(&mut self, left: &'a Expr, right: &'a Expr) -> bool {
        let (left_is_pattern, mut first) = (!self.is_computed(left), None);
        for part in left.walk().filter(|_| left_is_pattern).chain(right.walk()) {
            match &part.kind {
                ExprKind::Meta(name) if !self.is_bound(name) => _ = self.bind(name),
                ExprKind::Any => {}
                _ => continue,
            }
            first.get_or_insert(part.span);
        }
        let advice = "a condition is `VALUE = PATTERN`, and a pattern has no call or look-up; swap its sides";
        first.inspect(|&at| self.flaw(at, advice)).is_some()
    }

    /// The pattern after `≠`, which binds nothing for the rest of the rule.
    fn excluded(&mut self, expr: &'a Expr) -> Pattern {
        // A new metavariable alone would match everything.
        if let ExprKind::Meta(name) = &expr.kind
            && self.matches_anything(name)
        {
            self.require_bound(name, expr.span);
        }
        let before = self.bound.len();
        let pattern = self.pattern(expr);
        self.bound.truncate(before);
        pattern
    }

    fn fresh(&mut self, expr: &'a Expr) -> Option<Test> {
        match &expr.kind {
            ExprKind::Meta(name) if !self.is_bound(name) && self.grammar_of(name).is_some() => {
                self.flaw(expr.span, "`fresh` makes a variable; take a letter that has no grammar");
                Some(Test::Fresh(self.bind(name)))
            }
            ExprKind::Meta(name) if !self.is_bound(name) => Some(Test::Fresh(self.bind(name))),
            _ => {
                self.flaw(expr.span, "`fresh` takes a metavariable that is not bound yet");
                None
            }
        }
    }

    /// Whether a side of an equation is a value and no pattern. `E⟨t⟩`, `a ++ b` and `t[x←u]` can be
    /// either, and are values if there is nothing in them to bind.
    fn is_computed(&self, side: &Expr) -> bool {
        let binds = side.walk().any(|part| match &part.kind {
            ExprKind::Meta(name) => !self.is_bound(name),
            kind => matches!(kind, ExprKind::Any),
        });
        side.walk().any(|part| match &part.kind {
            ExprKind::Word(word, _) => self.callee(word).is_some(),
            ExprKind::Applied(parts) => self.chosen(&parts[0]).is_none(),
            ExprKind::Compute(Operation::Fill | Operation::Join, _) => !binds,
            ExprKind::Compute(Operation::Update, _) => {
                !binds || !self.table.header.signature.has_substitutions
            }
            kind => matches!(kind, ExprKind::Compute(..)),
        })
    }
}
