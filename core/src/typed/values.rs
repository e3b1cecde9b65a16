//! What actions work with.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::error::Error;

/// The values of one type that wait for their rule.
///
/// With a stack for each type, no value is wrapped or checked, a list grows in place, and a rule that
/// hands a value up unchanged does nothing at all.
#[derive(Debug)]
pub struct Values<T> {
    waiting: Vec<T>,
    /// Those that are out of the way while sugar before them is reduced, with the next to return last.
    aside: Vec<T>,
}

impl<T> Default for Values<T> {
    fn default() -> Self {
        Self { waiting: Vec::new(), aside: Vec::new() }
    }
}

impl<T> Values<T> {
    /// Adds the value of a head.
    #[inline]
    pub fn push(&mut self, value: T) {
        self.waiting.push(value);
    }

    /// Takes the value of the last symbol of this type.
    #[inline]
    pub fn pop(&mut self) -> T {
        self.waiting.pop().expect("each symbol leaves a value")
    }

    /// Takes the last value off the stack for a while.
    #[inline]
    pub fn set_aside(&mut self) {
        let value = self.pop();
        self.aside.push(value);
    }

    /// Puts back the value that was set aside last.
    #[inline]
    pub fn restore(&mut self) {
        self.waiting.push(self.aside.pop().expect("a value is restored once"));
    }

    /// The value that is left after a parse, if the start symbol has this type.
    pub fn finish(&mut self) -> Option<T> {
        self.waiting.pop()
    }
}

impl<T> Values<Vec<T>> {
    /// Begins a list.
    #[inline]
    pub fn begin(&mut self, item: T) {
        let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
        list.push(item);
        self.waiting.push(list);
    }

    /// Adds to the last list.
    #[inline]
    pub fn append(&mut self, item: T) {
        self.waiting.last_mut().expect("each symbol leaves a value").push(item);
    }
}

/// Why an action failed.
pub type Cause = Box<dyn Error + Send + Sync>;

/// A result on its way out of an action, whose error's type may still be unknown.
///
/// The compiler tries the inherent method first. That makes an unknown type a [`Cause`], and leaves
/// every known one to [`Leave`].
#[derive(Debug)]
pub struct Exit<T, X>(pub Result<T, X>);

impl<T> Exit<T, Cause> {
    /// Converts the error.
    #[inline]
    pub fn __leave<E: From<Cause>>(self) -> Result<T, E> {
        self.0.map_err(E::from)
    }
}

/// See [`Exit`].
pub trait Leave<T, X> {
    /// Converts the error.
    fn __leave<E>(self) -> Result<T, E>
    where
        X: Into<E>;
}

impl<T, X> Leave<T, X> for Exit<T, X> {
    #[inline]
    fn __leave<E>(self) -> Result<T, E>
    where
        X: Into<E>,
    {
        self.0.map_err(X::into)
    }
}

/// One step of a fold, or of a sum. Passing through here gives a user's closure its types.
#[inline(always)]
pub fn fold<T, Item>(value: T, item: Item, step: impl FnOnce(T, Item) -> T) -> T {
    step(value, item)
}

/// Likewise, for a step that can fail.
#[inline(always)]
pub fn try_fold<T, Item, E>(value: T, item: Item, step: impl FnOnce(T, Item) -> Result<T, E>) -> Result<T, E> {
    step(value, item)
}
