//! A rule as a paper prints it, in parts. The screen and the exports each lay it out in their own way.

use super::spec::{Spec, Words};
use crate::text::Text;
use std::fmt;

/// `left → right if conditions`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schema<Part = Words> {
    /// The components of a state, as the columns of a trace have them.
    pub left: Vec<Part>,
    /// It is empty if there is no right side.
    pub sign: &'static str,
    pub right: Vec<Part>,
    /// The two sides as one line has them, if it leaves out or rewords some components.
    pub brief: Option<[Vec<Part>; 2]>,
    /// What stands between two components on one line.
    pub separator: &'static str,
    pub conditions: Vec<Part>,
}

/// Rules that are typeset together.
pub(crate) struct RuleTable {
    /// The names of the components, if each rule has them all on both sides.
    pub titles: Vec<String>,
    pub has_transitions: bool,
    pub rules: Vec<NamedRule>,
}

pub(crate) struct NamedRule {
    /// A function's clause has none.
    pub name: String,
    pub is_principal: bool,
    pub schema: Schema<Text>,
}

/// `schema!["x", "e" => "u", "e′" if "e(x) = (u,e′)"]`, or with `|` between the components.
/// After `; briefly` come the two sides as one line has them.
macro_rules! schema {
    ($($left:literal),+ => $($right:literal),+ $(if $condition:literal)?; briefly $($line:tt)+) => {
        $crate::machine::schema::schema![$($left),+ => $($right),+ $(if $condition)?]
            .briefly($crate::machine::schema::schema![$($line)+])
    };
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
        Schema { left, sign: "→", right, brief: None, separator, conditions }
    }

    pub fn briefly(self, line: Schema) -> Schema {
        Schema { brief: Some([line.left, line.right]), separator: line.separator, ..self }
    }

    /// The left side and the right, each on one line.
    pub fn sides(&self) -> [String; 2] {
        let sides = self.brief.as_ref().map_or([&self.left, &self.right], <[_; 2]>::each_ref);
        sides.map(|side| side.join(self.separator))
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

impl Spec {
    /// On one line, a side of a rule is what `arrange` makes of its components, less those of
    /// `untouched` that the rule only passes on.
    pub(super) fn with_lines(
        mut self,
        arrange: fn(&[Words]) -> Vec<Words>,
        untouched: Parts,
    ) -> Spec {
        for rule in self.kinds.iter_mut().flat_map(|kind| &mut kind.rules) {
            let sides = [&rule.left, &rule.right];
            // An output on the right is no state, and passes nothing on.
            let is_passed_on = |part: &Words| {
                untouched.contains(&&**part)
                    && sides.iter().all(|side| side.len() < rule.left.len() || side.contains(part))
            };
            let line = |side: &Vec<Words>| {
                arrange(side).into_iter().filter(|part| !is_passed_on(part)).collect()
            };
            rule.brief = Some(sides.map(line));
        }
        self
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.bare())?;
        self.side_condition().map_or(Ok(()), |condition| write!(f, "   {condition}"))
    }
}
