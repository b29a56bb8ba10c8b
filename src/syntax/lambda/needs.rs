//! What each form needs of a machine to be native, and refusing a term that mixes the two kinds.
//!
//! A form whose constructor is not declared is a λ-term. That is right until it meets the machine's
//! own data: Church's `*` cannot multiply integers, nor a native `if` test Church's `false`.

use super::document::{Document, Meaning};
use crate::syntax::error::Fault;
use crate::syntax::family::nodes_under;
use crate::syntax::{Native, NodeId, Operator, Shape, Signature, Span};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

/// An alternative of `syntax:`.
#[derive(Clone, Copy)]
pub(in crate::syntax) enum Need {
    Integers,
    Constructor(Native),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Data {
    Numbers,
    Booleans,
    Lists,
}

pub(super) const BOOLEANS: [Native; 3] = [Native::If, Native::True, Native::False];

/// What the machine lacks for this operator.
pub(super) fn of_operator(operator: Operator, signature: &Signature) -> Vec<Need> {
    use Operator::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
    let comparison = if matches!(operator, Eq | Ne) { Native::Eq } else { Native::Lt };
    let natives: Vec<Native> = match operator {
        Eq | Ne | Lt | Le | Gt | Ge if !signature.has(comparison) => {
            vec![comparison, Native::True, Native::False]
        }
        Ne | Le | Ge | And | Or => BOOLEANS.into(),
        _ => Native::of(operator).into_iter().collect(),
    };
    missing(&natives, signature)
}

/// What the machine lacks for this word of the prelude.
pub(super) fn of_word(word: &str, signature: &Signature) -> Vec<Need> {
    use Native::{Add, Eq, False, If, Mul, Sub, True};
    let natives: &[Native] = match word {
        "true" => &[True],
        "false" => &[False],
        "if" => &[If],
        "not" | "and" | "or" => &BOOLEANS,
        "add" | "succ" => &[Add],
        "sub" | "pred" => &[Sub],
        "mul" => &[Mul],
        "iszero" if signature.has_integers => &[Eq],
        "iszero" => &[True, False],
        "pow" if signature.has(True) => &[Eq, Mul, Sub, If],
        "pow" => &[Eq, Mul, Sub],
        "leq" => return of_operator(Operator::Le, signature),
        _ => &[],
    };
    let has_literal = matches!(word, "succ" | "pred" | "iszero" | "pow");
    let integers = (has_literal && !signature.has_integers).then_some(Need::Integers);
    integers.into_iter().chain(missing(natives, signature)).collect()
}

fn missing(natives: &[Native], signature: &Signature) -> Vec<Need> {
    natives.iter().copied().filter(|&own| !signature.has(own)).map(Need::Constructor).collect()
}

impl Signature {
    /// If it has none, its `eq` and `lt` are taken to give Church's.
    pub fn has_any_boolean(&self) -> bool {
        BOOLEANS.into_iter().any(|own| self.has(own))
    }
}

impl Need {
    fn data(self) -> Option<Data> {
        use Native::*;
        match self {
            Need::Integers | Need::Constructor(Add | Sub | Mul | Div | Mod | Eq | Lt) => {
                Some(Data::Numbers)
            }
            Need::Constructor(If | True | False) => Some(Data::Booleans),
            Need::Constructor(Case | Cons | Nil) => Some(Data::Lists),
            Need::Constructor(Fix) => None,
        }
    }

    fn spelled(self) -> String {
        match self {
            Need::Integers => "`int`".to_owned(),
            Need::Constructor(native) => format!("`{}`", native.symbol()),
        }
    }
}

impl Document {
    /// Fails if the term at `place` has both the machine's own data and a λ-term for such data.
    pub(in crate::syntax) fn refuse_mixture(
        &self,
        place: usize,
        signature: &Signature,
    ) -> Result<(), Fault> {
        if signature.constructors.is_empty() && !signature.has_integers {
            return Ok(());
        }
        let needed = self.needed(vec![place]);
        let native = std::cell::LazyCell::new(|| self.native_data(&needed, signature));
        let own = needed.iter().map(|&place| &self.definitions[place]);
        for definition in own.filter(|own| own.span != Span::default()) {
            for &node in &definition.uses {
                let clash = |need: &Need| need.data().filter(|data| native.contains(data));
                let Some(data) = self.lacks(node).iter().find_map(clash) else { continue };
                let wanted = self.lacks(node).iter().filter(|need| clash(need).is_some());
                let wanted: Vec<String> = wanted.map(|need| need.spelled()).collect();
                let data = match data {
                    Data::Numbers => "numbers",
                    Data::Booleans => "booleans",
                    Data::Lists => "lists",
                };
                let message = format!(
                    "`{}` needs {} in the machine's `syntax:`; as a λ-term it does not work with that machine's own {data}",
                    self.spelling(node),
                    wanted.join(" and "),
                );
                let at = Some(self.draft.span(node)).filter(|&at| at != Span::default());
                return Err(Fault(at.unwrap_or(definition.span), message));
            }
        }
        Ok(())
    }

    fn lacks(&self, node: NodeId) -> &[Need] {
        match self.meaning(node) {
            Some(Meaning::Numeral(_)) => &[Need::Integers],
            Some(Meaning::Definition(place)) => self.needs.get(&place).map_or(&[], Vec::as_slice),
            None => &[],
        }
    }

    fn spelling(&self, node: NodeId) -> String {
        match (self.meaning(node), self.draft.nodes[node.index()].occurrence()) {
            (Some(Meaning::Definition(place)), _) if let Some(own) = self.operators.get(&place) => {
                own.sign().to_owned()
            }
            (_, x) => excerpt(x.map_or("", |x| self.draft.names[x.index()].text())),
        }
    }

    /// The data that the native forms in these definitions make or take.
    fn native_data(&self, places: &[usize], signature: &Signature) -> FxHashSet<Data> {
        let has_booleans = signature.has_any_boolean();
        let roots = places.iter().map(|&place| self.definitions[place].root);
        let mut all = FxHashSet::default();
        for node in roots.flat_map(|root| nodes_under(&self.draft, root)) {
            let used = match self.draft.nodes[node.index()] {
                Shape::Integer(_) => Some(Need::Integers),
                Shape::Constant(symbol) | Shape::Constructor(symbol, _) => {
                    symbol.native().map(Need::Constructor)
                }
                _ => None,
            };
            let compares = matches!(used, Some(Need::Constructor(Native::Eq | Native::Lt)));
            all.extend(used.and_then(Need::data));
            all.extend((compares && has_booleans).then_some(Data::Booleans));
        }
        all
    }
}
