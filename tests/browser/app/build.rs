//! Gathers the examples of the manual that build for WebAssembly only, which doctests cannot reach.
//! With the feature `manual` they are compiled, as `cargo xtask lint` does.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

const SOURCES: &[&str] = &[
    "docs/browser.md",
    "docs/served.md",
    "src/browser/mod.rs",
    "src/browser/served/mod.rs",
    "src/browser/abort.rs",
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_MANUAL").is_none() {
        return;
    }
    let mut code = String::new();
    for source in SOURCES {
        let path = Path::new("../../..").join(source);
        println!("cargo::rerun-if-changed={}", path.display());
        let examples = examples(&fs::read_to_string(path).unwrap());
        assert!(!examples.is_empty(), "{source} has no examples");
        for example in examples {
            writeln!(
                code,
                "// From {source}\nconst _: fn() = || {{ let _ = || {{\n{example}}}; }};"
            )
            .unwrap();
        }
    }
    fs::write(
        Path::new(&env::var("OUT_DIR").unwrap()).join("manual.rs"),
        code,
    )
    .unwrap();
}

fn examples(text: &str) -> Vec<String> {
    let mut lines = text.lines().map(|line| {
        let line = line
            .trim_start()
            .trim_start_matches("//!")
            .trim_start_matches("///");
        line.trim_start().trim_start_matches("# ")
    });
    let mut examples = Vec::new();
    while lines.any(|line| line.starts_with("```rust") || line == "```no_run") {
        let example = lines.by_ref().take_while(|line| *line != "```");
        examples.push(example.flat_map(|line| [line, "\n"]).collect());
    }
    examples
}
