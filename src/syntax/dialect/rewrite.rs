//! A text written again in lamstep's own notation, with the way back to each place.

use crate::syntax::Span;

#[derive(Default)]
pub(super) struct Rewrite {
    pub text: String,
    pub places: Places,
}

#[derive(Default)]
pub(super) struct Places(Vec<Piece>);

struct Piece {
    start: u32,
    old: Span,
    /// Whether it is the old text itself, so that places inside it carry over.
    is_copy: bool,
}

impl Rewrite {
    pub fn copy(&mut self, old_text: &str, old: Span) {
        match self.places.0.last_mut() {
            Some(last) if last.is_copy && last.old.end == old.start => last.old.end = old.end,
            _ => self.places.0.push(Piece { start: self.text.len() as u32, old, is_copy: true }),
        }
        self.text.push_str(old.of(old_text));
    }

    pub fn put(&mut self, new: &str, old: Span) {
        self.places.0.push(Piece { start: self.text.len() as u32, old, is_copy: false });
        self.text.push_str(new);
    }
}

impl Places {
    /// Where a part of the new text stands in the old one.
    pub fn old(&self, new: Span) -> Span {
        let piece = |byte: u32| {
            self.0.get(self.0.partition_point(|piece| piece.start <= byte).wrapping_sub(1))
        };
        let inside = |piece: &Piece, byte: u32| piece.old.start + byte - piece.start;
        let end = piece(new.end.wrapping_sub(1))
            .filter(|_| new.end > 0)
            .map_or(0, |last| if last.is_copy { inside(last, new.end) } else { last.old.end });
        let start = piece(new.start).filter(|_| new.start < new.end).map_or(end, |first| {
            if first.is_copy { inside(first, new.start) } else { first.old.start }
        });
        Span { start, end }
    }
}
