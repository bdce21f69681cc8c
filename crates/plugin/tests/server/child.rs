//! The child process in which the tests contain plugins.

mod echo;

fn main() -> triplab_core::Result<()> {
    triplab_plugin::serve(&std::env::args_os().nth(3).unwrap_or_default(), echo::CARRIED)
}
