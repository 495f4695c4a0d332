use std::error::Error;
use std::fmt;

/// Why an [`App`](super::App) could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartError {
    /// There is no window with a document and a history, as in a worker.
    NoWindow,
    /// The document has no `<body>` yet.
    NoBody,
    /// Another app is running. A page has one history, so it can have one app.
    AlreadyRunning,
    /// [`hash_mode_at`](super::AppBuilder::hash_mode_at) was given a URL with a scheme or a host.
    DocumentIsNoPath,
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoWindow => "there is no window; start the app in a page, not in a worker",
            Self::NoBody => "there is no <body> yet; start the app from a module script",
            Self::AlreadyRunning => "another app is running in this page; stop that one first",
            Self::DocumentIsNoPath => "`hash_mode_at` takes a path, such as `/`",
        })
    }
}

impl Error for StartError {}
