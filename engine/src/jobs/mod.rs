//! Named jobs with dependencies on one thread pool.
