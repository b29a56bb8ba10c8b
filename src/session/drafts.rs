//! Typed text that no file holds. None is dropped: `drafts` lists it, and quitting hands it over.

use super::Session;
use crate::debugger::{CommandError, Source};
use std::rc::Rc;

/// What a restricted session may hold in drafts.
const MAX_RESTRICTED_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Drafts {
    /// The source, while it is the user's own text.
    typed: Option<Rc<str>>,
    /// The newest is last.
    kept: Vec<Rc<str>>,
}

impl Session {
    /// Runs what the user has typed. `revises` says that it began as the present source.
    pub fn load_typed(&mut self, source: Source, revises: bool) -> Result<(), CommandError> {
        self.load(source)?;
        self.drafts.typed.take_if(|_| revises);
        self.note_typed();
        Ok(())
    }

    /// Says that the present source was typed.
    pub(super) fn note_typed(&mut self) {
        self.keep_replaced();
        let text = self.debugger.source().text.clone();
        self.drafts.kept.retain(|draft| *draft != text);
        self.drafts.typed = Some(text);
    }

    /// Makes a draft of typed text that has stopped being the source. Returns whether there was any.
    pub fn keep_replaced(&mut self) -> bool {
        let is_source = |typed: &Rc<str>| {
            Rc::ptr_eq(typed, &self.debugger.source().text) || *typed == self.debugger.source().text
        };
        self.drafts.typed.take_if(|typed| typed.trim_end() == self.saved.trim_end());
        let replaced = self.drafts.typed.take_if(|typed| !is_source(typed));
        replaced.is_some_and(|text| self.keep_draft(&text))
    }

    /// Keeps a text as a draft, unless it is empty or is the source. Returns whether it did.
    pub fn keep_draft(&mut self, text: &str) -> bool {
        let is_held = |held: &str| held.trim_end() == text.trim_end();
        if is_held("") || is_held(&self.debugger.source().text) {
            return false;
        }
        let kept = &mut self.drafts.kept;
        kept.retain(|draft| !is_held(draft));
        kept.push(text.into());
        while self.restricted
            && kept.iter().map(|draft| draft.len()).sum::<usize>() > MAX_RESTRICTED_BYTES
        {
            kept.remove(0);
            self.alert = Some("the drafts were over 16 MiB, so the oldest is gone".to_owned());
        }
        true
    }

    /// Forgets a draft that has been taken up again.
    pub fn forget_draft(&mut self, text: &str) {
        self.drafts.kept.retain(|draft| &**draft != text);
    }

    /// The drafts, the newest first.
    pub fn drafts(&self) -> impl Iterator<Item = &Rc<str>> {
        self.drafts.kept.iter().rev()
    }

    pub fn is_modified(&self) -> bool {
        let text = &self.debugger.source().text;
        self.drafts.typed.is_some() && text.trim_end() != self.saved.trim_end()
    }

    /// All typed text that no file holds: the source if it is modified, then the drafts.
    pub fn unsaved(&self) -> impl Iterator<Item = &Rc<str>> {
        self.drafts.typed.iter().filter(|_| self.is_modified()).chain(self.drafts())
    }
}
