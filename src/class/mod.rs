//! The SSH server of `teach` and `serve`. Each student gets a restricted lamstep, in a process of
//! its own on a terminal of its own, and can reach nothing else.

mod admission;
mod arrival;
mod code;
mod connection;
mod folder;
mod host_key;
mod pty;
mod server;
mod shared;
mod student;

pub(crate) use arrival::{arrive, ask_number, confine};
pub(crate) use folder::data_folder;
pub(crate) use server::{Plan, serve_alone, serve_teacher};
