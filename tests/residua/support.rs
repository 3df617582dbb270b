//! What the tests share: running the binary, and reading results as text.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use residua::{Description, Error, Solutions};

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The outside data that ignored tests use.
pub fn data() -> PathBuf {
    std::env::var_os("RESIDUA_DATA")
        .expect("RESIDUA_DATA must name the data folder")
        .into()
}

/// A scratch folder that holds these files.
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Runs `residua` in a folder.
pub fn run(folder: &Path, arguments: &[&str], stdin: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_residua"));
    command.args(arguments).current_dir(folder);
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may end without reading its input.
        scope.spawn(move || pipe.write_all(stdin.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().expect("the command was killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn load(name: &str, text: &str) -> Description {
    Description::from_text(name, text).unwrap()
}

/// Each solution as it displays.
pub fn texts(solutions: Result<Solutions, Error>) -> Vec<String> {
    solutions
        .unwrap()
        .map(|solution| solution.unwrap().to_string())
        .collect()
}

pub fn count(description: &Description, sentence: &str) -> u64 {
    description
        .parse(sentence)
        .unwrap()
        .count()
        .to_u64()
        .expect("a finite count")
}

/// Checks a suite, whose lines are `sentence`, `*bad sentence`, `N: sentence` or `# comment`.
pub fn check_suite(description: &Description, suite: &str) {
    let lines = suite
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<&str> = lines.collect();
    let holds = |line: &str| match line
        .split_once(": ")
        .and_then(|(n, rest)| Some((n.parse::<u64>().ok()?, rest)))
    {
        Some((expected, sentence)) => count(description, sentence) == expected,
        None => (count(description, line.trim_start_matches('*')) == 0) == line.starts_with('*'),
    };
    let failures: Vec<&&str> = lines.iter().filter(|line| !holds(line)).collect();
    assert!(
        !lines.is_empty() && failures.is_empty(),
        "these lines fail: {failures:#?}"
    );
}

#[track_caller]
pub fn assert_says(done: &Run, status: i32, parts: &[&str]) {
    assert_eq!(done.status, status, "{}", done.stderr);
    for part in parts {
        assert!(
            done.stderr.contains(part),
            "no `{part}` in:\n{}",
            done.stderr
        );
    }
}

/// What a peer prints. It must succeed.
#[track_caller]
pub fn output_of(peer: &mut Command) -> String {
    let output = peer.output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{complaint}");
    String::from_utf8(output.stdout).unwrap()
}
