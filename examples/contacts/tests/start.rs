//! The app's pages are tested in a browser, in `tests/browser/suite/contacts.rs`.

use std::process::Command;

#[test]
fn without_its_browser_half_it_says_how_to_build_that() {
    let empty = tempfile::tempdir().unwrap();
    let mut contacts = Command::new(env!("CARGO_BIN_EXE_contacts"));
    let output = contacts.current_dir(&empty).output().unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success());
    assert!(
        complaint.contains("`pkg`, where `wasm-bindgen --target web` should put it"),
        "{complaint}"
    );
}
