fn main() -> std::process::ExitCode {
    groeb::main()
}
