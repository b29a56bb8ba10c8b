//! Presenting an answer: text that reads back as it, and the names that people know it by.

use super::{Lang, MAX_NODES, Program, Reading, Shape, Span, Term};

impl Program {
    /// The numeral, boolean or defined names that `answer` is.
    pub fn labels(&self, answer: &Term) -> Vec<String> {
        if self.lang == Lang::Esc {
            return Vec::new();
        }
        let mut labels: Vec<String> = numeral(answer).map(|n| n.to_string()).into_iter().collect();
        let mut seen = Vec::new();
        // From the last, since a later definition hides an earlier one of its name.
        for definition in self.document.definitions.iter().rev() {
            let Some(name) = definition.name else { continue };
            let name = self.document.draft.names[name.index()].to_string();
            let boolean = matches!(&*name, "true" | "false");
            let visible = self.reading.prelude || boolean || definition.span != Span::default();
            if definition.size == answer.size() as u64
                && visible
                && name != "main"
                && !seen.contains(&name)
                && !labels.contains(&name)
                && labels.len() < 4
                && self.expand(definition.root).0 == *answer
            {
                labels.push(name.clone());
            }
            if definition.span != Span::default() && seen.len() < 1000 {
                seen.push(name);
            }
        }
        labels
    }

    /// `term` as text that reads back as it. Where a free word would be taken for letters, a
    /// comment says that it is not.
    pub fn spell(&self, term: &Term) -> String {
        let text = term.to_string();
        let binders = term.binders();
        let mut free = term.names().iter().zip(binders).filter(|(_, binder)| binder.is_none());
        if self.lang == Lang::Lambda && free.any(|(name, _)| name.text().chars().count() > 1) {
            let reading = Reading { lang: Some(Lang::Lambda), names: None, ..self.reading };
            let again = Program::read("", &text, reading, MAX_NODES);
            if again.is_ok_and(|again| !again.document.in_letters.is_empty()) {
                return text + " -- names: words";
            }
        }
        text
    }
}

fn numeral(term: &Term) -> Option<u64> {
    let Shape::Abs(f, inner) = term[Term::ROOT] else { return None };
    let Shape::Abs(x, mut body) = term[inner] else { return None };
    let mut n = 0;
    while let Shape::App(head, rest) = term[body]
        && term[head] == Shape::Var(f)
    {
        (n, body) = (n + 1, rest);
    }
    (term[body] == Shape::Var(x)).then_some(n)
}
