//! `canoncheck completions` and `canoncheck man`.

use super::*;

#[test]
fn each_shell_gets_the_commands_of_the_protocols_too() {
    let dir = Scratch::new();
    for name in ["bash", "zsh", "fish", "powershell", "elvish"] {
        dir.run(&format!("completions {name}")).exits(0).says("known-failures").says("verify-log");
    }
    dir.run("completions dos").exits(2).says("bash");
    let complete = "canoncheck completions bash >c; bash -c '. ./c; COMP_WORDS=(canoncheck init --su); COMP_CWORD=2; _canoncheck canoncheck --su init; echo $COMPREPLY'";
    assert_eq!(shell(&dir, complete).exits(0).stdout, "--suite\n");
}

#[test]
fn each_command_has_a_man_page() {
    let dir = Scratch::new();
    let top = dir.run("man").exits(0).says(".TH canoncheck 1").says("canoncheck\\-run(1)").stdout;
    dir.run("man --out man1").exits(0);
    assert_eq!(dir.read("man1/canoncheck.1"), top);
    assert!(dir.read("man1/canoncheck-init.1").contains("\\-\\-suite"));
    assert!(dir.path("man1/canoncheck-aweb-verify-log.1").is_file());
}
