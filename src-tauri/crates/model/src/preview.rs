//! What a server's preview shows of a token's value. The vendor's is `tgm_abc...234yz`, but it
//! promises no form.

use crate::Environment;
use crate::secret::{PREFIX, prefix};

/// Fewer characters than this, after the prefix, would fit too many values.
const FEWEST_SHOWN: usize = 4;
const MASK_SIGNS: [char; 7] = ['.', '…', '*', '•', '●', '·', '#'];
/// Fewer could be part of the value.
const MASK_OF_LETTERS: &str = "xxxx";

pub(crate) struct Shown<'a> {
    start: &'a str,
    end: &'a str,
}

impl<'a> Shown<'a> {
    /// `None` if the preview shows too little, or is in no form that is known.
    pub(crate) fn in_preview(preview: &'a str) -> Option<Self> {
        let preview = preview.trim();
        let (start, end) = around_mask(preview)?;
        let (start, end) = (start.trim(), end.trim());
        let common = prefix(Environment::of(start));
        let own = start
            .strip_prefix(&common)
            .or(start.is_empty().then_some(""))?;
        (own.len() + end.len() >= FEWEST_SHOWN).then_some(Self { start, end })
    }

    pub(crate) fn fits(&self, value: &str) -> bool {
        value.starts_with(self.start) && value.ends_with(self.end)
    }
}

fn around_mask(preview: &str) -> Option<(&str, &str)> {
    if let Some((start, _)) = preview.split_once(MASK_SIGNS) {
        return Some((start, preview.rsplit_once(MASK_SIGNS)?.1));
    }
    let lower = preview.to_ascii_lowercase();
    match lower
        .find(MASK_OF_LETTERS)
        .zip(lower.rfind(MASK_OF_LETTERS))
    {
        Some((first, last)) => Some((&preview[..first], &preview[last + MASK_OF_LETTERS.len()..])),
        None => preview.starts_with(PREFIX).then_some((preview, "")),
    }
}

#[cfg(test)]
mod tests {
    use crate::Secret;

    #[test]
    fn each_form_of_mask_is_matched_on_what_it_shows() {
        let [ours, other] = ["tgm_k3d9000000000abcd", "tgm_z3d9000000000abce"].map(Secret::new);
        for preview in [
            "tgm_****abcd",
            "****abcd",
            "tgm_k3d9********",
            "tgm_k3…cd",
            "tgm_•••• abcd",
            "tgm_XXXXXXXXabcd",
            "tgm_k3d9",
        ] {
            assert!(ours.fits_preview(preview), "{preview}");
            assert!(!other.fits_preview(preview), "{preview}");
        }
    }

    #[test]
    fn a_preview_that_shows_too_little_tells_nothing() {
        for preview in [
            "",
            "hidden",
            "tgm_****",
            "tgm_prd_****",
            "tgm_***cd",
            "No. 1234",
        ] {
            assert!(!Secret::is_telling_preview(preview), "{preview}");
        }
    }
}
