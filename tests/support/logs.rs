//! The errors and warnings that are logged, kept by thread so that each test reads its own.

use std::cell::RefCell;
use std::io;
use std::sync::Once;

thread_local!(static LOGGED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

struct Writer;

impl io::Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOGGED.with_borrow_mut(|logged| logged.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn install() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN);
        subscriber.with_writer(|| Writer).init();
    });
}

/// The lines logged while `future` runs.
pub(crate) async fn during(future: impl Future) -> Vec<String> {
    install();
    LOGGED.take();
    future.await;
    let logged = String::from_utf8(LOGGED.take()).unwrap();
    logged.lines().map(str::to_owned).collect()
}
