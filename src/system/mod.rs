//! What the program asks of the machine: files, memory and threads.
//!
//! `allocator.rs` belongs to the binary alone, since a library must not choose its client's allocator.

pub mod access;
mod cgroup;
pub mod disk;
pub mod folder_lock;
pub mod limits;
pub mod parallel;
pub mod read_log;
pub mod scope;
