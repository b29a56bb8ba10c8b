//! The forms that a machine may promise of its answers.

use super::beta;
use crate::syntax::Term;

#[derive(Clone, Copy)]
pub(crate) struct AnswerForm {
    pub in_a_file: &'static str,
    pub in_a_sentence: &'static str,
    /// Whether a λ-term with no explicit substitution has the form.
    pub fits: fn(&Term) -> bool,
}

#[rustfmt::skip]
pub(crate) const ANSWER_FORMS: [AnswerForm; 4] = [
    AnswerForm { in_a_file: "normal", in_a_sentence: "a normal form", fits: beta::is_normal },
    AnswerForm { in_a_file: "head", in_a_sentence: "a head normal form", fits: |term| beta::head(term).is_none() },
    AnswerForm { in_a_file: "weak-head", in_a_sentence: "a weak head normal form", fits: |term| beta::weak_head(term).is_none() },
    AnswerForm { in_a_file: "value", in_a_sentence: "a value", fits: |term| term.is_value(Term::ROOT) },
];
