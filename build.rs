//! Marks the release of the page, which `scripts/split.js` cuts into parts, and keeps the relocations that it needs.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(split)");
    let is_built_small = std::env::var("OPT_LEVEL").is_ok_and(|level| level == "z");
    if is_built_small && std::env::var_os("CARGO_FEATURE_PAGE").is_some() {
        println!("cargo::rustc-cfg=split");
        println!("cargo::rustc-link-arg-bin=page=--emit-relocs");
    }
}
