//! Runs the commands that the manual shows.
//!
//! In a `console` block a line that starts with `$` is run, and what follows is its output and then
//! its messages. `...` stands for anything, and `[exit N]` is an exit code other than 0. A block
//! marked `title=NAME` is written to that file first.

use crate::support::{Folder, project, read};

fn fits(shown: &str, real: &str) -> bool {
    let mut parts = shown.split("...").collect::<Vec<_>>().into_iter();
    let Some(mut rest) = real.strip_prefix(parts.next().unwrap()) else {
        return false;
    };
    let Some(last) = parts.next_back() else {
        return rest.is_empty();
    };
    parts.all(|part| rest.split_once(part).map(|found| rest = found.1).is_some())
        && rest.ends_with(last)
}

#[test]
fn every_command_prints_what_is_shown() {
    let pages = project("docs")
        .read_dir()
        .unwrap()
        .map(|page| format!("docs/{}", page.unwrap().file_name().display()));
    let (mut wrong, mut count) = (Vec::new(), 0);
    for page in pages.chain(["README.md".to_owned()]) {
        let (text, folder) = (read(&page), Folder::new());
        for (kind, block) in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
        {
            if let Some((_, name)) = kind.split_once("title=") {
                folder.write(name, block);
            }
            for session in format!("\n{block}")
                .split("\n$ ")
                .skip(1)
                .filter(|_| kind == "console")
            {
                let (command, shown) = session.split_once('\n').unwrap_or((session, ""));
                let ran = folder.shell(command);
                let real = format!(
                    "{}{}{}",
                    ran.out,
                    ran.err,
                    if ran.code == 0 {
                        String::new()
                    } else {
                        format!("[exit {}]", ran.code)
                    }
                );
                if !fits(shown.trim_end(), real.trim_end()) {
                    wrong.push(format!("{page}: $ {command}\n{real}"));
                }
                count += 1;
            }
        }
    }
    assert!(count > 20 && wrong.is_empty(), "{}", wrong.join("\n\n"));
}
