use tokio::signal;

/// Resolves on Ctrl-C, or on the SIGTERM that a service manager sends.
pub async fn requested() {
    #[cfg(unix)]
    if let Ok(mut terminate) = signal::unix::signal(signal::unix::SignalKind::terminate()) {
        tokio::select! {
            _ = terminate.recv() => return,
            _ = signal::ctrl_c() => return,
        }
    }
    _ = signal::ctrl_c().await;
}
