//! Where each pane goes. It depends on the machine, the term and the open views, but never on the
//! step, so that nothing jumps as the run goes.

use crate::debugger::Slot;
use crate::machine::{PaneId, Spec};
use ratatui::layout::Rect;

/// What is to be laid out.
pub(super) struct Wanted<'a> {
    pub spec: &'a Spec,
    /// About how many columns the term takes.
    pub term_width: usize,
    pub tree: bool,
    pub panel: bool,
    /// A dialog has taken the place of the transitions, the rule and the panel.
    pub panes_only: bool,
}

/// From this width on, the transitions and the rule stand beside the panes.
const WIDE: u16 = 120;
/// From this height on, there is room for a panel without asking.
const TALL: u16 = 34;

/// The rows that a band needs, those that it would like, and its share of any that are left.
#[derive(Clone, Copy)]
struct Need(u16, u16, u16);

pub(super) fn arrange(body: Rect, wanted: &Wanted<'_>) -> Vec<(Slot, Rect)> {
    let mut slots = Vec::new();
    let mut area = body;
    if !wanted.panes_only {
        let is_wide = body.width >= WIDE;
        if is_wide {
            let side = cut_right(&mut area, (body.width * 3 / 10).clamp(44, 64));
            slots.extend(
                [Slot::Rule, Slot::Transitions]
                    .into_iter()
                    .zip(bands(side, &[Need(5, 11, 0), Need(3, 3, 1)])),
            );
        }
        let has_panel = wanted.panel || body.height >= TALL;
        if has_panel {
            let rows = if body.height >= TALL { body.height / 4 + 1 } else { 9 };
            let rows = rows.min(area.height.saturating_sub(if area.height > 17 { 11 } else { 9 }));
            slots.push((Slot::Panel, cut_bottom(&mut area, rows)));
        }
        if !is_wide && (!has_panel || area.height >= 20) {
            let rows = (area.height.saturating_sub(11))
                .max(area.height.saturating_sub(9).min(5))
                .min(7 + u16::from(area.height >= 26));
            let mut band = cut_bottom(&mut area, rows);
            let width = band.width - (band.width * 3 / 10).clamp(14, 28).min(band.width);
            let rule = cut_right(&mut band, width);
            slots.extend([(Slot::Transitions, band), (Slot::Rule, rule)]);
        }
    }
    let mut panes = if wanted.tree { beside_tree(area, wanted.spec) } else { grid(area, wanted) };
    panes.extend(slots);
    panes.retain(|(_, area)| area.height >= 3);
    panes
}

/// Code, then a row of the other terms, then a row of the lists.
fn grid(area: Rect, Wanted { spec, term_width, .. }: &Wanted<'_>) -> Vec<(Slot, Rect)> {
    let of_kind = |list: bool| {
        spec.all_panes()
            .skip(1)
            .map(|(pane, _)| pane)
            .filter(|&pane| spec.pane(pane).is_list() == list)
            .collect::<Vec<PaneId>>()
    };
    let rows = [vec![PaneId::CODE], of_kind(false), of_kind(true)];
    let lines = |across: usize| {
        (term_width * across.max(1)).div_ceil(usize::from(area.width.max(5) - 4)).min(12) as u16
    };
    // With one list, the approximant is where the state grows.
    let terms = if rows[2].len() == 1 {
        Need(3, (lines(2) + 3).min(area.height / 3 + 1), 2)
    } else {
        Need(3, (lines(rows[1].len()) + 2).min(area.height / 4), 1)
    };
    let needs = [Need(3, (lines(1) + 3).min((area.height / 3).max(4)), 1), terms, Need(3, 7, 4)];
    let used: Vec<(&Vec<PaneId>, Need)> =
        rows.iter().zip(needs).filter(|(row, _)| !row.is_empty()).collect();
    let bands = bands(area, &used.iter().map(|used| used.1).collect::<Vec<Need>>());
    used.iter().zip(bands).flat_map(|((row, _), band)| across(band, row)).collect()
}

/// The last of three lists is the environment, whose entries are the longest.
fn across(mut band: Rect, panes: &[PaneId]) -> Vec<(Slot, Rect)> {
    let width =
        if panes.len() == 3 { band.width * 11 / 40 } else { band.width / panes.len() as u16 };
    let mut slots = Vec::new();
    for (n, &pane) in panes.iter().enumerate() {
        let width = if n + 1 == panes.len() { band.width } else { width };
        slots.push((Slot::Pane(pane), Rect { width, ..band }));
        band = Rect { x: band.x + width, width: band.width - width, ..band };
    }
    slots
}

fn beside_tree(mut area: Rect, spec: &Spec) -> Vec<(Slot, Rect)> {
    let width = area.width * 2 / 5;
    let side = cut_right(&mut area, width);
    [(Slot::CODE, area)].into_iter().chain(column(side, spec, 1)).collect()
}

/// The panes from `first` on, one above the other. Where they are cramped, a context gives way.
pub(super) fn column(area: Rect, spec: &Spec, first: usize) -> Vec<(Slot, Rect)> {
    let is_roomy = usize::from(area.height) >= 5 * spec.panes.len();
    let is_kept = |&pane: &PaneId| {
        is_roomy
            || pane == PaneId::CODE
            || spec.pane(pane).is_list()
            || usize::from(pane.0) + 1 == spec.panes.len()
    };
    let panes: Vec<PaneId> = spec
        .all_panes()
        .skip(first)
        .map(|(pane, _)| pane)
        .filter(is_kept)
        .take(usize::from(area.height / 3))
        .collect();
    let need = |&pane: &PaneId| {
        if spec.pane(pane).is_list() {
            Need(3, 5, 2)
        } else {
            Need(3, if pane == PaneId::CODE { 4 } else { 3 }, 1)
        }
    };
    let bands = bands(area, &panes.iter().map(need).collect::<Vec<Need>>());
    panes.into_iter().map(Slot::Pane).zip(bands).collect()
}

fn bands(mut area: Rect, needs: &[Need]) -> Vec<Rect> {
    let mut heights: Vec<u16> = needs.iter().map(|need| need.0).collect();
    for _ in heights.iter().sum()..area.height {
        let short =
            (0..needs.len()).filter(|&n| heights[n] < needs[n].1).min_by_key(|&n| heights[n]);
        let fair = || {
            (0..needs.len()).filter(|&n| needs[n].2 > 0).min_by_key(|&n| {
                u32::from(heights[n].saturating_sub(needs[n].1) + 1) * 12 / u32::from(needs[n].2)
            })
        };
        short.or_else(fair).inspect(|&n| heights[n] += 1);
    }
    heights.into_iter().map(|height| cut_top(&mut area, height)).collect()
}

pub(super) fn cut_top(area: &mut Rect, rows: u16) -> Rect {
    let top = Rect { height: rows.min(area.height), ..*area };
    *area = Rect { y: top.bottom(), height: area.height - top.height, ..*area };
    top
}

pub(crate) fn cut_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub(super) fn cut_right(area: &mut Rect, columns: u16) -> Rect {
    let width = columns.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}
