//! Free memory that is ready before a growing run needs it.
//!
//! Such a run spends a third of its time in the kernel, which supplies a page when it is first
//! written. So blocks are taken from the allocator ahead of the run, written on another core if one
//! is free, and given back for the run to use. Even unwritten, a block spares glibc a system call
//! for each chunk of a stack. With any other allocator it is at worst useless.

use std::hint::black_box;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;

const BLOCK: usize = 1 << 20;

pub(super) struct Headroom {
    /// The size of the state at which the next block is due.
    due: usize,
    wants_writer: bool,
    writer: Option<Writer>,
}

/// The thread that writes blocks. It ends with its channels.
struct Writer {
    unwritten: SyncSender<Vec<u8>>,
    written: Receiver<Vec<u8>>,
}

impl Headroom {
    /// For a state that holds `held` bytes.
    pub fn new(held: usize, may_use_a_core: bool) -> Headroom {
        Headroom { due: held + BLOCK, wants_writer: may_use_a_core, writer: None }
    }

    pub fn grow_to(&mut self, held: usize) {
        if held < self.due {
            return;
        }
        self.due = (self.due + BLOCK).max(held);
        if std::mem::take(&mut self.wants_writer) {
            self.writer = writer();
        }
        // It is taken before any is given back, or it would be that one again.
        let block = black_box(Vec::with_capacity(BLOCK));
        if let Some(Writer { unwritten, written }) = &self.writer {
            written.try_iter().for_each(drop);
            // A writer that lags behind is of no use, and must not pile blocks up.
            unwritten.try_send(block).ok();
        }
    }
}

fn writer() -> Option<Writer> {
    thread::available_parallelism().ok().filter(|cores| cores.get() > 1)?;
    let ((unwritten, blocks), (done, written)) = (sync_channel(2), channel());
    let write = move |mut block: Vec<u8>| {
        block.resize(BLOCK, 1);
        done.send(block)
    };
    thread::Builder::new().spawn(move || blocks.into_iter().try_for_each(write).ok()).ok()?;
    Some(Writer { unwritten, written })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_run_that_grows_and_may_use_a_core_starts_a_thread() {
        let has_cores = thread::available_parallelism().unwrap().get() > 1;
        let writes = |held: usize, may_use_a_core: bool| {
            let mut headroom = Headroom::new(9 * BLOCK, may_use_a_core);
            headroom.grow_to(held);
            headroom.writer.is_some()
        };
        let found =
            [writes(9 * BLOCK + 1, true), writes(10 * BLOCK, false), writes(10 * BLOCK, true)];
        assert_eq!(found, [false, false, has_cores]);
    }
}
