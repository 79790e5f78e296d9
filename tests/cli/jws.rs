//! The suite, through the command.
