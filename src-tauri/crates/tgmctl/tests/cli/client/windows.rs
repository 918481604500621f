//! cmd.exe, job objects, the console's keys, the Credential Manager and Windows' rules for files.
#![expect(unsafe_code, reason = "the tests ask Windows itself")]

use std::io::{BufRead, BufReader, Read, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::ptr::{null, null_mut};
use std::sync::{OnceLock, mpsc};
use std::{env, fs, slice, thread};

use tgm_fake_server::{JWT, is_under_wine};
use windows_sys::Win32::Security::Authorization::{
    ConvertSecurityDescriptorToStringSecurityDescriptorW, GetNamedSecurityInfoW, SE_FILE_OBJECT,
};
use windows_sys::Win32::Security::Credentials::{CRED_PERSIST_LOCAL_MACHINE, CredEnumerateW};
use windows_sys::Win32::Security::DACL_SECURITY_INFORMATION;
use windows_sys::Win32::System::Console::{
    AttachConsole, CTRL_C_EVENT, FreeConsole, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use super::delivery::CREATE;
use super::program::FLAGS;
use super::scene::{Ran, Scene};

/// The steps of `program` that only Windows has.
pub fn step(name: &str, rest: &mut impl Iterator<Item = String>) {
    static HEARD: OnceLock<()> = OnceLock::new();
    extern "system" fn handled(_: u32) -> i32 {
        HEARD.get_or_init(|| ());
        1
    }
    match name {
        // SAFETY: these take no pointer.
        "join-console" => unsafe {
            FreeConsole();
            assert_ne!(AttachConsole(rest.next().unwrap().parse().unwrap()), 0);
        },
        // For all on this console, which is one that the test made.
        // SAFETY: the handler is a function of the right type.
        "ctrl-c" => unsafe {
            SetConsoleCtrlHandler(Some(handled), 1);
            assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), 0);
            HEARD.wait();
        },
        // The remaining steps are left to a process that outlives this one.
        "leave" => {
            let mut other = Command::new(env::current_exe().unwrap());
            other.args(FLAGS.split(' ')).args(rest);
            drop(
                other
                    .stdin(Stdio::null())
                    .stdout(Stdio::null())
                    .stderr(Stdio::null())
                    .spawn(),
            );
        }
        _ => panic!("no step {name}"),
    }
}

/// `program` without its batch file, in which cmd.exe would ask whether Ctrl-C should end it.
fn binary() -> String {
    env::current_exe().unwrap().display().to_string()
}

/// On a console of its own, so that Ctrl-C reaches nothing else.
fn on_console(scene: &Scene, line: &str) -> Child {
    // SAFETY: it takes no pointer. It undoes an inherited order to ignore Ctrl-C.
    unsafe { SetConsoleCtrlHandler(None, 0) };
    scene
        .command(line)
        .creation_flags(CREATE_NO_WINDOW)
        .spawn()
        .unwrap()
}

fn ended(child: Child) -> Ran {
    Ran::from(child.wait_with_output().unwrap())
}

/// # Safety
/// `text` ends with a zero.
unsafe fn from_wide(text: *const u16) -> String {
    // SAFETY: nothing past the zero is read.
    unsafe {
        let length = (0..).take_while(|at| *text.add(*at) != 0).count();
        String::from_utf16_lossy(slice::from_raw_parts(text, length))
    }
}

/// How far each credential of this connection travels.
fn credentials_of(connection: &str) -> Vec<u32> {
    let (mut count, mut all) = (0, null_mut());
    // SAFETY: on success Windows gives that many credentials, which are never freed.
    unsafe {
        CredEnumerateW(null(), 0, &mut count, &mut all);
        (0..count as usize)
            // Wine does not align them.
            .map(|at| all.add(at).read().read_unaligned())
            .filter(|one| from_wide(one.TargetName).contains(connection))
            .map(|one| one.Persist)
            .collect()
    }
}

/// The names of those who have any access, as in "SY" for the system.
fn accounts_with_access(path: &std::path::Path) -> Vec<String> {
    let path: Vec<u16> = format!("{}\0", path.display()).encode_utf16().collect();
    let (mut descriptor, mut text, wanted) = (null_mut(), null_mut(), DACL_SECURITY_INFORMATION);
    // SAFETY: the path and the text end with a zero, and nothing is freed.
    let text = unsafe {
        GetNamedSecurityInfoW(
            path.as_ptr(),
            SE_FILE_OBJECT,
            wanted,
            null_mut(),
            null_mut(),
            null_mut(),
            null_mut(),
            &mut descriptor,
        );
        let done = ConvertSecurityDescriptorToStringSecurityDescriptorW(
            descriptor,
            1,
            wanted,
            &mut text,
            null_mut(),
        );
        assert_ne!(done, 0);
        from_wide(text)
    };
    let entries = text.split_terminator(')');
    entries
        .map(|entry| entry.rsplit(';').next().unwrap().to_owned())
        .collect()
}

#[test]
fn a_sign_in_is_kept_in_the_credential_manager_of_this_computer_until_sign_out() {
    let scene = Scene::remote(&["ERP"]);
    scene.exits(0, "tgmctl connection add Acme --url $URL");
    let id = scene
        .exits(0, "tgmctl connection list")
        .columns(&[0])
        .concat();
    // As Windows PowerShell pipes it.
    scene.write("piped", format!("\u{feff}{JWT}\r\n"));
    scene.exits(0, "tgmctl connection login Acme < piped");
    let (stored, list) = (credentials_of(&id), "tgmctl token list --connection Acme");
    assert_eq!(scene.exits(0, list).columns(&[1]), ["ERP"]);
    assert_eq!(scene.files_with_secrets(), ["piped"]);

    scene.exits(0, "tgmctl connection logout Acme");
    scene.exits(4, list).says("not signed in");
    assert!(credentials_of(&id).is_empty());
    assert_eq!(stored, [CRED_PERSIST_LOCAL_MACHINE; 2]);
}

#[test]
fn a_destination_that_is_known_to_fail_costs_no_write() {
    let scene = Scene::remote(&["BI"]);
    scene.write("fixed", "");
    let mut permissions = scene.shell.path("fixed").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scene.shell.path("fixed"), permissions).unwrap();
    scene.write("tokens.json", r#"{"name": "New", "isFullAccess": true}"#);
    let line = "tgmctl token regenerate BI --yes $ON";
    for (destination, words) in [
        ("--out missing/value", "missing/value"),
        ("--out tmp", "folder"),
        (r"--out 'new\'", "folder"),
        ("--out nul", "for a device"),
        ("--out con.token", "for a device"),
        ("--out erp:prod", "':'"),
        ("--out fixed", "read-only"),
        ("--out log >> log", "output goes"),
        ("> /dev/null", "would be lost"),
        ("--deliver ' '", "empty"),
        ("--deliver 'no-such-program set'", "not found"),
        ("--deliver ./put.cmd", "not /"),
        ("--deliver 'program cat\nprogram cat'", "several lines"),
    ] {
        scene.exits(1, &format!("{line} {destination}")).says(words);
    }
    scene
        .exits(1, "tgmctl apply tokens.json --out-dir aux --yes $ON")
        .says("for a device");
    scene
        .exits(1, &format!("ComSpec=missing.exe {line} --deliver program"))
        .says("does not start");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ran = Ran::from(scene.command(line).stdout(writer).output().unwrap());
    assert_eq!(ran.says("closed pipe").code, Some(1));
    assert!(scene.writes().is_empty());
    assert_eq!(scene.files(), ["fixed", "log", "tokens.json"]);
}

#[test]
fn a_pipe_that_closes_after_the_check_is_a_failed_delivery() {
    let scene = Scene::remote(&[]);
    let (reader, writer) = std::io::pipe().unwrap();
    let mut reader = Some(reader);
    scene.world().afterwards = Some(Box::new(move |_, _| drop(reader.take())));
    let ran = Ran::from(scene.command(CREATE).stdout(writer).output().unwrap());
    assert_eq!(ran.says("deleted again").code, Some(1));
}

#[test]
fn a_values_file_is_private_and_replaces_one_that_is_open_for_a_moment() {
    let scene = Scene::remote(&[]);
    scene.write("value", "older");
    let path = scene.shell.path("value");
    scene.world().afterwards = Some(Box::new(move |request, _| {
        if request.method == "POST" {
            let file = fs::File::options()
                .read(true)
                .share_mode(0)
                .open(&path)
                .unwrap();
            thread::spawn(move || {
                thread::sleep(std::time::Duration::from_secs(1));
                drop(file);
            });
        }
    }));
    let ran = scene.exits(0, &format!("{CREATE} --out value"));
    assert_eq!(scene.read("value"), scene.record(1).value);
    assert!(!ran.err.contains(r"\\?\"), "{ran:?}");
    let accounts = accounts_with_access(&scene.shell.path("value"));
    assert!(
        accounts.len() == 2 && accounts.contains(&"SY".into()),
        "{accounts:?}"
    );
}

#[test]
fn a_delivery_is_a_line_for_cmd_with_its_quotes_variables_and_redirections() {
    let scene = Scene::remote(&[]);
    fs::create_dir(scene.shell.path("My tools")).unwrap();
    scene.write("My tools/put.cmd", "@program %*\r\n");
    let line = r#""My tools\put" "save:a & b" arguments %TZ% !TZ! "Süd" > "said it""#;
    scene.exits(0, &format!("{CREATE} --deliver '{line}'"));
    assert_eq!(scene.read("a & b"), scene.record(1).value);
    assert!(scene.read("said it").ends_with(r#"["UTC", "!TZ!", "Süd"]"#));
}

#[test]
fn a_delivery_and_all_that_it_started_end_with_a_killed_command() {
    let scene = Scene::local();
    scene.exits(0, CREATE);
    let line = "tgmctl token rotate ERP --yes $ON --deliver 'program meet save:stored'";
    let (mut child, mut delivery) = (scene.command(line).spawn().unwrap(), scene.meet());
    child.kill().unwrap();
    // Nothing but its end closes the connection.
    assert_eq!(delivery.read(&mut [0]).unwrap_or(0), 0);
    child.wait().unwrap();
    assert!(!scene.shell.path("stored").exists());

    let next = scene.command(line).spawn().unwrap();
    drop(scene.meet());
    assert_eq!(ended(next).says("Regenerated").code, Some(0));
    assert_eq!(scene.holder("stored"), "2 Active");
}

#[test]
fn what_a_finished_delivery_leaves_running_stays() {
    let scene = Scene::remote(&[]);
    let line = format!("{CREATE} --deliver 'program save:stored leave meet meet'");
    let (mut child, mut agent) = (scene.command(&line).spawn().unwrap(), scene.meet());
    assert!(child.wait().unwrap().success());
    agent.write_all(b".").unwrap();
    scene.meet();
}

/// A create that has had Ctrl-C so many times while the server was making its token.
fn interrupted(scene: &Scene, times: usize, deliver: &str) -> Ran {
    let ((arrive, arrived), (go, may_go)) = (mpsc::channel(), mpsc::channel());
    scene.world().afterwards = Some(Box::new(move |request, _| {
        if request.method == "POST" {
            arrive.send(()).unwrap();
            may_go.recv().unwrap()
        }
    }));
    let mut child = on_console(scene, &format!("{CREATE} --deliver '{deliver}'"));
    arrived.recv().unwrap();
    for press in 0..times {
        let steps = format!("{FLAGS} join-console {} ctrl-c", child.id());
        let pressed = Command::new(binary())
            .args(steps.split(' '))
            .output()
            .unwrap();
        assert!(pressed.status.success(), "{pressed:?}");
        let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(press > 0 || lines.any(|line| line.unwrap().starts_with("Stopping")));
    }
    go.send(()).unwrap();
    ended(child)
}

#[test]
fn ctrl_c_lets_a_value_be_delivered() {
    let scene = Scene::remote(&[]);
    assert_eq!(interrupted(&scene, 1, "program save:value").code, Some(0));
    assert_eq!(scene.read("value"), scene.record(1).value);
}

#[test]
fn a_second_ctrl_c_stops_the_delivery_and_leaves_no_token() {
    let scene = Scene::remote(&[]);
    let ran = interrupted(&scene, 2, "program save:value meet");
    assert_eq!(ran.says("deleted again").code, Some(1));
    assert_eq!(scene.writes(), ["POST", "DELETE /1"]);
}

#[test]
fn ctrl_c_is_left_to_the_command_of_a_run_and_nothing_stays() {
    let scene = Scene::remote(&[]);
    let run = format!(
        "tgmctl run --save-least least.json -- '{}' {FLAGS}",
        binary()
    );
    let ran = ended(on_console(
        &scene,
        &format!("{run} ctrl-c GET:units exit:6"),
    ));
    assert_eq!((ran.says("1 call").code, &*ran.out), (Some(6), "200 "));
    // Windows' own code for a program that Ctrl-C ended.
    scene.exits(
        130,
        &format!("{run} exit:{}", 0xC000_013A_u32.cast_signed()),
    );
    assert_eq!(scene.files(), ["reply"]);
}

#[test]
fn run_finds_a_batch_file_by_path_or_in_the_folder_and_passes_on_its_whole_exit_code() {
    let scene = Scene::remote(&[]);
    fs::create_dir(scene.shell.path("My tools")).unwrap();
    scene.write("My tools/tests.bat", "@exit /b 300\r\n");
    scene.write("tests.cmd", "@exit /b 7\r\n");
    scene.write("program.cmd", "@exit /b 8\r\n");
    for (code, command) in [
        (300, "'My tools/tests'"),
        (7, "tests"),
        (9, "program exit:9"),
    ] {
        scene.exits(code, &format!("tgmctl run -- {command}"));
    }
    scene
        .exits(1, "tgmctl run -- tests 'a\nb'")
        .says("Could not run");
}

#[test]
fn quotes_and_percent_signs_stay_text_on_their_way_through_a_batch_file() {
    let scene = Scene::remote(&[]);
    let mut words = vec![r#"a"&echo>ran&"b"#];
    // Wine's cmd.exe expands a batch file's arguments a second time, which Windows' does not.
    if !is_under_wine() {
        words.extend(["%TGM_TOKEN%", "100%"]);
    }
    let mut command = scene.command("tgmctl run -- program arguments");
    let ran = Ran::from(command.args(&words).output().unwrap());
    assert_eq!(ran.out, format!("{words:?}"));
    assert!(scene.files().is_empty());
}

#[test]
fn a_delivery_looks_in_the_current_folder_last() {
    let scene = Scene::remote(&["ERP"]);
    let regenerate = "tgmctl token regenerate ERP --yes $ON --deliver";
    scene.write("put.cmd", "@program save:by-put\r\n");
    scene.exits(0, &format!("{regenerate} put"));
    assert_eq!(scene.read("by-put"), scene.record(1).value);

    let told = format!("{regenerate} 'program env:NoDefaultCurrentDirectoryInExePath save:told'");
    scene.exits(0, &told).says("1|");
    // Wine's cmd.exe never reads that variable.
    if !is_under_wine() {
        scene.write("program.cmd", "@exit /b 8\r\n");
        scene.exits(0, &format!("{regenerate} 'program save:by-program'"));
        assert_eq!(scene.read("by-program"), scene.record(1).value);
    }
}
