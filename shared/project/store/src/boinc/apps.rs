//! The signed application. It is in the database, so that every server of a project offers it.

use crate::{Reader, Result, Writer};

record! {
    /// A version of the application, for one platform.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
    pub struct App {
        /// BOINC's name for the platform.
        pub platform: String,
        /// BOINC shows 100 as 1.00.
        pub version: u32,
        /// The name that it is downloaded under, which no other bytes ever have.
        pub file_name: String,
        /// Its size.
        pub bytes: u64,
        /// Its checksum.
        pub md5: String,
        /// Its signature, as the client reads it.
        #[serde(skip)]
        pub signature: String,
    }
}

impl Reader {
    /// Whether stock clients are served: they are once there is an application.
    pub async fn serves_boinc(&mut self) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM boinc_apps)", args![]).await
    }

    /// The latest version for each platform.
    pub async fn boinc_apps(&mut self) -> Result<Vec<App>> {
        let sql = "SELECT platform, version, file_name, bytes, md5, signature FROM boinc_apps a
                   WHERE version = (SELECT MAX(version) FROM boinc_apps WHERE platform = a.platform)
                   ORDER BY platform";
        self.all(sql, args![]).await
    }

    /// The bytes of any version.
    pub async fn boinc_app_file(&mut self, file_name: &str) -> Result<Option<Vec<u8>>> {
        self.optional("SELECT body FROM boinc_apps WHERE file_name = $1", args![file_name]).await
    }
}

impl Writer {
    /// Adds a version.
    pub async fn add_boinc_app(&mut self, app: &App, body: &[u8]) -> Result<()> {
        let App { platform, version, file_name, bytes, md5, signature } = app;
        let sql =
            "INSERT INTO boinc_apps (platform, version, file_name, bytes, md5, signature, body)
                   VALUES ($1, $2, $3, $4, $5, $6, $7)";
        let values = args![platform, *version, file_name, *bytes, md5, signature, body];
        self.execute(sql, values).await
    }

    /// Withdraws every version.
    pub async fn remove_boinc_apps(&mut self) -> Result<()> {
        self.execute("DELETE FROM boinc_apps", args![]).await
    }
}
