"""Linear models: `features` numbers hashed features, and `regression` scores and fits weights."""
