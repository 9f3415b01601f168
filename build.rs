//! Links the binary at a fixed address on Linux.
//!
//! Otherwise the loader patches some 40,000 pointers at each start, many in tables of HTML entities,
//! which takes a tenth of a short `validate`. The heap, the stacks and the system's libraries are
//! still at random addresses.

fn main() {
    let setting = |name: &str| std::env::var(name).unwrap_or_default();
    let is_glibc = setting("TARGET").ends_with("-linux-gnu");
    let is_static = setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static");

    if is_glibc && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
