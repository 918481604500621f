//! Reads a test's line where there is no `sh`, or none like Linux's. It knows quotes, `$NAME`,
//! `NAME=value` before a command, `<`, `>`, `>>`, `;` and `&&`.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitStatus, Output, Stdio};

type Variables = HashMap<String, String>;

/// A line of one command.
pub fn command(line: &str, folder: &Path, variables: &Variables) -> Command {
    prepare(&words(line, variables), folder, variables)
}

/// What all of the line's commands printed, and how the last one ended.
pub fn output(line: &str, folder: &Path, variables: &Variables) -> Output {
    let (mut all, mut is_skipped) = (
        Output {
            status: ExitStatus::default(),
            stdout: vec![],
            stderr: vec![],
        },
        false,
    );
    let is_joint = |word: &String| word == ";" || word == "&&";
    for part in words(line, variables).split_inclusive(is_joint) {
        let joint = part.last().filter(|word| is_joint(word));
        if !is_skipped {
            let words = &part[..part.len() - usize::from(joint.is_some())];
            let one = prepare(words, folder, variables).output().unwrap();
            all.stdout.extend(one.stdout);
            all.stderr.extend(one.stderr);
            all.status = one.status;
        }
        is_skipped = joint.is_some_and(|joint| joint == "&&") && !all.status.success();
    }
    all
}

fn prepare(words: &[String], folder: &Path, variables: &Variables) -> Command {
    let start = words.iter().position(|word| word == "tgmctl");
    let (before, rest) = words.split_at(start.expect("only tgmctl can be started"));
    let assigned = (before.iter().filter(|word| *word != "exec"))
        .map(|word| word.split_once('=').expect("not an assignment"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_tgmctl"));
    command
        .current_dir(folder)
        .env_clear()
        .envs(variables)
        .envs(assigned)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut rest = rest[1..].iter();
    while let Some(word) = rest.next() {
        let is_discarded = rest
            .as_slice()
            .first()
            .is_some_and(|name| name == "/dev/null");
        let mut path = || folder.join(rest.next().unwrap());
        match word.as_str() {
            ">" if is_discarded => {
                rest.next();
                command.stdout(Stdio::null())
            }
            "<" => command.stdin(File::open(path()).unwrap()),
            ">" => command.stdout(File::create(path()).unwrap()),
            ">>" => command.stdout(
                File::options()
                    .append(true)
                    .create(true)
                    .open(path())
                    .unwrap(),
            ),
            _ => command.arg(word),
        };
    }
    command
}

fn words(line: &str, variables: &Variables) -> Vec<String> {
    let (mut words, mut word) = (Vec::new(), None::<String>);
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\'' => {
                (word.get_or_insert_default()).extend(chars.by_ref().take_while(|c| *c != '\''))
            }
            '$' => {
                let letter = || chars.next_if(|c| c.is_ascii_uppercase() || *c == '_');
                for c in variables[&std::iter::from_fn(letter).collect::<String>()].chars() {
                    match c {
                        ' ' => words.extend(word.take()),
                        _ => word.get_or_insert_default().push(c),
                    }
                }
            }
            ' ' => words.extend(word.take()),
            ';' => words.extend(word.take().into_iter().chain([";".into()])),
            '"' | '|' | '(' | '{' | '\\' => panic!("only sh could read {line}"),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}
