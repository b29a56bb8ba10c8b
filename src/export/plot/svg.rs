//! A plot as an SVG picture.

use super::{COLOURS, Plot};
use crate::text::{Symbol, Text};

const WIDTH: f64 = 640.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 340.0;
const LINE: f64 = 20.0;
/// The mean width of a letter, on the safe side.
const LETTER: f64 = 6.8;
/// Paths from a point. They tell the series apart in print too.
const MARKS: [&str; 5] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3-3h6v6h-6z",
    "m0-4.5l4 7.5h-8z",
    "m0-4.5l4 4.5l-4 4.5l-4-4.5z",
    "m0 4.5l4-7.5h-8z",
];

/// Around the point of a run whose answer is not normal.
const RING: &str = "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0";

impl Plot {
    pub fn svg(&self) -> String {
        let left = 44.0 + 7.5 * self.y.marks().map(|mark| mark.1.len()).max().unwrap_or(0) as f64;
        let x = |place: f64| left + place * (RIGHT - left);
        let y = |place: f64| BOTTOM - place * (BOTTOM - TOP);
        let mut line = BOTTOM + 50.0;
        let remarks = self.remarks_with("A ring marks");
        let wrapped = |words: &str| Text::plain(words).wrap(((RIGHT - left) / LETTER) as usize - 4);
        let mut parts = vec![
            r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
            element((WIDTH / 2.0, TOP - 16.0), "middle", &self.subject(term, escaped)),
            text((x(0.5), BOTTOM + 40.0), "middle", &self.x.label()),
            format!(
                r#"<g transform="rotate(-90)">{}</g>"#,
                text((-y(0.5), 22.0), "middle", &self.y.label())
            ),
        ];
        for (place, number) in self.x.marks() {
            parts.push(stroke(&format!("M{:.1} {TOP}V{BOTTOM}", x(place)), "DDDDDD"));
            parts.push(text((x(place), BOTTOM + 20.0), "middle", &number));
        }
        for (place, number) in self.y.marks() {
            parts.push(stroke(&format!("M{left} {:.1}H{RIGHT}", y(place)), "DDDDDD"));
            parts.push(text((left - 8.0, y(place) + 4.0), "end", &number));
        }
        parts.push(stroke(&format!("M{left} {TOP}V{BOTTOM}H{RIGHT}"), "000000"));
        for (index, series) in self.series.iter().enumerate() {
            let (colour, mark) = (COLOURS[index % COLOURS.len()], MARKS[index % MARKS.len()]);
            let at = |&(n, cost): &(u64, u64)| {
                format!("{:.1} {:.1}", x(self.x.place(n)), y(self.y.place(cost)))
            };
            let mut points: Vec<String> = series.points.iter().map(at).collect();
            if !points.is_empty() {
                parts.push(stroke(&format!("M{}", points.join("L")), colour));
            }
            for point in &series.flagged {
                parts.push(stroke(&format!("M{}{RING}", at(point)), colour));
            }
            line += LINE;
            parts.push(stroke(&format!("M{left} {}h24", line - 4.0), colour));
            points.push(format!("{} {}", left + 12.0, line - 4.0));
            let marks: Vec<String> = points.iter().map(|point| format!("M{point}{mark}")).collect();
            parts.push(format!(r##"<path d="{}" fill="#{colour}"/>"##, marks.concat()));
            for (nth, words) in wrapped(&series.legend).iter().enumerate() {
                line += if nth > 0 { LINE } else { 0.0 };
                parts.push(text((left + 32.0, line), "start", &words.to_string()));
            }
        }
        for remark in remarks.iter().flat_map(|remark| wrapped(remark)) {
            line += LINE;
            parts.push(text((left, line), "start", &remark.to_string()));
        }
        let height = line + LINE;
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#
        );
        format!("{svg}\n{}\n</svg>\n", parts.join("\n"))
    }
}

fn stroke(path: &str, colour: &str) -> String {
    format!(r##"<path d="{path}" fill="none" stroke="#{colour}"/>"##)
}

fn text(at: (f64, f64), anchor: &str, words: &str) -> String {
    element(at, anchor, &escaped(words))
}

fn element((x, y): (f64, f64), anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}

/// A member of a family, such as `t_{n+1}`, has its index lowered.
fn term(term: &Text) -> String {
    let chars: Vec<char> = term.cells().iter().map(|cell| cell.0).collect();
    let (mut content, mut at) = (String::new(), 0);
    for (_, place) in term.symbols().filter(|symbol| symbol.0 == Symbol::Defined) {
        let name = String::from_iter(&chars[place.clone()]);
        if let Some((stem, index)) = name.strip_suffix('}').and_then(|name| name.split_once("_{")) {
            let (before, index) =
                (String::from_iter(&chars[at..place.start]) + stem, escaped(index));
            content += &escaped(&before);
            content += &format!(
                r#"<tspan dy="4" font-size="10">{index}</tspan><tspan dy="-4">&#8203;</tspan>"#
            );
            at = place.end;
        }
    }
    content + &escaped(&String::from_iter(&chars[at..]))
}

fn escaped(words: &str) -> String {
    // XML has no way to write the last two.
    let words = Text::plain(words).to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
