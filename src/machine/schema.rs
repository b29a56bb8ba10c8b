//! A rule as a paper prints it, in parts. The screen and the exports each lay it out in their own way.

use super::spec::Words;
use crate::text::Text;
use std::fmt;

/// `left → right if conditions`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schema<Part = Words> {
    /// The components of a state. A paper may leave out those that the rule does not touch.
    pub left: Vec<Part>,
    /// It is empty if there is no right side.
    pub sign: &'static str,
    pub right: Vec<Part>,
    /// What stands between two components on one line.
    pub separator: &'static str,
    pub conditions: Vec<Part>,
}

/// Rules that are typeset together.
pub(crate) struct RuleTable {
    /// The names of the components, if each rule has them all on both sides.
    pub titles: Vec<String>,
    pub rules: Vec<NamedRule>,
}

pub(crate) struct NamedRule {
    /// A function's clause has none.
    pub name: String,
    pub is_principal: bool,
    pub schema: Schema<Text>,
}

/// `schema!["x", "e" => "u", "e′" if "e(x) = (u,e′)"]`, or with `|` between the components.
macro_rules! schema {
    ($($left:literal),+ => $($right:literal),+ $(if $condition:literal)?) => {
        $crate::machine::Schema::new(&[$($left),+], &[$($right),+], ", ", &[$($condition)?])
    };
    ($($left:literal)|+ => $($right:literal)|+ $(if $condition:literal)?) => {
        $crate::machine::Schema::new(&[$($left),+], &[$($right),+], " | ", &[$($condition)?])
    };
}
pub(super) use schema;

type Parts<'a> = &'a [&'static str];

impl Schema {
    pub fn new(left: Parts, right: Parts, separator: &'static str, conditions: Parts) -> Schema {
        let [left, right, conditions] =
            [left, right, conditions].map(|parts| parts.iter().map(|&part| part.into()).collect());
        Schema { left, sign: "→", right, separator, conditions }
    }

    /// The left side and the right, each on one line.
    pub fn sides(&self) -> [String; 2] {
        [&self.left, &self.right].map(|side| side.join(self.separator))
    }

    /// The rule on one line, without its conditions.
    pub fn bare(&self) -> String {
        let [left, right] = self.sides();
        if self.sign.is_empty() { left } else { format!("{left}  {}  {right}", self.sign) }
    }

    /// `if …`
    pub fn side_condition(&self) -> Option<String> {
        (!self.conditions.is_empty()).then(|| format!("if {}", self.conditions.join(", ")))
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.bare())?;
        self.side_condition().map_or(Ok(()), |condition| write!(f, "   {condition}"))
    }
}
