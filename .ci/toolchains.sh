# Functions that put another Rust first on the PATH. Source this with `root` set to the checkout.
#
# Where there is micromamba, a toolchain comes from conda-forge, into the folder of builds. Elsewhere rustup
# installs what is missing. Either way it has the target wasm32-unknown-unknown.

oldest_rust="$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")"
toolchains="${CARGO_TARGET_DIR:-$root/target}/toolchains"
[[ "$toolchains" = /* ]] || toolchains="$PWD/$toolchains"

# use_rust VERSION, where the version may be `stable`.
use_rust() {
    if command -v micromamba > /dev/null; then
        local pin="=$1"
        [ "$1" != stable ] || pin=''
        [ -d "$toolchains/$1/lib/rustlib/wasm32-unknown-unknown" ] ||
            micromamba create --yes --quiet -p "$toolchains/$1" -c conda-forge \
                "rust$pin" "rust-std-wasm32-unknown-unknown$pin"
        export PATH="$toolchains/$1/bin:$PATH"
    else
        rustup toolchain install "$1" --profile minimal --target wasm32-unknown-unknown
        export RUSTUP_TOOLCHAIN="$1"
    fi
}

# use_rust_for_wasm VERSION keeps this Rust if it has that target or can get it, and else takes that version.
use_rust_for_wasm() {
    if [ -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ]; then
        return
    elif command -v micromamba > /dev/null; then
        use_rust "$1"
    else
        rustup target add wasm32-unknown-unknown
    fi
}
