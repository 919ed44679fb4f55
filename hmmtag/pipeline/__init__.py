"""Stream text through a tagger: blocks in, tagged text out, here or on other processes."""
