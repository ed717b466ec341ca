//! Starting the client with the user's session: a systemd user unit or a launchd agent.
//!
//! Each is plain data, so both are built and tested on either system.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::error::{Error, Result};
use crate::folder;

const NAME: &str = "ramanujan-client";

/// A file for the system's service manager, and the commands that make it count.
pub(crate) struct Service {
    pub(crate) file: PathBuf,
    pub(crate) text: String,
    start: Vec<Vec<String>>,
    stop: Vec<Vec<String>>,
    /// What is left for the user to know.
    pub(crate) advice: Option<&'static str>,
}

fn commands(lines: &[&[&str]]) -> Vec<Vec<String>> {
    lines.iter().map(|line| line.iter().map(|&word| word.into()).collect()).collect()
}

fn printable_path(path: &Path) -> Result<&str> {
    path.to_str().filter(|text| !text.contains(char::is_control)).ok_or_else(|| {
        Error::Invalid(format!("a service cannot name {path:?}: use a path in plain text"))
    })
}

fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Service {
    /// The service that runs this program on this folder.
    pub(crate) fn new(folder: &Path) -> Result<Self> {
        let (program, folder) = (env::current_exe()?, std::path::absolute(folder)?);
        let folder: PathBuf = folder.components().collect();
        let (program, folder) = (printable_path(&program)?, printable_path(&folder)?);
        let home =
            || env::home_dir().ok_or_else(|| Error::Invalid("set HOME to your home folder".into()));
        Ok(if cfg!(target_os = "macos") {
            Self::launchd(program, folder, &home()?)
        } else {
            let config = super::folder_from("XDG_CONFIG_HOME");
            let config = config.map_or_else(|| home().map(|home| home.join(".config")), Ok)?;
            Self::systemd(program, folder, &config)
        })
    }

    fn systemd(program: &str, folder: &str, config: &Path) -> Self {
        let quote = |word: &str| word.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%");
        // systemd expands variables in the arguments only.
        let (program, folder) = (quote(program), quote(folder).replace('$', "$$"));
        Self {
            file: config.join(format!("systemd/user/{NAME}.service")),
            text: format!(
                "[Unit]\nDescription=Ramanujan@home client\n\n\
                 [Service]\nExecStart=\"{program}\" --dir \"{folder}\" run\n\
                 Restart=on-failure\nRestartSec=60\nNice=19\nCPUWeight=1\nIOSchedulingClass=idle\n\
                 NoNewPrivileges=yes\n\n[Install]\nWantedBy=default.target\n"
            ),
            start: commands(&[
                &["systemctl", "--user", "daemon-reload"],
                &["systemctl", "--user", "enable", NAME],
                &["systemctl", "--user", "restart", NAME],
            ]),
            stop: commands(&[&["systemctl", "--user", "disable", "--now", NAME]]),
            advice: Some("To keep it running while you are logged out: loginctl enable-linger"),
        }
    }

    fn launchd(program: &str, folder: &str, home: &Path) -> Self {
        let file = home.join(format!("Library/LaunchAgents/{NAME}.plist"));
        let (program, folder, path) =
            (xml(program), xml(folder), file.to_string_lossy().into_owned());
        Self {
            text: format!(
                r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key><string>{NAME}</string>
  <key>ProgramArguments</key>
  <array><string>{program}</string><string>--dir</string><string>{folder}</string><string>run</string></array>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>60</integer>
  <key>ProcessType</key><string>Background</string>
</dict>
</plist>
"#
            ),
            start: commands(&[&["launchctl", "load", "-w", &path]]),
            stop: commands(&[&["launchctl", "unload", "-w", &path]]),
            advice: None,
            file,
        }
    }

    pub(crate) fn is_installed(&self) -> bool {
        self.file.exists()
    }

    pub(crate) fn install(&self) -> Result<()> {
        if let Some(parent) = self.file.parent() {
            fs::create_dir_all(parent).map_err(Error::at(parent))?;
        }
        folder::replace(&self.file, self.text.as_bytes())?;
        self.start.iter().try_for_each(|line| run(line)).map_err(|why| {
            let advice = "without a service manager, start `ramanujan-client run` yourself";
            Error::Invalid(format!("wrote {}, but {why}; {advice}", self.file.display()))
        })
    }

    pub(crate) fn uninstall(&self) -> Result<()> {
        let stopped = self.stop.iter().try_for_each(|line| run(line));
        folder::remove(&self.file)?;
        stopped.map_err(|why| Error::Invalid(format!("removed {}, but {why}", self.file.display())))
    }
}

fn run(line: &[String]) -> Result<(), String> {
    let failed = |why: &str| format!("`{}` failed: {}", line.join(" "), why.trim());
    let output = Command::new(&line[0]).args(&line[1..]).output();
    let output = output.map_err(|cause| failed(&cause.to_string()))?;
    let complaint = || failed(&String::from_utf8_lossy(&output.stderr));
    output.status.success().then_some(()).ok_or_else(complaint)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_a_path_in_every_kind_of_service() {
        let systemd = Service::systemd("/a b/c", r#"/100% "$x""#, Path::new("/config")).text;
        assert!(systemd.contains(r#"ExecStart="/a b/c" --dir "/100%% \"$$x\"" run"#), "{systemd}");
        let launchd = Service::launchd("/c", "/R&D <1>", Path::new("/home")).text;
        assert!(launchd.contains("<string>/R&amp;D &lt;1&gt;</string>"), "{launchd}");
        assert!(printable_path(Path::new("/a\nExecStartPre=b")).is_err());
    }
}
