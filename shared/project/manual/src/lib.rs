//! Man pages and shell completions, generated from a program's own command line.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use clap_complete::Shell;

/// The commands by which a program describes itself.
#[derive(Debug, clap::Subcommand)]
pub enum Manual {
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
    /// Write a man page for each command
    #[command(hide = true)]
    ManPages {
        /// Where to write them
        folder: PathBuf,
    },
}

impl Manual {
    /// Describes `program`.
    pub fn write(self, mut program: clap::Command) -> io::Result<()> {
        match self {
            Self::Completions { shell } => {
                // The generator panics if it cannot write, so it is given memory.
                let (name, mut script) = (program.get_name().to_owned(), Vec::new());
                clap_complete::generate(shell, &mut program, name, &mut script);
                io::stdout().write_all(&script)
            }
            Self::ManPages { folder } => fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(program, &folder))
                .map_err(|cause| {
                    io::Error::new(cause.kind(), format!("{}: {cause}", folder.display()))
                }),
        }
    }
}
