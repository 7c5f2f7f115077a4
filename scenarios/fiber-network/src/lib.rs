//! The paper's third example: a random network of elastic fibres in a linear flow in 3D.

use serde::{Deserialize, Serialize};
use stokeslet::case::{Body, Case, Flow, Fluid, Force, Law, Links, Method, Points, Rest, Steps, Time};
use stokeslet::extend::{NamedFigure, Parameters, Scenario, register};
use stokeslet::plot::Figure;
use stokeslet::{Error, Outcome, Problem};

#[derive(Serialize, Deserialize)]
enum Background {
    Shear,
    Strain,
    Rotation,
    None,
}

#[derive(Serialize, Deserialize)]
struct FiberNetwork {
    points: usize,
    seed: u64,
    r_connect: f64,
    modulus: f64,
    flow: Background,
    rate: f64,
    /// The downward force on each point.
    gravity: f64,
    epsilon: f64,
}

impl Default for FiberNetwork {
    fn default() -> Self {
        Self {
            points: 100,
            seed: 1,
            r_connect: 0.3,
            modulus: 20.0,
            flow: Background::Shear,
            rate: 1.0,
            gravity: 0.0,
            epsilon: 0.05,
        }
    }
}

impl Parameters for FiberNetwork {
    fn case(&self) -> Case {
        let cloud =
            Points::Cloud { min: vec![-0.5; 3], max: vec![0.5; 3], count: self.points, seed: self.seed };
        let fibres = Force::springs(Links::Within(self.r_connect), Law::Fiber(self.modulus), Rest::Initial);
        // Subtracting from zero keeps a -0.0 out of the printed case.
        let gravity = Force::Gravity(vec![0.0, 0.0, 0.0 - self.gravity]);
        let network = Body::new("network", cloud, vec![fibres, gravity]);
        let flow = match self.flow {
            Background::Shear => Flow::Shear(self.rate),
            Background::Strain => Flow::Strain(self.rate),
            Background::Rotation => Flow::Rotation(self.rate),
            Background::None => Flow::None,
        };
        Case::new(
            Fluid::new(self.epsilon).with_flow(flow),
            vec![network],
            Time::new(1.0, Method::Rk4, Steps::Fixed(60)),
        )
    }
}

register!(Scenario::new::<FiberNetwork>(
    "fiber-network",
    "the paper's network in 3D; Shear, Strain, Rotation or None"
));

fn networks() -> Result<Figure, Error> {
    let mut figure = Figure::new("A network of 100 points at the start, for three values of r_connect.", 3);
    for r_connect in [0.2, 0.3, 0.4] {
        let settings = [&format!("r_connect={r_connect}"), "estimate=None", "time.end=0.01"];
        let outcome = Problem::scenario("fiber-network", &settings)?.run()?;
        let title = format!("r_connect = {r_connect}: {} links", outcome.links.len());
        figure = figure.with([outcome.shape(&outcome.frames[0], title)]);
    }
    Ok(figure.computed_with("fiber-network: points drawn uniformly in the unit cube with seed 1"))
}

fn histories() -> Result<Figure, Error> {
    let mut runs = Vec::new();
    for (name, goal) in [
        ("smooth data", "Random(samples: 8, seed: 1, kind: GaussianProcess(0.25))"),
        ("white data", "Random(samples: 8, seed: 1, kind: White)"),
        ("centroid", "Centroid(body: \"network\", axis: X)"),
    ] {
        let goal = format!("estimate.goal={goal}");
        runs.push(
            Problem::scenario("fiber-network", &["estimate.projection=Linear", &goal, "output.frames=61"])?
                .named(name)
                .run()?,
        );
    }
    let caption = "The network's error terms and adjoint over time, in shear, for smooth and for white random final \
                   data and for the centroid's x: the paper's norms over space, and then the signed sums.";
    Ok(Figure::new(caption, 4)
        .with(runs.iter().flat_map(Outcome::norm_histories))
        .with(runs.iter().flat_map(|run| run.histories().into_iter().take(3)))
        .computed_with(
            "fiber-network: r_connect = 0.3, modulus 20, ε = 0.05, 60 steps of RK4; estimate.projection=Linear; the worst of 8 \
             samples with seed 1, of GaussianProcess(0.25) and of White",
        ))
}

register!(NamedFigure::new("05-networks", networks));
register!(NamedFigure::new("06-network-histories", histories));
