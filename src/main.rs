fn main() -> std::process::ExitCode {
    toile::run()
}
