//! Keeps the relocations in a release of the page, which `scripts/split.js` needs to cut it into parts.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_set = |name| std::env::var_os(name).is_some();
    if is_set("CARGO_FEATURE_PAGE") && !is_set("CARGO_CFG_DEBUG_ASSERTIONS") {
        println!("cargo::rustc-link-arg-bin=page=--emit-relocs");
    }
}
