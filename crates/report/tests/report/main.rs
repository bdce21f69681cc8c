//! Reports on hand-made folders, read back as a user would read them.

mod answers;
mod comparisons;
mod contradictions;
mod figures;
mod files;
mod fixture;
mod folders;
mod imports;
mod paper;
mod tables;
