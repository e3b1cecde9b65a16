//! Which library the output is for, and what to tell a user whose library lacks something.

/// The package whose macro was called.
///
/// One build can hold both, and then has one copy of this crate with the features of both. So the output
/// depends on this, and never on the features alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Package {
    /// `semigram`
    #[default]
    Full,
    /// `semigram-lite`
    Lite,
}

impl Package {
    /// Fails with the message for `what`, if it is not the full library.
    pub(crate) fn require_full(self, what: &str) -> Result<(), String> {
        match self {
            Self::Full => Ok(()),
            Self::Lite => Err(format!("{what} needs the full library: depend on `semigram`, not on `semigram-lite`")),
        }
    }

    /// Likewise, if it is not the full library with the feature `toolbox`.
    pub(crate) fn require_toolbox(self, what: &str) -> Result<(), String> {
        self.require_full(what)?;
        if cfg!(feature = "toolbox") { Ok(()) } else { Err(format!("{what} needs the feature `toolbox` of semigram")) }
    }
}
