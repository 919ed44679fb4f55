"""A file for each format, with its reader beside its writer. `registry` lists them all."""
