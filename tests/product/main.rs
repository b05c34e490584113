//! The product from outside: its command line, its files and its library.

mod architecture;
mod bad_input;
mod checks;
mod encodings;
mod gauges;
mod paths;
mod properties;
mod regression;
mod run;
mod support;
mod tool_tables;
