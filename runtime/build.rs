//! Sets `on_demand` in an unoptimised build, unless the feature `eager` is on.
//!
//! rustc generates code for every function of a library that is neither generic nor `#[inline]`, and for
//! all that those instantiate. For this crate that is five sixths of a debug build, though a program calls
//! only a part of it. So the costly functions are marked `#[cfg_attr(on_demand, inline)]`, which leaves
//! each to the crates that call it. `.ci/on-demand` finds and marks them.
//!
//! An optimised build does without, since there the mark would change what is inlined.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(on_demand)");
    let is_optimised = std::env::var_os("OPT_LEVEL").is_some_and(|level| level != "0");
    if !is_optimised && !cfg!(feature = "eager") {
        println!("cargo::rustc-cfg=on_demand");
    }
}
