//! A graph in Graphviz's language.

use crate::machine::graph::{Arrow, Graph};
use crate::text::clean;

pub(crate) fn dot(graph: &Graph) -> String {
    let caption: Vec<String> = graph.caption.iter().map(|line| escaped(line)).collect();
    let mut lines = vec![
        "digraph net {".to_owned(),
        format!("label=\"{}\"; labelloc=t; ranksep=0.3;", caption.join("\\n")),
        "node [shape=box, style=rounded, width=0.4, height=0.3]; edge [dir=none];".to_owned(),
    ];
    let mut open = 0;
    for (number, region) in graph.regions.iter().enumerate() {
        if region.level > 0 {
            lines.extend((region.level..=open).map(|_| "}".to_owned()));
            lines.push(format!("subgraph cluster{number} {{ label=\"\";"));
        }
        open = region.level;
        let node = |(n, label): &(usize, String)| format!("n{n} [label=\"{}\"];", escaped(label));
        lines.extend(region.nodes.iter().map(node));
    }
    lines.extend((0..open).map(|_| "}".to_owned()));
    for (number, Arrow { from, to, label }) in graph.arrows.iter().enumerate() {
        let dir = if graph.is_token_against { "back" } else { "forward" };
        let style = match number == graph.token {
            true => format!("label=\" token\", dir={dir}, color=red, fontcolor=red, penwidth=3"),
            false => format!("label=\"{}\"", escaped(label)),
        };
        lines.push(format!("n{from} -> n{to} [{style}];"));
    }
    lines.join("\n") + "\n}\n"
}

/// Graphviz reads entities and backslashes in a label.
fn escaped(text: &str) -> String {
    clean(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
