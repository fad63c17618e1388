//! Named jobs with dependencies on one thread pool.

/// Calls `work` on ranges of about `batch` numbers that together cover `0..len`.
pub fn for_each_range(len: usize, batch: usize, work: impl Fn(std::ops::Range<usize>) + Sync) {
    use rayon::prelude::*;
    let batch = batch.max(1);
    (0..len.div_ceil(batch)).into_par_iter().for_each(|at| work(at * batch..len.min((at + 1) * batch)));
}
