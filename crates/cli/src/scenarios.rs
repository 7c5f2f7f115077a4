//! Names every scenario crate, since one that nothing names is not linked and registers nothing.

use scenario_bacterium as _;
use scenario_biofilm as _;
use scenario_capsule as _;
use scenario_cell_in_pipe as _;
use scenario_cilia_carpet as _;
use scenario_cilium as _;
use scenario_elastic_flagellum as _;
use scenario_fiber_network as _;
use scenario_helix as _;
use scenario_jeffery_orbit as _;
use scenario_magnetic_helix as _;
use scenario_red_cell as _;
use scenario_relaxing_circle as _;
use scenario_settling_filament as _;
use scenario_settling_network as _;
use scenario_shear_circle as _;
use scenario_sperm as _;
use scenario_sphere_drag as _;
use scenario_squirmer as _;
use scenario_swimmer as _;
use scenario_three_spheres as _;
