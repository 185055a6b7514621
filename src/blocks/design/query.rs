//! A size in a link: `u=83&b=27&k=42`, with an optional `checks`, and `k` perhaps a list.

use super::Size;
use crate::limits::{Limit, LimitError};
use crate::words::counted;

/// Why a link gives no size.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QueryError {
    /// It asks for too many blocks.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// It lacks this key.
    #[error("It gives no {0}, as in #/design?u=83&b=27&k=42.")]
    Missing(&'static str),
    /// A value is not a count.
    #[error("Its {key} must be a whole number below four billion, not “{found}”.")]
    NotACount { key: &'static str, found: String },
    /// `b` and the list in `k` disagree.
    #[error("It asks for {}, but lists {}.", counted(*.blocks, "block"), counted(*.sizes, "size"))]
    Mismatch { blocks: usize, sizes: usize },
}

fn count(key: &'static str, text: &str) -> Result<usize, QueryError> {
    match text.parse::<u32>() {
        Ok(number) => Ok(number as usize),
        Err(_) => Err(QueryError::NotACount {
            key,
            found: text.to_owned(),
        }),
    }
}

impl Size {
    /// The size that `query` asks for, which may be impossible.
    pub fn from_query(query: &str) -> Result<Self, QueryError> {
        let query = query.to_ascii_lowercase().replace("%2c", ",");
        let text = |key: &str| {
            query
                .split('&')
                .find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
        };
        let number = |key| text(key).map(|text| count(key, text)).transpose();

        let twice = number("u")?.ok_or(QueryError::Missing("u"))?;
        let sizes = text("k").ok_or(QueryError::Missing("k"))?;
        let sizes = sizes
            .split(',')
            .map(|size| count("k", size))
            .collect::<Result<Vec<_>, _>>()?;
        let listed = (sizes.len() > 1).then_some(sizes.len());
        let blocks = number("b")?.or(listed).ok_or(QueryError::Missing("b"))?;
        Limit::Blocks.check(blocks as u64)?;
        let block_sizes = match sizes[..] {
            [size] => vec![size; blocks],
            _ if sizes.len() == blocks => sizes,
            _ => {
                return Err(QueryError::Mismatch {
                    blocks,
                    sizes: sizes.len(),
                });
            }
        };
        Ok(Self {
            twice,
            block_sizes,
            checks: number("checks")?.unwrap_or(0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_gives_a_size_or_says_what_is_wrong_with_it() {
        assert_eq!(
            Size::from_query("u=83&B=27&k=42&from=course"),
            Ok(Size::equal(83, 27, 42))
        );
        assert_eq!(
            Size::from_query("k=4%2C3&u=1&checks=1"),
            Ok(Size {
                twice: 1,
                block_sizes: vec![4, 3],
                checks: 1
            })
        );
        let why = |query| Size::from_query(query).unwrap_err().to_string();
        assert_eq!(
            why("u=1&b=4000000000&k=2"),
            "The limit is 1,000 blocks a site, and this has 4,000,000,000 blocks."
        );
        assert_eq!(
            why("u=-1&b=2&k=2"),
            "Its u must be a whole number below four billion, not “-1”."
        );
        assert_eq!(why("u=1&b=3&k=2,2"), "It asks for 3 blocks, but lists 2 sizes.");
        assert_eq!(why("u=1&k=2"), "It gives no b, as in #/design?u=83&b=27&k=42.");
    }
}
