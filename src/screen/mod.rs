//! The picture of a debugger. It asks the machine only for what fits on the screen.

mod bars;
mod canvas;
mod layout;
mod lists;
mod panels;
mod sgr;
mod terms;
mod theme;
mod timeline;
mod transitions;
mod tree;
mod view;
mod writer;

pub(crate) use canvas::{Canvas, Picture, beyond, window};
pub(crate) use layout::cut_bottom;
pub(crate) use theme::{Theme, ThemeError, parse_toml};
pub(crate) use timeline::Scale;
pub(crate) use transitions::rule_line;
pub(crate) use view::View;
pub(crate) use writer::{HeadlessScreen, ScreenWriter};

use crate::debugger::{Debugger, Slot};
use crate::engine::Moment;
use crate::text::{Role, Text};
use layout::{Wanted, cut_right, cut_top};
use ratatui::layout::{Margin, Rect};

#[derive(Clone, Default)]
pub(crate) struct Appearance {
    pub theme: Theme,
    pub ascii: bool,
    /// Whether `--ascii` was given, and not only inferred from the locale.
    pub ascii_asked: bool,
}

/// What the front end has to say, around the panes.
#[derive(Default)]
pub(crate) struct Bars {
    /// In the header: recording, following, the page of a lesson.
    pub badge: Text,
    pub status: Text,
    /// The last one stays, however narrow the screen.
    pub hints: Vec<Text>,
    /// The rows that an overlay wants below the panes.
    pub reserved: u16,
}

const SMALLEST: (u16, u16) = (40, 13);

/// A framed part of the screen, and the state that it shows.
struct Pane<'a, 'c> {
    canvas: &'a mut Canvas<'c>,
    debugger: &'a mut Debugger,
    view: &'a mut View,
    moment: &'a Moment,
    slot: Slot,
    area: Rect,
}

/// Returns the rows reserved for an overlay, unless the screen is too small for anything.
pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    debugger: &mut Debugger,
    view: &mut View,
    bars: &Bars,
) -> Option<Rect> {
    let moment = debugger.moment();
    view.begin(&moment);
    let mut body = canvas.area();
    if body.width < SMALLEST.0 || body.height < SMALLEST.1 {
        let words = format!(
            "Too small: lamstep needs {}×{}, and has {}×{}. q quits.",
            SMALLEST.0, SMALLEST.1, body.width, body.height
        );
        canvas.lines(body, &canvas.wrap(&Text::plain(words), body.width));
        return None;
    }
    let (header, mut footer) = (cut_top(&mut body, 1), cut_bottom(&mut body, 3));
    bars::header(canvas, header, &moment, debugger.source(), &bars.badge);
    timeline::bar(canvas, cut_top(&mut footer, 1), debugger, view);
    let rows = bars.reserved.min(body.height - 3);
    let reserved = cut_bottom(&mut body, rows);
    if let Some(note) = debugger.note().cloned() {
        note_band(canvas, &mut body, &note);
    }
    let look = debugger.look().clone();
    let zoomed = look.zoom.as_deref().and_then(|name| Slot::named(name, &moment.spec));
    view.areas = match (zoomed, debugger.beside_moment()) {
        (Some(slot), _) => vec![(slot, body)],
        (None, Some(other)) => {
            let panel = (look.panel.is_some() && bars.reserved == 0)
                .then(|| (Slot::Panel, cut_bottom(&mut body, 9)));
            let width = body.width / 2;
            let right = cut_right(&mut body, width);
            for (slot, area) in half(canvas, right, &other) {
                Pane { canvas, debugger, view: &mut View::default(), moment: &other, slot, area }
                    .draw();
            }
            half(canvas, body, &moment).into_iter().chain(panel).collect()
        }
        (None, None) => {
            let term_width =
                if look.unfold { usize::MAX } else { debugger.source().text.len() * 2 }
                    .min(moment.machine.code().term.size() * 4);
            layout::arrange(
                body,
                &Wanted {
                    spec: &moment.spec,
                    term_width,
                    tree: look.tree,
                    panel: look.panel.is_some(),
                    panes_only: bars.reserved > 0,
                },
            )
        }
    };
    view.active
        .take_if(|active| !view.areas.iter().any(|shown| shown.0 == *active) && bars.reserved == 0);
    for (slot, area) in view.areas.clone() {
        Pane { canvas, debugger, view, moment: &moment, slot, area }.draw();
    }
    bars::hints(canvas, cut_bottom(&mut footer, 1), &bars.hints);
    bars::status(canvas, footer, &bars.status);
    Some(reserved)
}

impl Pane<'_, '_> {
    fn draw(mut self) {
        match self.slot {
            Slot::Pane(pane) if self.moment.spec.pane(pane).is_list() => self.list(pane),
            Slot::Pane(pane) => self.term(pane),
            Slot::Transitions => self.transitions(),
            Slot::Rule => self.rule(),
            Slot::Panel => self.panel(),
        }
    }

    fn is_active(&self) -> bool {
        self.view.active == Some(self.slot)
    }

    fn frame(&mut self, title: &Text) -> Rect {
        self.canvas.frame(self.area, title, self.is_active())
    }

    /// The room for text.
    fn inner(&self) -> Rect {
        self.area.inner(Margin::new(2, 1))
    }

    /// Shows `lines` from `anchor` on, or from wherever the user has scrolled to.
    fn page(&mut self, lines: &[Text], anchor: usize) {
        let anchor = anchor.min(lines.len().saturating_sub(self.inner().height.into())) as i64;
        let scroll = self.view.scroll(self.slot);
        *scroll = self.canvas.page(self.area, lines, anchor + *scroll) - anchor;
    }

    fn paragraphs(&mut self, paragraphs: &[Text]) {
        let lines: Vec<Text> =
            paragraphs.iter().flat_map(|text| self.canvas.wrap(text, self.inner().width)).collect();
        self.page(&lines, 0);
    }
}

/// One of two machines side by side: a line on where it is, over its panes.
fn half(canvas: &mut Canvas<'_>, mut area: Rect, moment: &Moment) -> Vec<(Slot, Rect)> {
    canvas.put(cut_top(&mut area, 1), 0, &bars::whereabouts(moment));
    let rule = (area.height >= 30).then(|| (Slot::Rule, cut_bottom(&mut area, 7)));
    layout::column(area, &moment.spec, 0).into_iter().chain(rule).collect()
}

/// A note has a bar in place of a frame, which would cost two of 24 rows.
fn note_band(canvas: &mut Canvas<'_>, body: &mut Rect, note: &str) {
    let shown: String = note.chars().take(20_000).collect();
    let mut lines = canvas.wrap(&Text::new(shown, Role::Note), body.width - 3);
    let room = usize::from(body.height.saturating_sub(9).max(1));
    if lines.len() > room {
        lines.truncate(room);
        lines[room - 1].push(" …", Role::Faint);
    }
    let lines: Vec<Text> =
        lines.into_iter().map(|line| Text::new("▌ ", Role::Key).then(line)).collect();
    canvas.lines(cut_top(body, lines.len() as u16), &lines);
}
