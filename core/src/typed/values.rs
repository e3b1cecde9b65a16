//! What actions work with.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::error::Error;
use core::mem::ManuallyDrop;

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
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        push_in_place(&mut self.waiting, value);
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
    #[inline(always)]
    pub fn begin(&mut self, item: T) {
        let item = ManuallyDrop::new(item);
        let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
        push_in_place(&mut list, ManuallyDrop::into_inner(item));
        self.push(list);
    }

    /// Adds to the last list.
    #[inline(always)]
    pub fn append(&mut self, item: T) {
        let item = ManuallyDrop::new(item);
        push_in_place(self.waiting.last_mut().expect("each symbol leaves a value"), ManuallyDrop::into_inner(item));
    }
}

/// `Vec::push`, but the value is built where it belongs.
///
/// A value that a panic would have to drop is built in memory first, field by field, and the processor then stalls
/// on copying it whole. So this leaks it, should the vector outgrow the address space.
#[inline(always)]
fn push_in_place<T>(values: &mut Vec<T>, value: T) {
    let value = ManuallyDrop::new(value);
    if values.len() == values.capacity() {
        make_room(values);
        assert!(values.len() != values.capacity());
    }
    values.push(ManuallyDrop::into_inner(value));
}

#[cold]
#[inline(never)]
fn make_room<T>(values: &mut Vec<T>) {
    values.reserve(1);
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
