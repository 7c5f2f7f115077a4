//! The processes that `mpirun` started. Without the `mpi` feature there is only this one.

use std::sync::Arc;

use stokeslet::{InputError, Ranks};

/// How many processes the launcher says it started.
fn launched() -> usize {
    let size = |name| std::env::var(name).ok()?.parse().ok();
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"].into_iter().find_map(size).unwrap_or(1)
}

pub(crate) struct World {
    #[cfg(feature = "mpi")]
    universe: Option<mpi::environment::Universe>,
}

impl World {
    pub(crate) fn is_first(&self) -> bool {
        self.ranks().is_none_or(|ranks| ranks.rank() == 0)
    }

    pub(crate) fn warn_if_alone(&self) {
        if launched() > 1 && self.ranks().is_none() {
            tracing::warn!(
                "{} processes were launched, and each runs alone; sharing a run needs a build with `--features mpi`",
                launched()
            );
        }
    }
}

#[cfg(not(feature = "mpi"))]
impl World {
    pub(crate) fn join() -> Self {
        Self {}
    }

    pub(crate) fn ranks(&self) -> Option<Arc<dyn Ranks>> {
        None
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        Ok(())
    }

    pub(crate) fn leave(self, _status: u8) {}
}

#[cfg(feature = "mpi")]
mod with_mpi {
    use mpi::Threading;
    use mpi::collective::SystemOperation;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::{Communicator, Root};

    use super::{Arc, InputError, Ranks, World, launched};

    /// The calls come one at a time, but from a thread of the pool and not from the one that joined.
    const NEEDED: Threading = Threading::Serialized;

    /// Refuses a world of this `size`, whose library has `granted` this level of threading.
    fn check(launched: usize, size: usize, granted: Threading) -> Result<(), InputError> {
        if size == 1 && launched > 1 {
            let cause = format!(
                "the launcher started {launched} ranks, but each sees a world of one and would do the whole run"
            );
            return Err(InputError::new(cause)
                .remedy("use the mpirun of the MPI library that stokeslet was built with; under Slurm, try `srun --mpi=pmix`"));
        }
        if granted < NEEDED {
            return Err(InputError::new(format!(
                "the MPI library grants the threading level {granted:?}, and {NEEDED:?} is needed"
            ))
            .remedy("use a build of it that supports threads"));
        }
        Ok(())
    }

    #[test]
    fn too_low_a_threading_level_is_refused() {
        assert!(check(2, 2, Threading::Funneled).unwrap_err().to_string().contains("threading level"));
        assert!(check(2, 2, Threading::Multiple).is_ok());
    }

    /// All processes of the world.
    struct Mpi;

    impl Ranks for Mpi {
        fn rank(&self) -> usize {
            SimpleCommunicator::world().rank() as usize
        }

        fn count(&self) -> usize {
            SimpleCommunicator::world().size() as usize
        }

        /// Not an all-reduce, which may round differently on each rank.
        fn sum(&self, values: &mut [f64]) {
            let world = SimpleCommunicator::world();
            let first = world.process_at_rank(0);
            if self.rank() == 0 {
                first.reduce_into_root(&values.to_vec()[..], values, SystemOperation::sum());
            } else {
                first.reduce_into(&*values, SystemOperation::sum());
            }
            first.broadcast_into(values);
        }
    }

    impl World {
        pub(crate) fn join() -> Self {
            if launched() <= 1 {
                return Self { universe: None };
            }
            let Some((universe, _)) = mpi::initialize_with_threading(NEEDED) else {
                return Self { universe: None };
            };
            // Left to unwind, a panic would leave the other ranks waiting.
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                report(panic);
                SimpleCommunicator::world().abort(crate::FAILED.into())
            }));
            Self { universe: Some(universe) }
        }

        pub(crate) fn ranks(&self) -> Option<Arc<dyn Ranks>> {
            self.universe.as_ref().map(|_| Arc::new(Mpi) as _)
        }

        pub(crate) fn check(&self) -> Result<(), InputError> {
            match self.universe {
                Some(_) => check(launched(), Mpi.count(), mpi::environment::threading_support()),
                None => Ok(()),
            }
        }

        /// A failure on this rank ends all.
        pub(crate) fn leave(self, status: u8) {
            if let Some(universe) = &self.universe
                && status != crate::FINISHED
            {
                universe.world().abort(status.into());
            }
        }
    }
}
