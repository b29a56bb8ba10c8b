//! From the input to the code that a machine file gets, and from that to cells.

use super::MachineFile;
use super::heap::Heap;
use super::heap::cell::{Cell, Tag, Val};
use super::heap::layout::Layouts;
use super::ops::Constant;
use crate::syntax::translate::{is_positive, to_positive, without_substitutions};
use crate::syntax::{Code, Hole, Input, NodeId, Shape, drawn_shape, esc_shape};
use std::sync::Arc;

impl MachineFile {
    pub(super) fn code_of(&self, input: &Input) -> Arc<Code> {
        let (header, term) = (&self.table.header, input.term());
        // The translation has no case for declared terms.
        if header.is_input_positive && !term.has_declared() && !is_positive(term) {
            input.translation(to_positive(term))
        } else if header.signature.has_substitutions {
            input.variant(term.clone())
        } else {
            input.variant(without_substitutions(term))
        }
    }
}

/// A part that is loaded, and whose constructor is not.
struct Loaded {
    value: Val,
    /// The depth of the outermost binder of any variable in it; 0 for one that has no binder.
    outermost: u32,
}

impl Heap {
    /// A heap that holds the code, and the value that it is there, or else why the file cannot take it.
    pub fn with_code(
        code: &Code,
        layouts: Arc<Layouts>,
        constants: &[Constant],
    ) -> (Heap, Result<Val, String>) {
        let mut heap = Heap::new(layouts);
        for &constant in constants {
            match constant {
                Constant::Int(n) => heap.int(n),
                Constant::Word(tag) => heap.add(Cell::new(tag, 0, [0; 3])),
                Constant::Declared(tag) => heap.add(Cell::term(tag, [0; 3])),
            };
        }
        let root = heap.load(code);
        heap.keep_for_good();
        (heap, root)
    }

    fn load(&mut self, code: &Code) -> Result<Val, String> {
        // The first part of the next constructor is on top.
        let mut loaded: Vec<Loaded> = Vec::new();
        let mut parts: Vec<Val> = Vec::new();
        for id in code.term.ids().rev() {
            self.keep_if_many();
            if let Some(x) = code[id].binder() {
                let value = self.variable(x.into());
                let after = usize::from(matches!(code[id], Shape::Sub(..)));
                loaded.insert(loaded.len() - after, Loaded { value, outermost: u32::MAX });
            }
            let mut outermost = code[id].occurrence().map_or(u32::MAX, |x| code.var(x).depth);
            let mut compound = |heap: &mut Heap, tag: Tag| {
                parts.clear();
                for part in loaded.drain(loaded.len() - heap.layouts().parts(tag).len()..).rev() {
                    parts.push(part.value);
                    outermost = outermost.min(part.outermost);
                }
                heap.compose(tag, &parts)
            };
            let cell = match code[id] {
                Shape::Spine(..) | Shape::Binder(..) => continue,
                Shape::Var(x) => Cell::variable(x.into()),
                Shape::App(..) => compound(self, Tag::APP)?,
                Shape::Abs(..) => compound(self, Tag::ABS)?,
                Shape::Sub(..) => compound(self, Tag::SUB)?,
                Shape::Hole(Hole::Square) => Cell::square(),
                Shape::Integer(n) if self.layouts().signature.has_integers => {
                    Cell::int(n.into(), true)
                }
                Shape::Constant(symbol) | Shape::Constructor(symbol, _) => {
                    let tag = self.layouts().tag(symbol).ok_or_else(|| foreign(code, id))?;
                    compound(self, tag)?
                }
                Shape::Integer(_) | esc_shape!() | drawn_shape!() => return Err(foreign(code, id)),
            };
            let cell = if outermost > code.facts(id).depth { cell.closed() } else { cell };
            loaded.push(Loaded { value: self.add(cell.at(id)), outermost });
        }
        loaded.pop().map(|root| root.value).ok_or_else(|| "The input is empty.".to_owned())
    }
}

fn foreign(code: &Code, node: NodeId) -> String {
    let term = code.subterm(node, 7, false).clipped(28);
    format!("The input has {term}, which is no term of this machine.")
}
