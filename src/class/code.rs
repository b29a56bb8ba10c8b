//! The code that lets a student in. It is the user's name in their `ssh` line.

use subtle::ConstantTimeEq;

const LONGEST: usize = 64;

pub(super) struct Code(String);

impl Code {
    /// The one that was asked for, or else a random one.
    pub fn new(asked: Option<String>) -> Result<Code, String> {
        let Some(text) = asked else {
            let mut bytes = [0; 6];
            getrandom::fill(&mut bytes).map_err(|error| format!("cannot make a code: {error}"))?;
            let words = bytes.chunks(2).map(|pair| word(u16::from_le_bytes([pair[0], pair[1]])));
            return Ok(Code(words.collect::<Vec<String>>().join("-")));
        };
        // Anything else means something to a shell or to `ssh`.
        let is_plain = text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(|c: char| c.is_ascii_alphanumeric() || "-_.".contains(c));
        if !is_plain || text.len() > LONGEST {
            return Err(format!(
                "a code is up to {LONGEST} ASCII letters, digits, `-`, `_` and `.`, and starts with a letter or a digit"
            ));
        }
        Ok(Code(text))
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    /// It takes as long however much of the guess is right.
    pub fn admits(&self, guess: &str) -> bool {
        let padded = |text: &str| {
            let mut bytes = [0; LONGEST];
            bytes.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte);
            bytes
        };
        (padded(&self.0).ct_eq(&padded(guess)) & self.0.len().ct_eq(&guess.len())).into()
    }
}

/// Sixteen bits as five letters that can be said aloud.
fn word(mut bits: u16) -> String {
    const CONSONANTS: &[u8] = b"bdfghjklmnprstvz";
    const VOWELS: &[u8] = b"aeou";
    let letters = [CONSONANTS, VOWELS, CONSONANTS, VOWELS, CONSONANTS].map(|choice: &[u8]| {
        let letter = choice[usize::from(bits) % choice.len()];
        bits /= choice.len() as u16;
        char::from(letter)
    });
    letters.iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_random_code_has_48_bits() {
        let words: std::collections::HashSet<String> = (0..=u16::MAX).map(word).collect();
        assert_eq!(words.len(), 1 << 16);
        let [one, other] = [(); 2].map(|()| Code::new(None).unwrap().0);
        assert!(one != other && one.split('-').filter(|&word| words.contains(word)).count() == 3);
    }

    #[test]
    fn only_the_whole_code_admits() {
        for text in ["beta".to_owned(), "b".repeat(LONGEST)] {
            let code = Code::new(Some(text.clone())).unwrap();
            assert!(code.admits(&text));
            let guesses = ["", &text[1..], &format!("{text}\0"), &format!("{text}b")];
            assert!(!guesses.iter().any(|guess| code.admits(guess)));
        }
    }

    #[test]
    fn a_code_is_safe_to_type_at_a_shell() {
        for text in ["", "-oX", "a b", "a@b", "$(a)", "λ", &"b".repeat(LONGEST + 1)] {
            assert!(Code::new(Some(text.to_owned())).is_err(), "{text}");
        }
    }
}
