//! What the site says of the project itself.

use std::sync::Arc;

use ramanujan_protocol::{limits, printable};
use ramanujan_scheduler::{Operator, Settings};

tokio::task_local! {
    /// That of the site which answers this request. Any page may need it, even that of an error.
    static CURRENT: Arc<Face>;
}

/// A project's name, and who runs it.
#[derive(Debug)]
pub struct Face {
    pub(crate) name: String,
    pub(crate) operator: Option<String>,
    pub(crate) contact: Option<String>,
    pub(crate) keep_units_days: u32,
}

impl Face {
    /// That of a project with these settings.
    pub fn new(settings: &Settings, operator: Operator) -> Self {
        let shown = |text: &str| printable(text.trim(), limits::TEXT_CHARS);
        let name = Some(shown(&settings.name)).filter(|name| !name.is_empty());
        Self {
            name: name.unwrap_or_else(|| Settings::default().name),
            operator: operator.name.as_deref().map(shown),
            contact: operator.contact.as_deref().map(shown),
            keep_units_days: settings.keep_units_days,
        }
    }

    pub(crate) fn current() -> Arc<Self> {
        CURRENT.try_with(Arc::clone).unwrap_or_default()
    }

    /// Makes it the current one while a request is answered.
    pub(crate) async fn during<T>(self: Arc<Self>, answer: impl Future<Output = T>) -> T {
        CURRENT.scope(self, answer).await
    }
}

impl Default for Face {
    fn default() -> Self {
        Self::new(&Settings::default(), Operator::default())
    }
}
