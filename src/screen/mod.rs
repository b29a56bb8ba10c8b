//! The picture of a debugger. It asks the machine only for what fits on the screen.

mod bars;
mod calls;
mod canvas;
mod demand;
pub(crate) mod dialogs;
pub(crate) mod help;
mod layout;
mod lists;
mod order;
mod panels;
mod search;
mod sgr;
mod terms;
mod theme;
mod timeline;
mod trail;
mod transitions;
mod tree;
mod viewport;
mod wire;
mod writer;

pub(crate) use canvas::{Canvas, Picture, beyond, window};
pub(crate) use layout::cut_bottom;
pub(crate) use theme::{Theme, ThemeError, parse_toml};
pub(crate) use timeline::Scale;
pub(crate) use transitions::rule_line;
pub(crate) use viewport::Viewport;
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
    /// Whether this is a guest whose client has not said what it can show.
    pub is_locale_unknown: bool,
}

/// What the front end has to say, around the panes.
pub(crate) struct Bars<'a> {
    /// In the header: recording, following, the page of a lesson.
    pub badge: Text,
    /// Under the header: what is wrong, for as long as it is.
    pub alarms: Vec<Text>,
    pub status: Text,
    /// The last hint stays, however narrow the screen.
    pub hints: Vec<Text>,
    /// Whether the status answers the last key.
    pub has_notice: bool,
    pub is_modified: bool,
    /// The file that `save` writes, which the header names rather than where the source came from.
    pub file: Option<String>,
    pub keys: &'a dyn help::Keys,
    pub field: Option<dialogs::Field<'a>>,
    pub part: dialogs::Part,
}

impl Default for Bars<'_> {
    fn default() -> Self {
        let (badge, status, hints, part) = Default::default();
        Bars {
            badge,
            alarms: Vec::new(),
            status,
            hints,
            has_notice: false,
            is_modified: false,
            file: None,
            keys: &(),
            field: None,
            part,
        }
    }
}

const SMALLEST: (u16, u16) = (40, 13);

/// Whether a window of this size shows a debugger at all.
pub(crate) fn has_room((width, height): (u16, u16)) -> bool {
    width >= SMALLEST.0 && height >= SMALLEST.1
}

/// A framed part of the screen, and the state that it shows.
struct Pane<'a, 'c> {
    canvas: &'a mut Canvas<'c>,
    debugger: &'a mut Debugger,
    viewport: &'a mut Viewport,
    moment: &'a Moment,
    slot: Slot,
    area: Rect,
}

/// All that is on screen follows from the debugger, the viewport's view and the bars.
pub(crate) fn draw(
    canvas: &mut Canvas<'_>,
    debugger: &mut Debugger,
    viewport: &mut Viewport,
    bars: &Bars<'_>,
) {
    let moment = debugger.moment();
    viewport.begin(&moment);
    let mut body = canvas.area();
    if !has_room((body.width, body.height)) {
        let words = format!(
            "Too small: lamstep needs {}×{}, and has {}×{}. q quits.",
            SMALLEST.0, SMALLEST.1, body.width, body.height
        );
        canvas.lines(body, &canvas.wrap(&Text::plain(words), body.width));
        return;
    }
    let (header, mut footer) = (cut_top(&mut body, 1), cut_bottom(&mut body, 3));
    bars::header(canvas, header, &moment, debugger, bars);
    bars::alarms(canvas, &mut body, &bars.alarms);
    timeline::bar(canvas, cut_top(&mut footer, 1), debugger, viewport);
    let wanted =
        viewport.view.dialogs.iter().map(|dialog| dialogs::rows(dialog, canvas.area().height));
    let wanted = wanted
        .chain(bars.field.as_ref().map(|field| field.rows(canvas.area().height)))
        .max()
        .unwrap_or(0);
    viewport.light =
        viewport.view.dialogs.last().and_then(|dialog| dialogs::light(dialog, debugger));
    let rows = wanted.min(body.height - 3);
    let reserved = cut_bottom(&mut body, rows);
    calls::band(canvas, &mut body, debugger, &moment);
    if let Some(note) = debugger.note().cloned() {
        note_band(canvas, &mut body, &note);
    }
    let look = debugger.look().clone();
    let zoomed = look.zoom.as_deref().and_then(|name| Slot::named(name, &moment.spec));
    viewport.areas = match (zoomed, debugger.beside_moment()) {
        (Some(slot), _) => vec![(slot, body)],
        (None, Some(other)) => {
            let panel = (look.panel.is_some() && wanted == 0)
                .then(|| (Slot::Panel, cut_bottom(&mut body, 9)));
            let is_reduct = debugger.is_beside_reduct();
            let band = match is_reduct && panel.is_none() && wanted == 0 {
                true => layout::under_reduct(&mut body),
                false => Vec::new(),
            };
            let titles: [&str; 2] = if is_reduct {
                ["term t", "reduct u"]
            } else {
                [&moment.spec.title, &other.spec.title]
            };
            let width = body.width / 2;
            let right = cut_right(&mut body, width);
            for (slot, area) in half(canvas, right, &other, titles[1], is_reduct) {
                Pane {
                    canvas,
                    debugger,
                    viewport: &mut Viewport::default(),
                    moment: &other,
                    slot,
                    area,
                }
                .draw();
            }
            let own = half(canvas, body, &moment, titles[0], is_reduct);
            own.into_iter().chain(panel).chain(band).collect()
        }
        (None, None) => {
            let step = moment.position.step;
            let kept = viewport.survey.take().filter(|kept| kept.holds(debugger, step));
            let survey = kept.unwrap_or_else(|| demand::survey(debugger, step));
            let demands = &viewport.survey.insert(survey).demands;
            layout::arrange(
                body,
                &Wanted {
                    spec: &moment.spec,
                    demands,
                    tree: look.tree,
                    panel: look.panel.is_some(),
                    panes_only: wanted > 0,
                },
            )
        }
    };
    viewport
        .view
        .active
        .take_if(|active| !viewport.areas.iter().any(|shown| shown.0 == *active) && wanted == 0);
    for (slot, area) in viewport.areas.clone() {
        Pane { canvas, debugger, viewport, moment: &moment, slot, area }.draw();
    }
    bars::hints(canvas, cut_bottom(&mut footer, 1), &bars.hints);
    bars::status(canvas, footer, &bars.status);
    dialogs::draw(canvas, reserved, debugger, viewport, bars);
    viewport.view.scrolls.retain(|scroll| scroll.1 != 0);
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
        self.mark_matches();
    }

    fn is_active(&self) -> bool {
        self.viewport.view.active == Some(self.slot)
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
        self.search_lines(lines, anchor);
        let scroll = self.viewport.scroll(self.slot);
        *scroll = self.canvas.page(self.area, lines, anchor + *scroll) - anchor;
    }

    fn paragraphs(&mut self, paragraphs: &[Text]) {
        let lines: Vec<Text> =
            paragraphs.iter().flat_map(|text| self.canvas.wrap(text, self.inner().width)).collect();
        self.page(&lines, 0);
    }
}

/// One of two machines side by side: a line on where it is, over its panes.
fn half(
    canvas: &mut Canvas<'_>,
    mut area: Rect,
    moment: &Moment,
    title: &str,
    is_reduct: bool,
) -> Vec<(Slot, Rect)> {
    canvas.put(cut_top(&mut area, 1), 0, &bars::whereabouts(moment, title));
    if is_reduct {
        return layout::token_column(area, &moment.spec);
    }
    let rule = (area.height >= 30).then(|| (Slot::Rule, cut_bottom(&mut area, 7)));
    layout::column(area, &moment.spec, 0, &[]).into_iter().chain(rule).collect()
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
