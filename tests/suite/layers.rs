//! Each top-level module of the library imports only those that `lib.rs` declares before it.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The first segment of each path from the crate's root, outside comments.
fn imports(source: &str) -> Vec<&str> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()).collect()
}

#[test]
fn imports_run_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let declarations = fs::read_to_string(root.join("lib.rs")).unwrap();
    let layers: Vec<&str> = declarations
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    let mut checked = 0;
    for (height, layer) in layers.iter().enumerate() {
        for path in sources(&root.join(layer)).iter().filter(|path| !path.ends_with("tests.rs")) {
            let whole = fs::read_to_string(path).unwrap();
            let source = whole.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let depth = path.strip_prefix(&root).unwrap().components().count()
                - usize::from(path.ends_with("mod.rs"));
            assert!(
                !source.contains(&"super::".repeat(depth)),
                "{} leaves its layer by `super`",
                path.display()
            );
            for import in imports(source) {
                assert!(layers[..=height].contains(&import), "{} imports `{import}`", path.display());
                checked += 1;
            }
        }
    }
    assert!(layers.len() > 5 && checked > 100);
}

/// Checks the modules of a folder and of those below it, and counts them.
fn import_only_earlier_ones(folder: &Path) -> usize {
    let declarations = fs::read_to_string(folder.join("mod.rs")).unwrap();
    let modules: Vec<&str> = declarations
        .lines()
        .filter_map(|line| line.trim_start_matches("pub(crate) ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    let mut count = modules.len();
    for (place, module) in modules.iter().enumerate() {
        let (files, start) = match folder.join(module) {
            inner if inner.is_dir() => {
                count += import_only_earlier_ones(&inner);
                (sources(&inner), "crate::text::")
            }
            _ => (vec![folder.join(format!("{module}.rs"))], "use super::"),
        };
        for source in files.iter().map(|file| fs::read_to_string(file).unwrap()) {
            for (_, line) in source.lines().filter_map(|line| line.split_once(start)) {
                let mut words = line
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .take(if files.len() > 1 { 1 } else { usize::MAX });
                assert!(!words.any(|word| modules[place + 1..].contains(&word)), "{module} imports {line}");
            }
        }
    }
    count
}

#[test]
fn the_files_of_text_import_only_earlier_ones() {
    assert!(import_only_earlier_ones(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/text")) > 30);
}

#[test]
fn only_the_list_of_methods_knows_the_cohomology() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/methods");
    for path in sources(&root).iter().filter(|path| !path.starts_with(root.join("cohomology"))) {
        let is_list = [root.join("list.rs"), root.join("mod.rs")].contains(path);
        assert!(is_list || !fs::read_to_string(path).unwrap().contains("cohomology::"), "{}", path.display());
    }
}

/// So a step can get a budget only from the job that it belongs to.
#[test]
fn only_a_public_call_starts_a_budget() {
    let (root, mut checked) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), 0);
    let is_exempt = |path: &PathBuf| {
        ["tests.rs", "methods/options.rs", "support/work.rs"].iter().any(|end| path.ends_with(end))
            || path.starts_with(root.join("bin"))
    };
    for path in sources(&root).iter().filter(|path| !is_exempt(path)) {
        let (whole, mut function) = (fs::read_to_string(path).unwrap(), "");
        let source = whole.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for line in source.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
            function = if line.split(' ').take(3).any(|word| word == "fn") { line } else { function };
            if ["Budget::usual()", "Budget::start(", "Options::default()", ".start()", "options.run("]
                .iter()
                .any(|start| line.replace("RowOptions", "").contains(start))
                && !["numbers.start()", "range.start()", "exponent.start()", "bounds.start()"]
                    .iter()
                    .any(|other| line.contains(other))
            {
                assert!(
                    function.starts_with("pub fn ") || function.starts_with("fn from_str"),
                    "{}: {function}",
                    path.display()
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 20);
}
