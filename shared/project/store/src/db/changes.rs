//! Waking a stage when there may be something for it to do.

use std::time::Duration;

use tokio::sync::watch;

/// Tells of the changes that this process commits. Those of other processes have to be polled for.
pub struct Changes(pub(super) watch::Receiver<()>);

impl Changes {
    /// Returns once a change has been committed since the last call, or after `longest`.
    pub async fn wait(&mut self, longest: Duration) {
        let changed = async {
            if self.0.changed().await.is_err() {
                std::future::pending().await
            }
        };
        let _ = tokio::time::timeout(longest, changed).await;
    }
}
