//! Whatever depends on this crate links the C++ runtime statically, if the compiler has it as an archive.
//!
//! A process holds only one shared `libstdc++`, the first that it loads. If HiGHS or CBC brought in the system's,
//! a library that comes with a newer one, as conda-forge's SCIP does, could no longer be opened.
//!
//! The crate has no items: its build script does the work.
