"""Adapters for other libraries, each imported only when its library is in use."""
