use std::process::ExitCode;

#[cfg(target_os = "linux")]
mod allocator;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    allocator::prepare();
    groeb::main()
}
