//! Where each pane goes. It depends on the machine, the open views, and what the panes hold over a
//! stretch of steps, so that nothing jumps from one step to the next.

use super::demand::Demand;
use crate::debugger::Slot;
use crate::machine::{PaneId, Spec};
use ratatui::layout::Rect;

/// What is to be laid out.
pub(super) struct Wanted<'a> {
    pub spec: &'a Spec,
    /// One for each pane.
    pub demands: &'a [Demand],
    pub tree: bool,
    pub panel: bool,
    /// A dialog has taken the place of the transitions, the rule and the panel.
    pub panes_only: bool,
}

/// From this width on, the transitions and the rule stand beside the panes.
const WIDE: u16 = 120;
/// From this height on, there is room for a panel without asking.
const TALL: u16 = 34;

/// The rows or columns that a part needs, those that it would like, and its weight against others.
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
                    .zip(bands(side, &[Need(5, 11, 1), Need(3, u16::MAX, 0)])),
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
            slots.extend(transitions_and_rule(cut_bottom(&mut area, rows)));
        }
    }
    let mut panes = if wanted.tree { beside_tree(area, wanted) } else { grid(area, wanted) };
    panes.extend(slots);
    panes.retain(|(_, area)| area.height >= 3);
    panes
}

fn transitions_and_rule(mut band: Rect) -> [(Slot, Rect); 2] {
    let width = band.width - (band.width * 3 / 10).clamp(14, 28).min(band.width);
    let rule = cut_right(&mut band, width);
    [(Slot::Transitions, band), (Slot::Rule, rule)]
}

/// Takes the transitions and the rule from under a term and its reduct, if that leaves each of
/// them a heading and three panes.
pub(super) fn under_reduct(body: &mut Rect) -> Vec<(Slot, Rect)> {
    match body.height.saturating_sub(10).min((body.height / 4).max(7)) {
        0..3 => Vec::new(),
        rows => transitions_and_rule(cut_bottom(body, rows)).into(),
    }
}

/// Code, then a row of the other terms, then a row of the lists. Where that is cramped, a row of
/// small panes gives up its place, and they stand at the end of the row above.
fn grid(area: Rect, wanted @ Wanted { spec, demands, .. }: &Wanted<'_>) -> Vec<(Slot, Rect)> {
    let of_kind = |list: bool| {
        let panes = spec.all_panes().skip(1).map(|(pane, _)| pane);
        panes.filter(|&pane| spec.pane(pane).is_list() == list).collect::<Vec<PaneId>>()
    };
    let demand = |pane: PaneId| demands[usize::from(pane.0)];
    let need = |row: &Vec<PaneId>| {
        let rows = row.iter().zip(widths(area.width, row, wanted));
        let rows = rows.map(|(&pane, width)| demand(pane).rows(width)).max().unwrap_or(3);
        let weight = match row[0] {
            first if first == PaneId::CODE || spec.pane(first).is_list() => 3,
            _ => 1 + u16::from(of_kind(true).len() == 1),
        };
        Need(3, rows, weight)
    };
    let mut rows = vec![vec![PaneId::CODE], of_kind(false), of_kind(true)];
    rows.retain(|row| !row.is_empty());
    for n in (1..rows.len()).rev() {
        let is_cramped = rows.iter().map(|row| need(row).1).sum::<u16>() > area.height;
        let is_small = rows[n].iter().all(|&pane| demand(pane).is_small());
        let columns: u16 = rows[n].iter().map(|&pane| columns(pane, wanted).1).sum();
        if is_cramped && is_small && columns <= area.width * 2 / 5 {
            let small = rows.remove(n);
            rows[n - 1].extend(small);
        }
    }
    let mut slots = Vec::new();
    for (row, mut band) in rows.iter().zip(bands(area, &rows.iter().map(need).collect::<Vec<_>>()))
    {
        for (&pane, width) in row.iter().zip(widths(area.width, row, wanted)) {
            slots.push((Slot::Pane(pane), Rect { width, ..band }));
            band.x += width;
        }
    }
    slots
}

/// A pane is at least as wide as its title, which for a list has a count and its change.
fn columns(pane: PaneId, Wanted { spec, demands, .. }: &Wanted<'_>) -> Need {
    let (own, demand) = (spec.pane(pane), demands[usize::from(pane.0)]);
    let digits = demand.entries.max(1).ilog10() as usize + 1;
    let (count, numbers) = if own.is_list() { (6 + digits * 3 / 2, digits + 1) } else { (2, 0) };
    let least = (own.title().chars().count() + count + 4).min(40) as u16;
    let most = least.max((demand.width + numbers + 4).min(1000) as u16);
    Need(least, most, if pane == PaneId::CODE || demand.is_environment { 5 } else { 2 })
}

fn widths(width: u16, row: &[PaneId], wanted: &Wanted<'_>) -> Vec<u16> {
    let need = |&pane: &PaneId| {
        let Need(least, most, weight) = columns(pane, wanted);
        Need(least.min(width / row.len() as u16), most, weight)
    };
    share(width, &row.iter().map(need).collect::<Vec<Need>>())
}

fn beside_tree(mut area: Rect, wanted: &Wanted<'_>) -> Vec<(Slot, Rect)> {
    let width = area.width * 2 / 5;
    let side = cut_right(&mut area, width);
    [(Slot::CODE, area)].into_iter().chain(column(side, wanted.spec, 1, wanted.demands)).collect()
}

/// The panes from `first` on, one above the other. Where they are cramped, a context gives way.
/// Without `demands`, each gets what is usual for its kind.
pub(super) fn column(
    area: Rect,
    spec: &Spec,
    first: usize,
    demands: &[Demand],
) -> Vec<(Slot, Rect)> {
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
        let is_list = spec.pane(pane).is_list();
        let usual = if is_list { 5 } else { 3 + u16::from(pane == PaneId::CODE) };
        let rows = demands.get(usize::from(pane.0)).map_or(usual, |demand| demand.rows(area.width));
        Need(3, rows, 1 + u16::from(is_list))
    };
    let bands = bands(area, &panes.iter().map(need).collect::<Vec<Need>>());
    panes.into_iter().map(Slot::Pane).zip(bands).collect()
}

/// Code and the lists, which are what related states share. Code is the first to get a second
/// line, for the marks that show the token.
pub(super) fn token_column(area: Rect, spec: &Spec) -> Vec<(Slot, Rect)> {
    let lists = spec.all_panes().filter(|(_, pane)| pane.is_list()).map(|(pane, _)| pane);
    let panes: Vec<PaneId> =
        [PaneId::CODE].into_iter().chain(lists).take(usize::from(area.height / 3)).collect();
    let needs = vec![Need(3, 5, 1); panes.len()];
    panes.into_iter().map(Slot::Pane).zip(bands(area, &needs)).collect()
}

fn bands(mut area: Rect, needs: &[Need]) -> Vec<Rect> {
    share(area.height, needs).into_iter().map(|height| cut_top(&mut area, height)).collect()
}

/// Each gets what it needs. The rest goes by weight: to those that would like more, then to those
/// that would have liked more than they need, and only then to any. Weight 0 waits for the others.
fn share(total: u16, needs: &[Need]) -> Vec<u16> {
    let mut sizes: Vec<u16> = needs.iter().map(|need| need.0).collect();
    for _ in sizes.iter().sum()..total {
        let claim = |&n: &usize| {
            let Need(least, most, weight) = needs[n];
            let had = (u32::from(sizes[n] - least + 1) * 12).checked_div(weight.into());
            (sizes[n] >= most, most <= least, had.unwrap_or(u32::MAX))
        };
        (0..needs.len()).min_by_key(claim).inspect(|&n| sizes[n] += 1);
    }
    sizes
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
