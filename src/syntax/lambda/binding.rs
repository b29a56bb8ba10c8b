//! Binders that nothing uses, where that suggests a misreading.

use super::document::Definition;
use super::letters::{is_long, letters, repeats};
use super::prelude::is_prelude_word;
use crate::syntax::draft::Draft;
use crate::syntax::family::nodes_under;
use crate::syntax::{Edition, NodeId, Note, Shape, VarId};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

const EDITION: Edition = Edition::LATEST;

/// A word that stayed whole, as the prelude's do, while binders around it wait for its letters:
/// `λo.λr.or`, or `λor.ro`.
pub(super) fn run_together(draft: &Draft, item: &Definition) -> Option<Note> {
    enum Task {
        Visit(NodeId),
        Open(VarId),
        Close(VarId),
    }
    let text = |x: VarId| &**draft.names[x.index()].text();
    let word = |id: NodeId| draft.nodes[id.index()].occurrence().map(text);
    let is_run =
        |id: &NodeId| word(*id).is_some_and(|w| is_long(w, EDITION) && !repeats(w, EDITION));
    let runs: FxHashSet<NodeId> = item.uses.iter().copied().filter(is_run).collect();
    if runs.is_empty() {
        return None;
    }
    let used = used(draft, item.root);
    let parts = |x: VarId| {
        let splits = !is_long(text(x), EDITION) || is_prelude_word(text(x)) && !used.contains(&x);
        splits.then(|| letters(text(x), EDITION)).into_iter().flatten()
    };
    let mut open: FxHashMap<&str, Vec<VarId>> = FxHashMap::default();
    let mut tasks = vec![Task::Visit(item.root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Open(x) => parts(x).for_each(|letter| open.entry(letter).or_default().push(x)),
            Task::Close(x) => parts(x).for_each(|letter| _ = open.entry(letter).or_default().pop()),
            Task::Visit(id) if runs.contains(&id) => {
                let all = || letters(word(id).unwrap_or(""), EDITION);
                let binders: Option<Vec<&VarId>> = all().map(|x| open.get(x)?.last()).collect();
                if binders.is_some_and(|binders| binders.iter().any(|x| !used.contains(*x))) {
                    let apart = excerpt(&all().collect::<Vec<&str>>().join(" "));
                    return Some(Note::new(format!(
                        "`{}` was read as one name; for the variables, put spaces between the letters, as in `{apart}`",
                        excerpt(word(id)?)
                    )));
                }
            }
            Task::Visit(id) => {
                let node = draft.nodes[id.index()];
                for child in node.children().rev() {
                    match node.scope().filter(|scope| scope.1 == child) {
                        Some((x, _)) => {
                            tasks.extend([Task::Close(x), Task::Visit(child), Task::Open(x)])
                        }
                        None => tasks.push(Task::Visit(child)),
                    }
                }
            }
        }
    }
    None
}

/// The name of a binding of a `let` that is never used, and that the next one binds again.
pub(super) fn replaced_let<'d>(draft: &'d Draft, item: &Definition) -> Option<&'d str> {
    if draft.lets.is_empty() {
        return None;
    }
    let binding = |id: NodeId| match draft.nodes[id.index()] {
        Shape::Sub(body, x, _) if draft.lets.contains_key(&id) => Some((x, body)),
        _ => None,
    };
    let text = |x: VarId| &**draft.names[x.index()].text();
    let used = std::cell::LazyCell::new(|| used(draft, item.root));
    nodes_under(draft, item.root).into_iter().find_map(|id| {
        let (x, body) = binding(id)?;
        (text(x) != "_" && text(x) == text(binding(body)?.0) && !used.contains(&x)).then(|| text(x))
    })
}

fn used(draft: &Draft, root: NodeId) -> FxHashSet<VarId> {
    nodes_under(draft, root)
        .into_iter()
        .filter_map(|id| draft.nodes[id.index()].occurrence())
        .collect()
}
