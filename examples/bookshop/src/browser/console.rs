//! Writes `tracing`'s events to the console, at its "verbose" level.

use std::io;

pub(super) fn show_traces() {
    // The system clock panics in a browser.
    tracing_subscriber::fmt()
        .without_time()
        .with_writer(|| Console)
        .init();
}

struct Console;

/// The subscriber writes each event with one call.
impl io::Write for Console {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        web_sys::console::debug_1(&String::from_utf8_lossy(event).trim_end().into());
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
