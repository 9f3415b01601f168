// Schemas and pages are made of many small blocks, which this allocates faster than the system does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    xsdpack::run_command_line()
}
