//! The order of the modules.

use std::path::Path;

fn text_in(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_in(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn each_module_uses_only_those_declared_before_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let contents = text_in(&source.join("lib.rs"));
    let modules: Vec<&str> =
        contents.lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';')).collect();
    assert!(modules.len() > 10);
    for (rank, module) in modules.iter().enumerate() {
        let text = text_in(&source.join(module));
        assert!(!text.contains("crate::{"), "{module} must name each module in a `use` of its own");
        for later in &modules[rank + 1..] {
            assert!(!text.contains(&format!("crate::{later}")), "{module} uses {later}");
        }
    }
}
