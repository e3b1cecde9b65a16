//! The value of one of a user's own tokens that a repair has inserted, where there is one.
//!
//! A macro cannot ask which traits a type has. But the compiler tries an inherent method first, and takes that of
//! [`Invent`] where the inherent one does not apply.

use core::marker::PhantomData;

/// The default of a payload.
#[derive(Debug)]
pub struct Blank<T>(PhantomData<T>);

impl<T> Blank<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Default> Blank<T> {
    #[inline]
    pub fn __invent(self) -> Option<T> {
        Some(T::default())
    }
}

/// A pattern that is also an expression, such as `Token::Plus`, if it has the type `T`.
#[derive(Debug)]
pub struct Spelled<T, Pattern>(Pattern, PhantomData<T>);

impl<T, Pattern> Spelled<T, Pattern> {
    #[inline]
    pub fn new(pattern: Pattern) -> Self {
        Self(pattern, PhantomData)
    }
}

impl<T> Spelled<T, T> {
    #[inline]
    pub fn __invent(self) -> Option<T> {
        Some(self.0)
    }
}

pub trait Invent<T>: Sized {
    #[inline]
    fn __invent(self) -> Option<T> {
        None
    }
}

impl<T> Invent<T> for Blank<T> {}

impl<T, Pattern> Invent<T> for Spelled<T, Pattern> {}
