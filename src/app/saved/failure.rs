//! What can go wrong with the browser's storage.

use crate::formats::saved::SavedError;

/// Why the browser does not keep something, or give it back. Each finishes "…, as".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StoreFailure {
    #[error("this browser's storage is full")]
    Full,
    #[error("this browser does not let Twinplot store anything")]
    Blocked,
    #[error("this browser's storage has failed")]
    Broken,
    #[error("a newer Twinplot has taken over this browser's storage")]
    Newer,
    #[error("part of Twinplot could not be loaded")]
    NotLoaded,
}

/// Why something could not be done with what is stored.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("It has been deleted.")]
    Deleted,
    #[error(transparent)]
    Unreadable(#[from] SavedError),
    #[error("It could not be read, as {0}.")]
    NotRead(StoreFailure),
    #[error("It was not renamed, as {0}.")]
    NotRenamed(StoreFailure),
    #[error("It was not copied, as {0}.")]
    NotCopied(StoreFailure),
    #[error("It was not deleted, as {0}.")]
    NotDeleted(StoreFailure),
    #[error("It cannot be put back, as {0}. Delete another trial first.")]
    NotRestored(StoreFailure),
}
