"""The catalogue of parameters and code lists, over HTTP."""
