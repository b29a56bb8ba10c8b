//! The run from its start to as far as it is known: as a bar, and as a plot of a metric.

use super::{Canvas, Pane, Viewport};
use crate::debugger::{Curve, Debugger};
use crate::text::{Role, Text, grouped};
use ratatui::layout::Rect;

/// Steps 0 to `horizon`, across the columns of `area`.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub area: Rect,
    horizon: u64,
}

impl Scale {
    fn last_column(self) -> u64 {
        u64::from(self.area.width.max(2) - 1)
    }

    fn column(self, step: u64) -> usize {
        rescale(step.min(self.horizon), self.horizon, self.last_column()) as usize
    }

    /// The step under the screen's column `x`.
    pub fn step_at(self, x: u16) -> u64 {
        rescale(
            u64::from(x.saturating_sub(self.area.x)).min(self.last_column()),
            self.last_column(),
            self.horizon,
        )
    }

    /// How far one press of a key seeks.
    pub fn stride(self) -> u64 {
        (self.horizon / self.last_column()).max(1)
    }

    /// A line with `signs` at their steps. The later of two in one column wins.
    fn line(
        self,
        under: impl Fn(usize) -> (char, Role),
        signs: impl Iterator<Item = (u64, char, Role)>,
    ) -> Text {
        let mut cells: Vec<(char, Role)> = (0..self.area.width.into()).map(under).collect();
        for (step, sign, role) in signs {
            cells.get_mut(self.column(step)).into_iter().for_each(|cell| *cell = (sign, role));
        }
        cells.into_iter().fold(Text::default(), |line, (c, role)| line.and(c.to_string(), role))
    }
}

fn rescale(value: u64, from: u64, to: u64) -> u64 {
    ((u128::from(value) * u128::from(to) + u128::from(from / 2)) / u128::from(from.max(1))) as u64
}

pub(super) fn bar(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    viewport: &mut Viewport,
) {
    let (known, step) = (debugger.known(), debugger.position().step);
    let end = format!(" {}{} ", grouped(known.horizon), if known.ends { "" } else { "+" });
    let scale = Scale {
        area: Rect { x: area.x + 3, width: area.width - 3 - end.len() as u16, ..area },
        horizon: known.horizon,
    };
    let under = |column: usize| {
        if column < scale.column(step) { ('━', Role::Key) } else { ('─', Role::Border) }
    };
    let marks = debugger.marks().iter().map(|mark| (mark.at.step, '┴', Role::Hole));
    let line = scale.line(under, marks.chain([(step, '●', Role::Key)]));
    canvas.put(area, 0, &Text::plain(" 0 ").then(line).and(end, Role::Plain));
    viewport.scales.push(scale);
}

impl Pane<'_, '_> {
    pub(super) fn plot(&mut self) {
        const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
        let (inner, debugger, step) = (self.inner(), &*self.debugger, self.moment.position.step);
        let known = debugger.known();
        let scale = Scale { area: inner, horizon: known.horizon };
        let Curve { values, stride } = debugger.curve();
        // A column shows the largest sample in it, or else the nearest one.
        let nearest = |x: u16| *values.get((scale.step_at(x) / stride) as usize)?;
        let mut heights: Vec<Option<i128>> = (inner.left()..inner.right()).map(nearest).collect();
        for (sample, &value) in (0..).zip(&values) {
            heights
                .get_mut(scale.column(sample * stride))
                .into_iter()
                .for_each(|most| *most = value.max(*most));
        }
        let floor = heights.iter().flatten().copied().fold(0, i128::min);
        let above_floor = |height: i128| (height - floor) as u64;
        let peak = heights.iter().flatten().copied().max().map_or(0, above_floor);
        let rows = u64::from(inner.height.saturating_sub(2));
        for row in 0..rows {
            let block = |column: usize| {
                let whole = heights[column].map(|own| rescale(above_floor(own), peak, rows * 8));
                let eighths = whole
                    .map_or(0, |whole| whole.max(1).saturating_sub((rows - 1 - row) * 8).min(8));
                (
                    EIGHTHS[eighths as usize],
                    if column == scale.column(step) { Role::Changed } else { Role::Label },
                )
            };
            self.canvas.put(inner, row as usize, &scale.line(block, std::iter::empty()));
        }
        let stops = debugger
            .found_stops()
            .into_iter()
            .flat_map(|stops| stops.steps())
            .map(|step| (step, '●', Role::Breakpoint));
        let initial =
            |name: &str| name.chars().next().filter(char::is_ascii_graphic).unwrap_or('m');
        let marks =
            debugger.marks().iter().map(|mark| (mark.at.step, initial(&mark.name), Role::Hole));
        self.canvas.put(
            inner,
            rows as usize,
            &scale.line(|_| (' ', Role::Plain), stops.chain(marks).chain([(step, '▲', Role::Key)])),
        );
        self.canvas.put(inner, rows as usize + 1, &debugger.extent());
        self.canvas.footer(
            self.area,
            &Text::new(
                "▲ here  ● breakpoint  letters are marks  < > or a click seeks",
                Role::Faint,
            ),
        );
        self.viewport.scales.push(scale);
    }
}
