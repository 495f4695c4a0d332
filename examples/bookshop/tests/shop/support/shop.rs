use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::Visitor;

/// The binary, on a free port, with a database in memory and no browser half.
pub(crate) fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bookshop"));
    command
        .env("BOOKSHOP_ADDR", "127.0.0.1:0")
        .env("BOOKSHOP_WEB", env!("CARGO_MANIFEST_DIR"))
        .env_remove("BOOKSHOP_DB")
        .env_remove("RUST_LOG")
        .stderr(Stdio::null());
    command
}

/// For what another process does and gives no word of.
#[track_caller]
pub(crate) fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !is_done() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A running instance. Dropping it ends the process.
pub(crate) struct Shop {
    pub(crate) process: Child,
    pub(crate) address: String,
}

impl Shop {
    pub(crate) fn start() -> Self {
        Self::run(&mut command())
    }

    pub(crate) fn on_database(file: &Path) -> Self {
        Self::run(command().env("BOOKSHOP_DB", file))
    }

    pub(crate) fn run(command: &mut Command) -> Self {
        let process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut shop = Self {
            process,
            address: String::new(),
        };
        let mut line = String::new();
        BufReader::new(shop.process.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let (_, address) = line
            .split_once("http://")
            .expect("the shop prints its address");
        shop.address = address.trim().to_owned();
        shop
    }

    pub(crate) fn visitor(&self) -> Visitor {
        Visitor::new(&self.address)
    }

    pub(crate) fn signed_in(&self, name: &str) -> Visitor {
        self.visitor().signed_in(name)
    }

    #[cfg(unix)]
    pub(crate) fn signal(&self, signal: rustix::process::Signal) {
        let id = rustix::process::Pid::from_child(&self.process);
        rustix::process::kill_process(id, signal).unwrap();
    }

    pub(crate) fn exit_status(&mut self) -> ExitStatus {
        wait_until("the shop exits", || {
            self.process.try_wait().unwrap().is_some()
        });
        self.process.wait().unwrap()
    }
}

impl Drop for Shop {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
