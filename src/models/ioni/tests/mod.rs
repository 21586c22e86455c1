mod dense_reference;
mod helpers;
mod identification;
mod quadrants;
mod routes;
mod scores;
mod selection;
