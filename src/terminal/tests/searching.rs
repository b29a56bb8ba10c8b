//! `/`, and what the screen says first of a run that falls short.

use super::*;

impl User {
    /// The characters that are drawn as matches.
    fn marked(&mut self) -> String {
        let style = self.app.session.appearance.theme.style(crate::text::Role::Cursor);
        let buffer = self.app.draw(self.size).buffer;
        let marked = buffer
            .content
            .iter()
            .filter(|cell| cell.style() == ratatui::buffer::Cell::default().style().patch(style));
        marked.map(|cell| cell.symbol()).collect()
    }

    fn row_found(&self) -> Option<u64> {
        self.app.viewport.view.search.as_ref().unwrap().row
    }
}

#[test]
fn a_search_marks_its_matches_and_goes_round_them() {
    let filler = "a b ".repeat(1500);
    let mut user = User::new(&format!(r"h {filler} (\p.p one) {filler} (\p.p two) c"), "kam");
    user.press("/p one<enter>").sees("(λp.p one)").sees("/p one");
    assert_eq!(user.marked(), "p one");
    user.press(r"/\p<enter>").sees("one)").press("/<enter>").sees("two)");
    user.press("/<enter>").sees("one)");
    assert_eq!(user.app.session.debugger.look().view.search.as_ref().unwrap().text, r"\p");
    user.press("/three<enter>").sees("no match /three").press("<esc>");
    assert!(!user.screen().contains("/three"));
    user.press("/<enter>").sees("expected the text");
}

#[test]
fn a_long_list_is_searched_a_batch_a_frame() {
    let mut user = User::new(&format!("h {} wanted b wanted", "a ".repeat(2500)), "kam");
    user.press("c:zoom stack<enter>/wanted<enter>").sees("searched…");
    while user.app.viewport.is_searching() {
        user.screen();
    }
    assert_eq!(user.sees("▸(wanted").row_found(), Some(2500));
    assert_eq!(user.press("/<enter>").row_found(), Some(2502));
    user.press("/absent<enter><esc>");
    assert!(!user.app.viewport.is_searching());
}

#[test]
fn the_transitions_are_searched_too() {
    let mut user = User::new(crate::testing::SELF_APPLY, "kam");
    user.press(":zoom transitions<enter>/var<enter><enter>");
    assert_eq!(user.step(), 4);
}

#[test]
fn the_screen_says_what_falls_short() {
    let fact = "fact = λn.if (iszero n) 1 (mul n (fact (pred n)))\nfact 3";
    User::new("λx.(λy.y) x z", "kam").press("c").sees("Not the normal form").sees("usefulmam");
    assert!(!User::new(fact, "kam").press("c").sees("Value ⇝ 6").screen().contains("Not the"));
    User::new("λf.f a", "iam").press("c").sees("Not the normal form").sees("--full");
    User::new("Y (λf.λn.f n) 3", "spom").sees("diverges").sees("goes through Z");
    assert!(!User::new(fact, "spom").screen().contains("diverges"));
    assert!(!User::new(fact, "usefulmam").press("c").screen().contains("Not the normal"));
}
