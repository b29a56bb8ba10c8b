//! Properness: multiplicative variables are linear, and none is free under a `!`.

use crate::syntax::{NodeId, Shape, Term, VarId};

/// The first constructor at fault, its variable, and what is wrong with it.
pub(crate) fn improper(term: &Term) -> Option<(NodeId, VarId, &'static str)> {
    let mut boxes = vec![0u32; term.size()];
    let mut home = vec![0u32; term.names().len()];
    let mut occurs = vec![false; term.names().len()];
    for id in term.ids() {
        let level = boxes[id.index()];
        let inner = level + u32::from(matches!(term[id], Shape::Bang(_)));
        term[id].children().for_each(|child| boxes[child.index()] = inner);
        if let Some(m) = term[id].occurrence().filter(|&m| term.name(m).is_multiplicative()) {
            if std::mem::replace(&mut occurs[m.index()], true) {
                return Some((id, m, "occurs twice, and must occur exactly once"));
            }
            if home[m.index()] != level {
                return Some((id, m, "is free under a `!`, where only exponentials may be"));
            }
        }
        if let Some(x) = term[id].binder() {
            home[x.index()] = level;
        }
    }
    term.ids().find_map(|id| {
        let m = term[id]
            .binder()
            .filter(|&m| term.name(m).is_multiplicative() && !occurs[m.index()])?;
        Some((id, m, "never occurs, and must occur exactly once"))
    })
}
