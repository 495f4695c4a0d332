//! An example's server, as a process.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// It is stopped when this is dropped.
#[derive(Debug)]
pub struct Server {
    /// Its scheme, host and port.
    pub origin: String,
    process: Child,
}

impl Server {
    /// Runs the binary that the variable `name` names. Its first line of output must end in its origin.
    pub fn start(name: &str, set_up: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let binary =
            std::env::var_os(name).expect("run these tests with `cargo xtask test-browser`");
        let process = set_up(&mut Command::new(binary))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut server = Self {
            origin: String::new(),
            process,
        };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let origin = line.split_whitespace().last();
        server.origin = origin.expect("the server prints its address").to_owned();
        server
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
