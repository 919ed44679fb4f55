"""Run a model on a batch of sentences: their tags, their n-best, or their probability."""
