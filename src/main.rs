fn main() -> std::process::ExitCode {
    lcdterm::run()
}
