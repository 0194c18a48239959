//! Builds the peers with bison and gcc.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() {
    let out = env::var("OUT_DIR").unwrap();
    let write = |name: &str, text: &str| fs::write(Path::new(&out).join(name), text).unwrap();
    let run = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        let status = Command::new(words[0]).args(&words[1..]).current_dir(&out).status();
        assert!(status.is_ok_and(|status| status.success()), "`{line}` failed");
    };
    for (name, first, second) in
        [("ranked", "%dprec 1", "%dprec 2"), ("merged", "%merge <add>", "%merge <add>")]
    {
        let grammar = include_str!("src/peer.y").replace("NAME", name);
        write("peer.y", &grammar.replace("FIRST", first).replace("SECOND", second));
        run(&format!("bison -Wno-deprecated -o {name}.c peer.y"));
    }
    run("gcc -O3 -DNDEBUG -fPIC -c ranked.c merged.c");
    run("ar crs libpeer.a ranked.o merged.o");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rustc-link-lib=static=peer");
}
