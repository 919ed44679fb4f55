"""A file for each format of corpus or plain text that is read. `registry` lists them all."""
