//! Says on standard error how long work is getting on. Short work says nothing.

use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const EVERY: Duration = Duration::from_secs(10);

/// Does `work`, which is handed a way to report the share of it that is done.
pub fn showing<T>(work: impl FnOnce(&mut dyn FnMut(f64)) -> T) -> T {
    let (start, done) = (Instant::now(), &Mutex::new(0.0));
    let share = || done.lock().expect("nothing panics while it holds the share");
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while ended.recv_timeout(EVERY) == Err(RecvTimeoutError::Timeout) {
                let seconds = start.elapsed().as_secs();
                match 100.0 * *share() {
                    0.0 => eprintln!("twinplot: Still working, after {seconds} s."),
                    percent => eprintln!("twinplot: About {percent:.0}% done, after {seconds} s."),
                }
            }
        });
        let _running = running;
        work(&mut |done| *share() = done)
    })
}
