//! A 32-bit newtype for each kind of index.

/// A position in a table. Limits keep every table below 2³² entries.
pub trait Index: Copy + Ord {
    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    /// The first `count` indices, in order.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }
}

impl Index for usize {
    #[inline]
    fn new(index: usize) -> Self {
        index
    }

    #[inline]
    fn index(self) -> usize {
        self
    }
}

/// Declares newtypes that are an [`Index`] and a [`Record`](super::Record).
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::support::Index for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(index < u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::support::Record for $name {
            const BYTES: usize = 4;

            #[inline]
            fn read(bytes: &[u8]) -> Self {
                Self(<u32 as $crate::support::Record>::read(bytes))
            }

            fn write(self, bytes: &mut $crate::support::Bytes) {
                $crate::support::Record::write(self.0, bytes);
            }
        }
    )*};
}
