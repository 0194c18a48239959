//! Real Lua programs, from Debian's `nmap-common`.

use std::fs;
use std::path::PathBuf;

/// Every Lua file, in the order of their paths.
pub fn files() -> Vec<Vec<u8>> {
    let (mut paths, mut folders) = (Vec::new(), vec![PathBuf::from("/usr/share/nmap")]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).expect("install nmap-common") {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "lua" || it == "nse") {
                paths.push(path);
            }
        }
    }
    assert!(paths.len() > 500, "only {} Lua files", paths.len());
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}
