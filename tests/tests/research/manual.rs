//! The manual's examples print what it says that they print.

use std::fs;
use std::process::Command;

use ramanujan_tests::{Project, program_path, run, workspace};

#[test]
fn the_examples_that_need_no_project_are_up_to_date() {
    let (folder, mut compared) = (Project::empty(), 0);
    for page in ["constants", "proofs", "researchers", "searching"] {
        let text = fs::read_to_string(workspace().join(format!("docs/{page}.md"))).unwrap();
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = Command::new("sh");
            shell.current_dir(folder.path("")).env_remove("RAMANUJAN_DIR").arg("-c");
            let script = command.replacen("ramanujan ", "\"$0\" ", 1);
            let ran = run(shell.arg(script).arg(program_path("ramanujan")));
            assert!(ran.code < 2, "{command}: {ran:?}");
            if !shown.is_empty() {
                assert_eq!(ran.stdout.trim(), shown.trim(), "{page}.md: {command}");
                compared += 1;
            }
        }
    }
    assert!(compared >= 10, "only {compared} examples were found");
}
