#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[path = "system/allocator.rs"]
mod allocator;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::keep_freed();
    netstudy::run(std::env::args_os())
}
