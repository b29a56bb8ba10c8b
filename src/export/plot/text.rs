//! A plot in characters, for a terminal of 80 columns.

use super::Plot;

const ROWS: usize = 16;
const WIDTH: usize = 76;
const MARKS: &str = "ox+*@%&$ABCDEFGHIJKLMNPQRSTUVWYZ";
/// Where points of several series fall together.
const SEVERAL: char = '#';
/// After the point of a run whose answer is not normal, where there is room.
const NOT_NORMAL: char = '!';

impl Plot {
    pub fn text(&self, ascii: bool) -> String {
        let [side, side_tick, corner, base, base_tick] =
            if ascii { ['|', '+', '+', '-', '+'] } else { ['│', '┤', '└', '─', '┬'] };
        let margin = self.y.marks().map(|mark| mark.1.len()).max().unwrap_or(0);
        let columns = WIDTH - margin - 2;
        let column = |place: f64| (place * (columns - 1) as f64).round() as usize;
        // Each tick falls on a row.
        let gaps = ((self.y.high / self.y.low).log10().round() as usize).max(1);
        let top = (ROWS / gaps).max(1) * gaps;
        let row = |place: f64| (place * top as f64).round() as usize;

        let (mut cells, mut legend) = (vec![vec![' '; columns + 1]; top + 1], Vec::new());
        for (series, mark) in self.series.iter().zip(MARKS.chars().cycle()) {
            for &(n, cost) in &series.points {
                let cell = &mut cells[row(self.y.place(cost))][column(self.x.place(n))];
                *cell = if [' ', mark].contains(cell) { mark } else { SEVERAL };
            }
            legend.push(format!("{mark} {}", series.legend));
        }
        for &(n, cost) in self.series.iter().flat_map(|series| &series.flagged) {
            let cell = &mut cells[row(self.y.place(cost))][column(self.x.place(n)) + 1];
            if *cell == ' ' {
                *cell = NOT_NORMAL;
            }
        }
        if cells.iter().flatten().any(|&cell| cell == SEVERAL) {
            legend.push(format!("{SEVERAL} several at once"));
        }

        let mut lines = vec![self.y.label()];
        for (index, cells) in cells.iter().enumerate().rev() {
            let tick = self.y.marks().find(|mark| row(mark.0) == index);
            let (number, side) = tick.map_or((String::new(), side), |tick| (tick.1, side_tick));
            lines.push(format!("{number:>margin$} {side}{}", String::from_iter(cells)));
        }
        let (mut axis, mut numbers) = (vec![base; columns], String::new());
        for (place, number) in self.x.marks() {
            axis[column(place)] = base_tick;
            let start = (margin + 2 + column(place)).saturating_sub(number.len() / 2);
            if start > numbers.len() {
                numbers = format!("{numbers:start$}{number}");
            }
        }
        lines.push(format!("{:margin$} {corner}{}", "", String::from_iter(axis)));
        lines.extend([numbers, format!("{:margin$}  {:^columns$}", "", self.x.label())]);
        let remarks = self.remarks_with(&format!("{NOT_NORMAL} follows"));
        let lines = lines.iter().chain(&legend).chain(&remarks);
        lines.map(|line| line.trim_end()).collect::<Vec<&str>>().join("\n")
    }
}
