//! A picture of a state, as a graph with a token on one of its arrows.

pub(crate) struct Graph {
    pub caption: Vec<String>,
    /// In preorder. The first is the outermost, and has no frame.
    pub regions: Vec<Region>,
    pub arrows: Vec<Arrow>,
    /// The arrow that the token is on, and whether it moves against it.
    pub token: usize,
    pub is_token_against: bool,
}

pub(crate) struct Region {
    /// The frames around its nodes.
    pub level: usize,
    /// Each one's number and label.
    pub nodes: Vec<(usize, String)>,
}

pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: &'static str,
}
