use crate::support::Sandbox;

#[test]
fn each_shell_gets_a_script() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let run = Sandbox::new().run(&["completions", shell]).exits(0);
        assert!(run.stdout.contains("regroove"), "{shell}");
    }
}
