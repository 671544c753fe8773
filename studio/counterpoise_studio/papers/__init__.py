"""The published methods in the studio: templates, torsion bars, measurements and adjustable balancers."""
