//! Flat tables over borrowed or owned bytes.
//!
//! A table is a little-endian byte string that is read in place. So a macro emits one literal for
//! each, which rustc handles far faster than an array of integers; host and target agree on the
//! layout; and nothing is decoded at start-up.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use super::{Groups, Index};

/// The byte strings that make up a compiled declaration, in order.
pub type Blobs<'a> = &'a [&'a [u8]];

/// A value with a fixed width in a [`Table`].
pub trait Record: Copy {
    const BYTES: usize;

    /// Reads from the front of `bytes`.
    fn read(bytes: &[u8]) -> Self;

    fn write(self, bytes: &mut Vec<u8>);
}

macro_rules! number_records {
    ($($number:ty),*) => {$(
        impl Record for $number {
            const BYTES: usize = size_of::<Self>();

            #[inline]
            fn read(bytes: &[u8]) -> Self {
                Self::from_le_bytes(*bytes.first_chunk().expect("tables hold whole records"))
            }

            fn write(self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_le_bytes());
            }
        }
    )*};
}
number_records!(u8, u16, u32, u64, u128, i32, f64);

impl Record for bool {
    const BYTES: usize = 1;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        bytes[0] != 0
    }

    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.into());
    }
}

impl<I: Index> Record for Option<I> {
    const BYTES: usize = 4;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let raw = u32::read(bytes);
        (raw != u32::MAX).then(|| I::new(raw as usize))
    }

    fn write(self, bytes: &mut Vec<u8>) {
        self.map_or(u32::MAX, |index| index.index() as u32).write(bytes);
    }
}

impl<A: Record, B: Record> Record for (A, B) {
    const BYTES: usize = A::BYTES + B::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        (A::read(bytes), B::read(&bytes[A::BYTES..]))
    }

    fn write(self, bytes: &mut Vec<u8>) {
        self.0.write(bytes);
        self.1.write(bytes);
    }
}

/// An array of records.
#[derive(Clone, Debug)]
pub struct Table<T> {
    bytes: Cow<'static, [u8]>,
    record: PhantomData<T>,
}

impl<T: Record> Table<T> {
    pub const fn from_blobs(blobs: &mut Blobs<'static>) -> Self {
        let (first, rest) = blobs.split_first().expect("the macros match this runtime");
        *blobs = rest;
        Self { bytes: Cow::Borrowed(first), record: PhantomData }
    }

    pub fn to_blobs<'a>(&'a self, blobs: &mut Vec<&'a [u8]>) {
        blobs.push(&self.bytes);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.len() / T::BYTES
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, at: impl Index) -> T {
        T::read(self.bytes(at.index()..at.index() + 1))
    }

    #[inline]
    pub fn slice(
        &self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'_, T> {
        self.bytes(range).chunks_exact(T::BYTES).map(T::read)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'_, T> {
        self.slice(0..self.len())
    }

    /// The first place in `range` at which `is_before` fails, if it holds for all before that and none after.
    #[inline]
    pub fn partition_point(&self, mut range: Range<usize>, is_before: impl Fn(T) -> bool) -> usize {
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if is_before(self.get(middle)) { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    #[inline]
    fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[range.start * T::BYTES..range.end * T::BYTES]
    }
}

impl<T: Record> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(records: I) -> Self {
        let mut bytes = Vec::new();
        for record in records {
            record.write(&mut bytes);
        }
        Self { bytes: Cow::Owned(bytes), record: PhantomData }
    }
}

impl<T: Record> From<&[T]> for Table<T> {
    fn from(records: &[T]) -> Self {
        let mut bytes = Vec::with_capacity(records.len() * T::BYTES);
        for record in records {
            record.write(&mut bytes);
        }
        Self { bytes: Cow::Owned(bytes), record: PhantomData }
    }
}

/// An array of rows of records: the table form of [`Groups`].
#[derive(Clone, Debug)]
pub struct Rows<T> {
    bounds: Table<u32>,
    items: Table<T>,
}

impl<T: Record> Rows<T> {
    pub const fn from_blobs(blobs: &mut Blobs<'static>) -> Self {
        Self { bounds: Table::from_blobs(blobs), items: Table::from_blobs(blobs) }
    }

    pub fn to_blobs<'a>(&'a self, blobs: &mut Vec<&'a [u8]>) {
        self.bounds.to_blobs(blobs);
        self.items.to_blobs(blobs);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where a row lies in [`items`](Self::items).
    #[inline]
    pub fn range(&self, row: impl Index) -> Range<usize> {
        let (start, end) = <(u32, u32)>::read(self.bounds.bytes(row.index()..row.index() + 2));
        start as usize..end as usize
    }

    #[inline]
    pub fn get<I: Index>(
        &self,
        row: I,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'_, T, I> {
        self.items.slice(self.range(row))
    }

    #[inline]
    pub fn bytes(&self, row: impl Index) -> &[u8] {
        self.items.bytes(self.range(row))
    }

    #[inline]
    pub fn items(&self) -> &Table<T> {
        &self.items
    }
}

impl<T: Record> From<&Groups<T>> for Rows<T> {
    fn from(groups: &Groups<T>) -> Self {
        Self { bounds: Table::from(groups.bounds()), items: Table::from(groups.items()) }
    }
}

impl<T: Record, R: IntoIterator<Item = T>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        Self::from(&rows.into_iter().collect::<Groups<T>>())
    }
}

/// Declares a struct of tables, with the conversions that let a macro emit it.
#[doc(hidden)]
#[macro_export]
macro_rules! tables {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $table:ty,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug)]
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $table,)*
        }

        impl $name {
            /// Borrows the byte strings that [`blobs`](Self::blobs) gave.
            pub const fn from_static(mut blobs: $crate::support::Blobs<'static>) -> Self {
                Self::from_blobs(&mut blobs)
            }

            /// Its byte strings, for a macro to emit.
            #[inline]
            pub fn blobs(&self) -> $crate::support::BlobList<'_> {
                let mut blobs = $crate::support::BlobList::new();
                self.to_blobs(&mut blobs);
                blobs
            }

            /// Takes its byte strings from the front of `blobs`.
            pub const fn from_blobs(blobs: &mut $crate::support::Blobs<'static>) -> Self {
                Self { $($field: <$table>::from_blobs(blobs),)* }
            }

            /// Adds its byte strings to `blobs`.
            #[inline]
            pub fn to_blobs<'a>(&'a self, blobs: &mut $crate::support::BlobList<'a>) {
                $(self.$field.to_blobs(blobs);)*
            }
        }
    };
}
