//! Where output goes: streams, links, modes, and files that must not be lost.

use std::os::unix::fs::MetadataExt;

use crate::support::Folder;

const TABLE: &str = "table x x=1 --digits 1";
const ROWS: &str = "x,(x)\n1,1\n";
const PAPER: &str = "format = 1\n[[claim]]\nid = 'a'\nsays = 'x + x = 2*x'\n";
const RESULTS: &str = "x,y\n1,2\n2,4\n";

/// A command of each way of writing, up to the name of its output, and how that output starts.
const WRITERS: [(&str, &str); 3] = [
    ("table x x=1 --out", "x,"),
    ("plot x x=0..1:3 --out", "<svg"),
    ("check '2*x' r.csv --plot", "<svg"),
];
const DOCUMENT: (&str, &str) = ("verify p.toml --out", "# A verification of “p.toml”");

/// A paper whose document has a second file.
const TABULATED: &str = "format = 1\n[[claim]]\nid = 'c'\nsays = '1 < 2'\n[[table]]\nid = 'anomalies'\ncaption = 'Sines.'\ncolumns = ['sin(M)']\nover = ['M=1,2']\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("p.toml", PAPER).write("r.csv", RESULTS);
    folder
}

fn listing(folder: &Folder) -> String {
    folder.shell("ls -AR").out
}

fn refused(folder: &Folder, line: &str, cause: &str) {
    let ran = folder.shell(line);
    assert!(ran.code == 2 && ran.err.contains(cause), "{line}: {ran:?}");
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = folder();
    folder.shell("ln -s /dev/stdout link");
    let mut streams = vec![
        "- >>log",
        "/dev/stdout >>log",
        "/dev/stderr 2>>log",
        "/dev/fd/7 7>>log",
        "link >>log",
    ];
    if cfg!(target_os = "linux") {
        streams.extend(["/proc/self/fd/1 >>log", "/proc/thread-self/fd/7 7>>log"]);
        let line = format!("exec 7>>log; apsidal {TABLE} --out /proc/$$/fd/7; true");
        folder.write("log", "earlier\n").shell(&line);
        assert_eq!(folder.read("log"), format!("earlier\n{ROWS}"));
    }
    for (command, start) in WRITERS.into_iter().chain([DOCUMENT]) {
        for stream in &streams {
            let ran = folder
                .write("log", "earlier\n")
                .run(&format!("{command} {stream}"));
            let appended = folder.read("log").starts_with(&format!("earlier\n{start}"));
            assert!(ran.code == 0 && appended, "{command} {stream}: {ran:?}");
        }
    }
    folder.shell(&format!(
        "(echo before; apsidal {TABLE} --out /dev/stdout; echo after) >log"
    ));
    assert_eq!(folder.read("log"), format!("before\n{ROWS}after\n"));
    refused(
        &folder,
        &format!("apsidal {TABLE} --out /dev/fd/9 9>&-"),
        "not open",
    );
}

#[test]
fn a_dash_is_standard_output_and_an_option_is_no_name() {
    let folder = folder();
    let before = listing(&folder);
    for (command, start) in WRITERS.into_iter().chain([DOCUMENT]) {
        assert!(folder.run(&format!("{command} -")).out.starts_with(start));
        refused(&folder, &format!("apsidal {command} -x.csv"), "./-x.csv");
    }
    assert_eq!(listing(&folder), before);
    let ran = folder.run("check '3*x' r.csv --format json --plot -");
    assert!(ran.code == 1 && ran.out.ends_with("</svg>\n") && ran.err.starts_with('{'));
    folder.run(&format!("{TABLE} --out ./-x.csv"));
    assert_eq!(folder.read("-x.csv"), ROWS);
}

#[test]
fn a_reader_that_leaves_early_hides_no_failure() {
    let line = "(apsidal verify --claim '1 = 2' --out - 2>report; echo $? >&2) | true";
    assert_eq!(folder().shell(line).err, "1\n");
}

#[test]
fn no_output_is_written_over_an_input_by_any_name() {
    let folder = folder();
    let program = "while read x; do echo $x; done";
    folder.write("my program.sh", program).shell(
        "ln -s r.csv soft; ln r.csv hard; mkdir d e; cp p.toml d/paper.toml; ln p.toml e/derivation.md",
    );
    for line in [
        "check '2*x' r.csv --plot r.csv",
        "check '2*x' r.csv --plot d/../r.csv",
        "check '2*x' r.csv --plot soft",
        "check '2*x' soft --plot hard",
        "check '2*x' - --plot r.csv <r.csv",
        "check '2*x' r.csv --plot /dev/fd/7 7<>r.csv",
        "check x --run 'sh \"my program.sh\"' x=0..1 --points 3 --plot 'my program.sh'",
        "table x x=1 --paper p.toml --out p.toml",
        "series x --in x --order 1 --paper p.toml --out p.toml",
        "plot x x=0..1 --paper d --out d/paper.toml",
        "verify p.toml --out e",
    ] {
        refused(&folder, &format!("apsidal {line}"), "input");
    }
    let files = ["r.csv", "hard", "p.toml", "d/paper.toml", "my program.sh"];
    assert_eq!(
        files.map(|name| folder.read(name)),
        [RESULTS, RESULTS, PAPER, PAPER, program]
    );
}

#[test]
fn two_outputs_do_not_share_a_file() {
    let folder = folder();
    let line = format!("apsidal {TABLE} --out log >>log");
    refused(
        folder.write("log", "earlier"),
        &line,
        "also standard output",
    );
    assert_eq!(folder.read("log"), "earlier");
    folder.write("t.toml", TABULATED);
    let line = "mkdir d; ln -s derivation.md d/anomalies.csv; apsidal verify t.toml --out d";
    refused(&folder, line, "also the output d/derivation.md");
}

#[test]
fn a_link_stays_a_link_and_a_file_keeps_its_mode_and_owner() {
    for (command, start) in WRITERS {
        let folder = folder();
        folder.shell(
            "mkdir d; ln -s d/step link; ln -s ../new d/step; ln -s loop loop; ln -s no/x lost",
        );
        let write = || {
            folder
                .shell(&format!("umask 027; apsidal {command} link"))
                .code
        };
        let attributes = || {
            let found = folder.path("new").metadata().unwrap();
            (found.mode() & 0o7777, found.uid(), found.gid())
        };
        assert_eq!((write(), attributes().0), (0, 0o640));
        // Only root can give a file away; for others, the owner that is kept is their own.
        folder
            .write("new", "earlier")
            .shell("chmod 606 new; chown 12:34 new");
        let before = attributes();
        assert_eq!((write(), attributes()), (0, before));
        assert!(folder.path("link").is_symlink() && folder.read("new").starts_with(start));
        for name in ["loop", "lost", "d", "absent/"] {
            refused(
                &folder,
                &format!("apsidal {command} {name}"),
                "cannot write",
            );
        }
    }
    let folder = folder();
    folder.shell("ln -s made link; apsidal verify p.toml --out link/inside");
    assert!(
        folder
            .read("made/inside/derivation.md")
            .starts_with(DOCUMENT.1)
    );
}

#[test]
fn a_read_only_file_is_kept_and_so_are_those_beside_it() {
    let folder = folder();
    folder
        .write("derivation.md", "earlier")
        .write("anomalies.csv", "earlier");
    folder
        .write("t.toml", TABULATED)
        .shell("chmod 444 anomalies.csv");
    let before = listing(&folder);
    for (command, _) in WRITERS {
        refused(
            &folder,
            &format!("apsidal {command} anomalies.csv"),
            "read-only",
        );
    }
    refused(&folder, "apsidal verify t.toml --out .", "read-only");
    assert_eq!(
        ["derivation.md", "anomalies.csv"].map(|name| folder.read(name)),
        ["earlier"; 2]
    );
    assert_eq!(listing(&folder), before);
}
