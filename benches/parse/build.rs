//! Links the peers that are in C.

fn main() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/generated");
    println!("cargo::rerun-if-changed={folder}/libpeers.a");
    println!("cargo::rustc-link-search={folder}");
    println!("cargo::rustc-link-lib=static=peers");
}
