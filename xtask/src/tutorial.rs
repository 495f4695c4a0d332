//! Following the tutorial in a crate outside the checkout. Each step must compile, and the last must
//! leave the code of `examples/contacts`.
//!
//! A file's block comes after a line with its name alone, in backticks.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, ensure};

use crate::package::write;
use crate::shell::Run;
use crate::wasm::Toolchain;
use crate::workspace::Workspace;

/// The most lines of Rust that the finished app may have.
const MAX_LINES: usize = 400;

pub(crate) fn run(workspace: &Workspace) -> Result<()> {
    let tutorial = fs::read_to_string(workspace.root.join("docs/tutorial.md"))?;
    let (folder, root) = (tempfile::tempdir()?, workspace.root.display().to_string());
    // So that what has been built of the dependencies serves here too.
    fs::copy(
        workspace.root.join("Cargo.lock"),
        folder.path().join("Cargo.lock"),
    )?;

    let mut files = BTreeMap::<&str, String>::new();
    for step in tutorial
        .split("\n## ")
        .filter(|it| blocks(it).next().is_some())
    {
        eprintln!("Step {}", step.lines().next().unwrap_or_default());
        for (name, language, block) in blocks(step) {
            let text = files.entry(name).or_default();
            *text = match language {
                "diff" => patched(text, block).with_context(|| format!("cannot change {name}"))?,
                _ => block.to_owned(),
            };
            let text = text
                .replace("../../tower-nav", &root)
                .replace("../tower-nav", &root);
            write(&folder.path().join(name), &text)?;
        }
        let mut cargo = workspace.cargo();
        cargo.current_dir(folder.path()).arg("check").read()?;
    }
    let mut cargo = Toolchain::get()?.cargo(workspace, "check")?;
    cargo.current_dir(folder.path().join("browser")).read()?;

    let mut lines = 0;
    // The manifests differ in where the libraries are.
    for (name, text) in files.iter().filter(|it| !it.0.ends_with("Cargo.toml")) {
        let example = fs::read_to_string(workspace.root.join("examples/contacts").join(name))?;
        ensure!(
            *text == example,
            "the tutorial's {name} differs from the example's"
        );
        lines += if name.ends_with(".rs") {
            text.lines().count()
        } else {
            0
        };
    }
    ensure!(
        lines <= MAX_LINES,
        "the app has {lines} lines of Rust, and may have {MAX_LINES}"
    );
    eprintln!("The tutorial gives examples/contacts, which has {lines} lines of Rust");
    Ok(())
}

/// Each with its file's name and its language.
fn blocks(step: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    step.match_indices("`\n\n```").filter_map(|(at, found)| {
        let name = step[..at].rsplit_once('\n')?.1.strip_prefix('`')?;
        let (language, rest) = step[at + found.len()..].split_once('\n')?;
        (!name.contains('`')).then_some((name, language, rest.split_once("```")?.0))
    })
}

/// Applies a diff whose hunks have no line numbers.
fn patched(text: &str, diff: &str) -> Result<String> {
    let mut text = format!("\n{text}");
    for hunk in diff.split("@@\n") {
        let without = |sign| -> String {
            let kept = hunk.lines().filter(|line| !line.starts_with(sign));
            kept.flat_map(|line| ["\n", line.get(1..).unwrap_or_default()])
                .chain(["\n"])
                .collect()
        };
        let (old, new) = (without('+'), without('-'));
        ensure!(
            text.matches(&old).count() == 1,
            "this must stand in it once:{old}"
        );
        text = text.replace(&old, &new);
    }
    Ok(text.split_off(1))
}
