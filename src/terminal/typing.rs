//! The editor and the prompt: opening them, and what becomes of their text.

use super::app::App;
use super::editor::{Editor, MAX_BYTES, Origin, Outcome, TOO_LONG};
use super::keys::Key;
use super::prompt::Prompt;
use crate::debugger::{Choice, CommandError, Dialog};
use crate::screen::help::Keys;
use crate::text::{Text, counted};

/// The field that has the keys.
pub(super) enum Typing {
    Editor(Editor),
    Prompt(Prompt),
}

/// The lines that the prompt recalls, and their bytes.
const MAX_RECALLED: (usize, usize) = (1000, 8 << 20);

impl App {
    pub(super) fn type_key(&mut self, key: Key) {
        let outcome = match &mut self.typing {
            Some(Typing::Editor(editor)) => editor.key(key),
            Some(Typing::Prompt(prompt)) => prompt.key(key, &self.session),
            None => return,
        };
        match outcome {
            Outcome::Open => {}
            Outcome::Cancelled => self.cancel_typing(),
            Outcome::Accepted => match self.typing.take() {
                Some(Typing::Editor(editor)) => self.accept(editor),
                Some(Typing::Prompt(prompt)) if !prompt.line().trim().is_empty() => {
                    self.remember(prompt.line());
                    // The list has stayed in view, and the command may change the term.
                    if self.dialog().is_some_and(Dialog::lists_redexes) {
                        self.viewport.view.dialogs.pop();
                    }
                    self.run(prompt.line().trim());
                }
                _ => {}
            },
        }
    }

    /// Closes the field, and keeps its text.
    pub fn cancel_typing(&mut self) {
        match self.typing.take() {
            Some(Typing::Editor(editor)) => {
                let text = editor.text();
                if self.session.keep_draft(&text) {
                    self.notice = Some(self.draft_notice());
                    self.cancelled = (editor.origin != Origin::Paste)
                        .then(|| (self.session.debugger.source().text.clone(), text.into()));
                }
            }
            Some(Typing::Prompt(prompt)) => self.remember(prompt.line()),
            None => {}
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        if self.paste_answer(text) {
            return;
        }
        let fits = match &mut self.typing {
            Some(Typing::Editor(editor)) => editor.paste(text),
            Some(Typing::Prompt(prompt)) => prompt.paste(text),
            None => return self.edit(text, Origin::Paste),
        };
        if !fits {
            self.complain(&TOO_LONG);
        }
    }

    /// Opens the editor on the source, or on the edit of it that was just cancelled.
    pub(super) fn edit_source(&mut self) {
        let source = self.session.debugger.source().text.clone();
        match self.cancelled.take().filter(|cancelled| cancelled.0 == source) {
            Some((_, draft)) => self.edit(&draft.clone(), Origin::Draft(draft)),
            None => self.edit(&source, Origin::Source),
        }
    }

    /// Lists the drafts, or opens the editor on one.
    pub(super) fn open_draft(&mut self, number: Option<u64>) -> Result<(), CommandError> {
        let drafts: Vec<_> = self.session.drafts().cloned().collect();
        let start = |draft: &str| {
            draft.split_whitespace().flat_map(|word| word.chars().chain([' '])).take(60).collect()
        };
        match number.map(|number| drafts.get((number as usize).wrapping_sub(1))) {
            Some(Some(draft)) => self.edit(draft, Origin::Draft(draft.clone())),
            None if !drafts.is_empty() => {
                self.choose(Choice::Drafts(drafts.iter().map(|draft| start(draft)).collect()))
            }
            _ => {
                return Err(CommandError::new(format!(
                    "this session has {}",
                    counted(drafts.len() as u64, "draft")
                )));
            }
        }
        Ok(())
    }

    pub(super) fn draft_notice(&self) -> Text {
        Text::plain(format!(
            "Your unsaved text is kept; {} brings it back.",
            self.keys.name("drafts")
        ))
    }

    fn edit(&mut self, text: &str, origin: Origin) {
        if text.len() > MAX_BYTES {
            return self.complain(&TOO_LONG);
        }
        self.viewport.view.dialogs.truncate(self.adopted.dialogs.len());
        (self.play_at, self.typing) = (None, Some(Typing::Editor(Editor::new(text, origin))));
    }

    fn accept(&mut self, mut editor: Editor) {
        let Some(source) = editor.read(&self.session.debugger) else {
            self.typing = Some(Typing::Editor(editor));
            return;
        };
        self.take_over();
        match (self.session.load_typed(source, editor.origin == Origin::Source), &editor.origin) {
            (Ok(()), Origin::Source) => {}
            (Ok(()), Origin::Paste) => self.session.forget_file(),
            (Ok(()), Origin::Draft(draft)) => self.session.forget_draft(draft),
            (Err(error), _) => {
                self.complain(&error);
                self.typing = Some(Typing::Editor(editor));
            }
        }
    }

    fn remember(&mut self, line: &str) {
        let line = line.trim();
        self.typed.retain(|earlier| earlier != line);
        self.typed.extend((!line.is_empty()).then(|| line.to_owned()));
        while self.typed.len() > MAX_RECALLED.0
            || self.typed.iter().map(String::len).sum::<usize>() > MAX_RECALLED.1
        {
            self.typed.remove(0);
        }
    }
}
