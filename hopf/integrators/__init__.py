"""From the algebra to integrators. In order: integrals, corrections, tables, conservation, circuits, schemes."""
