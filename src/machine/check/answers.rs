//! Holding an answer to its form, to the input's normal form, and to another answer.

use super::show;
use crate::calculus::{MAX_SIZE, beta};
use crate::machine::overdue::Reduction;
use crate::machine::{Machine, Spec};
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Hole, Parameter, Shape, Signature, Term, sharing};

/// What has been found of the answer of a user's machine.
#[derive(Clone, Copy, Default)]
pub(crate) struct AnswerChecks {
    /// It has the normal form of the input.
    pub has_normal_form: bool,
    /// With constructors, where steps went unchecked: the calculus gives it from the input.
    pub is_reached: bool,
    /// It has the form that `answers:` names.
    pub has_form: bool,
    /// It has a redex, and neither `answers:` nor `strategy:` says whether it may.
    pub has_unexplained_redex: bool,
    /// No `means:` fits the final state.
    pub is_missing: bool,
}

/// What makes two answers the same, once their explicit substitutions are unfolded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    NormalForm,
    /// Those outside every λ. What a declared constructor computes, only its file knows.
    Constructors,
}

impl Likeness {
    pub fn of(signature: &Signature) -> Likeness {
        match signature.has_integers || !signature.constructors.is_empty() {
            true => Likeness::Constructors,
            false => Likeness::NormalForm,
        }
    }

    /// `None` if a normal form is out of reach.
    pub fn holds(self, a: &Term, b: &Term, reach: u64) -> Option<bool> {
        if self == Likeness::Constructors {
            return Some(same_constructors(a, b));
        }
        let normal = |term: &Term| normal_form(term.clone(), reach, u64::MAX).0;
        Some(a == b || agree(&normal(a)?, &normal(b)?))
    }
}

/// Whether two λ-terms are the same, but for the holes of an approximant.
fn agree(a: &Term, b: &Term) -> bool {
    let (mut pending, mut partners) = (vec![(Term::ROOT, Term::ROOT)], vec![None; a.names().len()]);
    let is_bound = b.bound();
    while let Some((left, right)) = pending.pop() {
        match (a[left], b[right]) {
            (Shape::Hole(Hole::Unsettled), _) | (_, Shape::Hole(Hole::Unsettled)) => {}
            (Shape::App(t, u), Shape::App(r, s)) => pending.extend([(t, r), (u, s)]),
            (Shape::Abs(x, t), Shape::Abs(y, u)) => {
                partners[x.index()] = Some(y);
                pending.push((t, u));
            }
            (Shape::Var(x), Shape::Var(y)) => {
                let is_same_free = || !is_bound[y.index()] && a.name(x) == b.name(y);
                if !partners[x.index()].map_or_else(is_same_free, |partner| partner == y) {
                    return false;
                }
            }
            _ => return a == b,
        }
    }
    true
}

/// Whether two terms are the same but for what is under a binder or in a `_`.
pub(super) fn same_constructors(a: &Term, b: &Term) -> bool {
    let mut pending = vec![(Term::ROOT, Term::ROOT)];
    while let Some((left, right)) = pending.pop() {
        match (a[left], b[right]) {
            (Shape::Hole(Hole::Unsettled), _) | (_, Shape::Hole(Hole::Unsettled)) => {}
            (Shape::Abs(..), Shape::Abs(..)) => {}
            (Shape::Var(x), Shape::Var(y)) if a.name(x) == b.name(y) => {}
            (Shape::Integer(m), Shape::Integer(n)) if m == n => {}
            (Shape::Constant(c), Shape::Constant(d)) if c == d => {}
            (Shape::App(t, u), Shape::App(r, s)) => pending.extend([(t, r), (u, s)]),
            (Shape::Constructor(c, _), Shape::Constructor(d, _)) if c == d => {
                let both = a.arguments(left).into_iter().zip(b.arguments(right));
                let plain = both.zip(c.parameters());
                let plain = plain.filter(|(_, own)| **own == Parameter::Term { binders: 0 });
                pending.extend(plain.map(|((t, u), _)| (t.body, u.body)));
            }
            _ => return false,
        }
    }
    true
}

pub(crate) fn unfolded_answer(machine: &dyn Machine) -> Option<Term> {
    sharing::unfold(&machine.answer(MAX_SIZE)?, MAX_SIZE)
}

pub(super) fn check(
    spec: &Spec,
    machine: &dyn Machine,
    reach: u64,
) -> Result<AnswerChecks, String> {
    let Some(answer) = unfolded_answer(machine) else {
        return Ok(AnswerChecks { is_missing: machine.lacks_meaning(), ..AnswerChecks::default() });
    };
    let is_lambda = Likeness::of(&spec.signature) == Likeness::NormalForm;
    let has_normal_form = is_lambda && same_normal_form(machine, &answer, reach)?;
    if let Some(form) = spec.answers.filter(|form| !(form.fits)(&answer)) {
        let (answer, wanted) = (show(&answer), form.in_a_sentence);
        return Err(format!("the answer {answer} is not {wanted}, which `answers:` asks for"));
    }
    let has_unexplained_redex =
        is_lambda && spec.answers.is_none() && spec.strategy.is_none() && !beta::is_normal(&answer);
    if has_unexplained_redex && !answer.is_value(Term::ROOT) && is_closed(&answer) {
        let answer = show(&answer);
        return Err(format!(
            "the run ends on {answer}, a closed term on which every strategy goes on"
        ));
    }
    let has_form = spec.answers.is_some();
    Ok(AnswerChecks { has_normal_form, has_form, has_unexplained_redex, ..AnswerChecks::default() })
}

/// What a `_` holds is no part of the term.
pub(super) fn is_closed(term: &Term) -> bool {
    let is_bound = term.bound();
    term.subterms(Term::ROOT)
        .filter_map(|node| term[node].occurrence())
        .all(|x| is_bound[x.index()])
}

/// Whether the answer has the input's normal form. `Ok(false)` means that one was out of reach.
fn same_normal_form(machine: &dyn Machine, answer: &Term, reach: u64) -> Result<bool, String> {
    let input = without_substitutions(&machine.code().term);
    let (Some(wanted), steps) = normal_form(input, reach, u64::MAX) else { return Ok(false) };
    // A reduct of the input needs no more steps than it. The margin is for other answers.
    let most = 10 * steps + 100;
    let has = match normal_form(answer.clone(), 10 * reach, most) {
        (Some(found), _) if agree(&found, &wanted) => return Ok(true),
        (Some(_), 0) => "is normal".to_owned(),
        (Some(found), _) => format!("has the normal form {}", show(&found)),
        (None, steps) if steps == most => format!("reaches no normal form in {most} steps"),
        (None, _) => return Ok(false),
    };
    let (answer, wanted) = (show(answer), show(&wanted));
    Err(format!("the answer {answer} {has}, but the input's normal form is {wanted}"))
}

/// The normal form, if so many copied nodes and steps lead to it, and the steps that were taken.
fn normal_form(term: Term, nodes: u64, most: u64) -> (Option<Term>, u64) {
    let Reduction { ends, steps, .. } = Reduction::of(term, beta::leftmost_outermost, nodes, most);
    (ends.and_then(|mut ends| ends.pop()), steps)
}
