"""How a hull floats: exact integrals over its mesh, equilibrium with free trim, and intact stability."""
