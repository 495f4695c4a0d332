//! Checking that the libraries can be installed: the README's first `toml` and `rust` blocks become
//! a crate outside the checkout, which must print its first `text` block.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::Run;
use crate::workspace::{Package, Workspace};

/// How the README names each library's source.
const README_SOURCES: [(&str, &str); 2] = [
    ("tower-nav", r#"path = "../tower-nav""#),
    (
        "tower-nav-middleware",
        r#"path = "../tower-nav/middleware""#,
    ),
];

pub(crate) fn run(workspace: &Workspace) -> Result<()> {
    // Cargo verifies the middleware against a registry in this folder, and never unpacks the same version
    // from the same registry twice. In the usual folder, it would use the core of an earlier run.
    let target = tempfile::tempdir()?;
    workspace
        .cargo()
        .args(["package", "--allow-dirty", "--all-features", "--target-dir"])
        .arg(target.path())
        .args(workspace.libraries().flat_map(|it| ["--package", &it.name]))
        .run()?;

    // Verifying a package leaves it unpacked here.
    let unpacked = |library: &Package| {
        let folder = target
            .path()
            .join(format!("package/{}-{}", library.name, library.version));
        format!("path = '{}'", folder.display())
    };
    // The packaged middleware asks the registry for the core, which is not published.
    let patches = workspace.libraries().filter(|it| it.name == "tower-nav");
    let patches: String = patches
        .map(|it| format!("{} = {{ {} }}\n", it.name, unpacked(it)))
        .collect();
    try_readme(
        workspace,
        unpacked,
        &format!("[patch.crates-io]\n{patches}"),
    )?;

    // This sees what is committed.
    try_readme(
        workspace,
        |_| format!("git = 'file://{}'", workspace.root.display()),
        "",
    )
}

fn try_readme(
    workspace: &Workspace,
    source: impl Fn(&Package) -> String,
    more: &str,
) -> Result<()> {
    let readme = fs::read_to_string(workspace.root.join("README.md"))?;
    let mut dependencies = first_block(&readme, "toml")?.to_owned();
    for library in workspace.libraries() {
        let (_, written) = README_SOURCES
            .iter()
            .find(|(name, _)| *name == library.name)
            .context("a new library")?;
        ensure!(
            dependencies.contains(written),
            "the README's dependencies lack `{written}`"
        );
        dependencies = dependencies.replace(written, &source(library));
    }

    let folder = tempfile::tempdir()?;
    let manifest =
        format!("[package]\nname = 'newcomer'\nedition = '2024'\n\n{dependencies}\n{more}");
    write(&folder.path().join("Cargo.toml"), &manifest)?;
    write(
        &folder.path().join("src/main.rs"),
        first_block(&readme, "rust")?,
    )?;

    let printed = workspace
        .cargo()
        .current_dir(folder.path())
        .args(["run", "--quiet"])
        .read()?;
    let expected = first_block(&readme, "text")?.trim();
    ensure!(
        printed == expected,
        "the README's program printed\n{printed}\nand not\n{expected}"
    );
    eprintln!("The README's program works with\n{dependencies}");
    Ok(())
}

fn first_block<'a>(markdown: &'a str, language: &str) -> Result<&'a str> {
    let rest = markdown
        .split_once(&format!("```{language}\n"))
        .map(|(_, rest)| rest);
    let block = rest
        .and_then(|rest| rest.split_once("```"))
        .map(|(block, _)| block);
    block.with_context(|| format!("the README has no `{language}` block"))
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
