//! End-to-end tests: the real command, on files in a scratch folder. One binary, to link once.

mod bad_input;
mod codes;
mod commands;
mod continuum;
mod effectivity;
mod filaments;
mod folders;
mod frozen;
mod implicit;
mod import;
mod long_runs;
mod meshes;
mod models;
mod reference;
mod released_api;
mod repository;
mod resistance;
mod rough_forcing;
mod scratch;
mod shapes;
mod solids;
mod stability;
mod summary;
mod tables;
mod units;
mod unphysical;
