//! No typed text is lost.

use super::*;
use crate::testing::SELF_APPLY;

fn unsaved(user: &mut User) -> Vec<String> {
    user.app.cancel_typing();
    user.app.session.unsaved().map(|text| text.to_string()).collect()
}

#[test]
fn an_edit_outlives_whatever_replaces_it() {
    for keys in [":open omega<enter>", ":edit z<enter>", ":open tour<enter>"] {
        let mut user = User::new("p", "iam");
        user.press("e q<enter>").sees("test (modified)").press(keys);
        user.press(":drafts<enter>").sees("1  p q").press("<enter><enter>").sees("│ p q ");
        assert_eq!(unsaved(&mut user)[0], "p q");
    }
}

#[test]
fn a_page_turn_says_where_the_edit_went() {
    let mut user = User::new("p", "iam");
    user.press(":open tour<enter>e q<enter><enter>").sees(":drafts brings it back");
    assert!(!user.screen().contains("modified"));
    assert_eq!(unsaved(&mut user), ["(λx.x x) (λy.y) q"]);
}

#[test]
fn cancelled_and_open_edits_are_kept_and_a_revision_replaces_its_own() {
    let mut user = User::new("p", "iam");
    user.press("e a<esc>").sees("kept").press("e").sees("┃ p a ").press(" b<enter>e c<enter>");
    assert_eq!(unsaved(&mut user), ["p a b c"]);
    assert_eq!(unsaved(user.press("e (")), ["p a b c", "p a b c ("]);
    user.press(":break bt<esc>:<up>").sees(":break bt");
    assert_eq!(unsaved(User::new("p", "iam").press("e<esc>e<enter>")), [""; 0]);
}

#[test]
fn a_pasted_term_is_no_files_and_obeys_the_limit() {
    let mut user = User::new("p", "sesame");
    user.app.session.load(crate::debugger::Source::new("old.esc", "λm.m")).unwrap();
    user.app.handle(Input::Paste(SELF_APPLY.to_owned()));
    user.press("<enter>").sees("pasted term (modified)");
    for keys in ["", "e", ":"] {
        user.press(keys).app.handle(Input::Paste("x ".repeat(1 << 19) + "x"));
        assert!(user.app.notice.as_ref().unwrap().to_string().contains("up to 1 MiB"));
        assert_eq!(unsaved(&mut user), [SELF_APPLY]);
    }
}

#[test]
fn alt_keys_edit_by_words_and_run_no_command() {
    let mut user = User::new("one two", "iam");
    user.press("e<alt-b>a <alt-f> b c<alt-backspace><alt-q><alt-s><enter>").sees("│ one a two b ");
    assert_eq!(user.press(":step 3<alt-b><alt-b><alt-c><enter>").step(), 3);
}
