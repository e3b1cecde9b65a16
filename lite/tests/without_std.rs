//! The output of `grammar!` names nothing of `std`.

#![no_std]

extern crate alloc;
extern crate semigram_lite as semigram;

mod parsers;
