//! The solvers' own build scripts ask the linker for `stdc++`. Under that name, it now first finds a linker script
//! that names the archive.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut compiler = cc::Build::new().cpp(true).get_compiler().to_command();
    let archive = compiler.arg("-print-file-name=libstdc++.a").output()?.stdout;
    // A compiler that lacks the file prints its bare name.
    if Path::new(String::from_utf8_lossy(&archive).trim()).is_absolute() {
        let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
        fs::write(folder.join("libstdc++.so"), "INPUT(-l:libstdc++.a)\n")?;
        println!("cargo::rustc-link-search=native={}", folder.display());
    }
    Ok(())
}
