//! A cell's style as a terminal's Select Graphic Rendition sequence.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Rendition {
    fg: Color,
    bg: Color,
    modifier: Modifier,
}

const MODIFIERS: [(Modifier, &str); 5] = [
    (Modifier::BOLD, ";1"),
    (Modifier::DIM, ";2"),
    (Modifier::ITALIC, ";3"),
    (Modifier::UNDERLINED, ";4"),
    (Modifier::REVERSED, ";7"),
];

impl Rendition {
    pub fn of(cell: &Cell) -> Rendition {
        Rendition { fg: cell.fg, bg: cell.bg, modifier: cell.modifier }
    }

    /// It starts from a reset, since old terminals cannot turn one attribute off.
    pub fn sequence(self) -> String {
        let modifiers = MODIFIERS.iter().filter(|known| self.modifier.contains(known.0));
        let modifiers: String = modifiers.map(|known| known.1).collect();
        format!("\x1b[0{modifiers}{}{}m", colour(self.fg, 30), colour(self.bg, 40))
    }
}

/// A named colour gets the code that a terminal of 16 colours knows. `black` is black's code.
fn colour(colour: Color, black: u8) -> String {
    let offset = match colour {
        Color::Reset => return String::new(),
        Color::Indexed(index) => return format!(";{};5;{index}", black + 8),
        Color::Rgb(r, g, b) => return format!(";{};2;{r};{g};{b}", black + 8),
        Color::Black => 0,
        Color::Red => 1,
        Color::Green => 2,
        Color::Yellow => 3,
        Color::Blue => 4,
        Color::Magenta => 5,
        Color::Cyan => 6,
        Color::Gray => 7,
        Color::DarkGray => 60,
        Color::LightRed => 61,
        Color::LightGreen => 62,
        Color::LightYellow => 63,
        Color::LightBlue => 64,
        Color::LightMagenta => 65,
        Color::LightCyan => 66,
        Color::White => 67,
    };
    format!(";{}", black + offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_colour_has_its_own_codes() {
        let sequence =
            |fg: Color, bg: Color, modifier: Modifier| Rendition { fg, bg, modifier }.sequence();
        assert_eq!(Rendition::default().sequence(), "\x1b[0m");
        assert_eq!(sequence(Color::Cyan, Color::White, Modifier::BOLD), "\x1b[0;1;36;107m");
        assert_eq!(
            sequence(Color::Indexed(208), Color::Rgb(1, 2, 3), Modifier::DIM | Modifier::REVERSED),
            "\x1b[0;2;7;38;5;208;48;2;1;2;3m"
        );
    }
}
