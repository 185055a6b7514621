//! A trial inside a link: a version, a full stop, then the saved file as zlib in URL-safe base64.
//!
//! The zlib stream ends in a checksum, so a link that was cut off or altered never opens as another trial.

use super::saved::{self, SavedError};
use crate::limits::Limit;
use crate::trial::Trial;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

const VERSION: u32 = 1;
/// The level of compression that takes the least time.
pub const FAST: u8 = 1;
/// The level that makes a link short.
const TIGHT: u8 = 6;

/// The most characters that are put in a link. Browsers take more, but some stop showing a link near this length.
pub const LONGEST: usize = 32_000;

/// Why a link does not open.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    /// Its end is missing.
    #[error("This link was cut off: its end is missing. Copy the whole link, or ask the sender for the saved file.")]
    CutOff,
    /// It was changed on the way.
    #[error("This link is damaged. Copy it again, or ask the sender for the saved file.")]
    Damaged,
    /// A later release made it.
    #[error("This link was made by a newer Twinplot. Update Twinplot to open it.")]
    Newer,
    /// It unpacks to too much.
    #[error("The limit is {} MB for the trial in a link, and this has more.", Limit::FileBytes.most() / 1_000_000)]
    TooLarge,
    /// The trial inside it cannot be opened.
    #[error(transparent)]
    Trial(#[from] SavedError),
}

/// What follows `#/open/`, or `None` if that would be longer than [`LONGEST`].
pub fn write(trial: &Trial) -> Option<String> {
    // Different names take more than a byte a plot however they are packed: spare the page the attempt.
    if trial.entries().names().len() > LONGEST {
        return None;
    }
    Some(saved::write(trial))
        .filter(|file| file.len() < 40 * LONGEST)
        .map(|file| pack(&file, TIGHT))
        .filter(|link| link.len() <= LONGEST)
}

/// Text as a link holds it.
pub fn pack(file: &str, level: u8) -> String {
    format!(
        "{VERSION}.{}",
        URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(file.as_bytes(), level))
    )
}

/// The trial in what follows `#/open/`.
pub fn read(link: &str) -> Result<Trial, LinkError> {
    Ok(saved::read(&unpack(link, Limit::FileBytes)?)?)
}

/// The text that [`pack`] was given, if it is within `limit`.
pub fn unpack(link: &str, limit: Limit) -> Result<String, LinkError> {
    let Some((version, rest)) = link.split_once('.') else {
        return Err(if link.bytes().all(|byte| byte.is_ascii_digit()) {
            LinkError::CutOff
        } else {
            LinkError::Damaged
        });
    };
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(version) if version > VERSION => return Err(LinkError::Newer),
        _ => return Err(LinkError::Damaged),
    }
    // Mail programs wrap long links, and the sentence around a link leaves its punctuation on the end.
    let mut digits = ["%20", "%0D", "%0A", "%3E", " ", "\r", "\n"]
        .iter()
        .fold(rest.to_owned(), |rest, gap| rest.replace(gap, ""));
    digits.truncate(digits.trim_end_matches(['.', ',', ';', ')', '>', '=', '/']).len());
    if !digits
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_')
    {
        return Err(LinkError::Damaged);
    }
    // Only a cut leaves a last group of digits that makes no bytes.
    let packed = URL_SAFE_NO_PAD.decode(&digits).map_err(|_| LinkError::CutOff)?;
    let file = decompress_to_vec_zlib_with_limit(&packed, limit.most()).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => LinkError::TooLarge,
        TINFLStatus::NeedsMoreInput | TINFLStatus::FailedCannotMakeProgress => LinkError::CutOff,
        _ => LinkError::Damaged,
    })?;
    String::from_utf8(file).map_err(|_| LinkError::Damaged)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::blocks::design::Subdesign;

    fn trial(block_size: usize) -> Trial {
        let design = Subdesign {
            blocks: 3,
            pairs: vec![(0, 1), (0, 2), (1, 2)],
        }
        .filled(block_size)
        .unwrap();
        Trial::of_design("Blé 2027", design, crate::trial::Origin::Typed)
    }

    #[test]
    fn a_link_survives_being_mailed() {
        let link = write(&trial(5)).unwrap();
        assert_eq!(read(&link), Ok(trial(5)));
        assert_eq!(read(&format!("{}%0D%0A{}).", &link[..70], &link[70..])), Ok(trial(5)));
    }

    #[test]
    fn a_link_cut_anywhere_says_so() {
        let link = write(&trial(5)).unwrap();
        for length in 0..link.len() {
            assert_eq!(read(&link[..length]), Err(LinkError::CutOff), "cut at {length}");
        }
    }

    #[test]
    fn a_link_that_cannot_be_made_or_opened_is_refused() {
        assert_eq!(write(&trial(5_000)), None);
        assert_eq!(read("2.abcd"), Err(LinkError::Newer));
        assert_eq!(
            read(&pack(&" ".repeat(Limit::FileBytes.most() + 1), FAST)),
            Err(LinkError::TooLarge)
        );
    }
}
