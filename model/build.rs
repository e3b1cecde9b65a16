//! Sets `on_demand` in an unoptimised build, unless the feature `eager` is on. The runtime's build script explains it.
//!
//! The macros call most of this crate. But cargo builds their compiler without debug information, and there the same
//! code takes about half the time to generate.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(on_demand)");
    if std::env::var_os("OPT_LEVEL").is_none_or(|level| level == "0") && !cfg!(feature = "eager") {
        println!("cargo::rustc-cfg=on_demand");
    }
}
