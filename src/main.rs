fn main() -> std::process::ExitCode {
    netstudy::run(std::env::args_os())
}
