//! What a command, or a form of the page, acts on.

use crate::api::Api;
use crate::error::Result;
use crate::folder::Folder;
use crate::settings::{Layers, Settings};
use crate::status::Status;

#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) folder: Folder,
    pub(crate) layers: Layers,
    /// Whether results are printed as JSON.
    pub(crate) json: bool,
}

impl Context {
    pub(crate) fn settings(&self) -> Result<Settings> {
        self.layers.load(&self.folder.settings())
    }

    pub(crate) fn api(&self) -> Result<Api> {
        Ok(Api::new(self.folder.attachment()?, self.folder.key()?, &self.settings()?)?)
    }

    /// The line to the project, unless the host's account is erased.
    pub(crate) async fn account_api(&self) -> Result<Api> {
        Status::require_account(&self.folder, self.api()?).await
    }
}
