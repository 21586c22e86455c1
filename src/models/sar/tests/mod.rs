mod bounds;
mod coverage;
mod helpers;
mod impacts;
mod refusals;
mod routes;
mod spatialreg;
