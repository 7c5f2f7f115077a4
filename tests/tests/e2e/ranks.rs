//! References that several processes share. Threads with pools of their own stand for the processes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, Mutex};

use stokeslet::case::Case;
use stokeslet::{Options, Problem, Ranks};

use crate::scratch::case;

const RANKS: usize = 3;

struct World {
    /// What each rank has brought to the current sum.
    terms: Mutex<[Vec<f64>; RANKS]>,
    barrier: Barrier,
    /// The sums to which some rank brought nothing but zeros where another brought numbers.
    shared_out: AtomicUsize,
}

struct Rank(usize, Arc<World>);

impl Ranks for Rank {
    fn rank(&self) -> usize {
        self.0
    }

    fn count(&self) -> usize {
        RANKS
    }

    fn sum(&self, values: &mut [f64]) {
        let Self(rank, world) = self;
        world.terms.lock().unwrap()[*rank] = values.to_vec();
        world.barrier.wait();
        let terms = world.terms.lock().unwrap().clone();
        world.barrier.wait();
        for (place, value) in values.iter_mut().enumerate() {
            *value = terms.iter().map(|term| term[place]).sum();
        }
        // The blobs of these cases fit in one tile, which is the first rank's. So all that the last one brings is a reference's.
        if *rank == RANKS - 1 && terms[*rank].iter().any(|&term| term != 0.0) {
            world.shared_out.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// The error and the uncertainty of a `problem`.
fn bar(problem: &Problem, options: &Options) -> [f64; 2] {
    let estimate = problem.run_with(options).unwrap().report.estimate.unwrap();
    [estimate.error, estimate.uncertainty.unwrap()]
}

fn is_shared(problem: &Problem) {
    let world = Arc::new(World {
        terms: Mutex::default(),
        barrier: Barrier::new(RANKS),
        shared_out: AtomicUsize::new(0),
    });
    let of_a_rank = |rank: usize| {
        let mut options = Options::default();
        options.ranks = Some(Arc::new(Rank(rank, world.clone())));
        rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| bar(problem, &options))
    };
    let bars = std::thread::scope(|scope| {
        let threads: [_; RANKS] = std::array::from_fn(|rank| scope.spawn(move || of_a_rank(rank)));
        threads.map(|thread| thread.join().unwrap())
    });
    let [error, uncertainty] = bar(problem, &Options::default());
    assert!(bars.iter().all(|bar| *bar == bars[0]), "{bars:?}");
    assert!((bars[0][0] - error).abs() < 1e-3 * uncertainty, "{bars:?} {error}");
    assert!((bars[0][1] / uncertainty - 1.0).abs() < 1e-3, "{bars:?} {uncertainty}");
    assert!(world.shared_out.load(Ordering::Relaxed) > 0);
}

#[test]
fn ranks_share_the_products_of_solids() {
    let body = "points: Sphere(center: [0, 0, 0], radius: 1, count: 20), copies: Grid(counts: [2, 1], spacing: [3, 3]), \
                motion: Rigid(force: [1, 0, -20])";
    is_shared(&Problem::new("pair", Case::from_ron(&case("", body, "time: (end: 1, steps: 4)")).unwrap()));
}

#[test]
fn ranks_share_the_instants_of_a_swimmer() {
    is_shared(&Problem::scenario("sperm", &["time.end=0.1", "time.steps=2"]).unwrap());
}
