"""Making the bundled models and the tests' models."""
