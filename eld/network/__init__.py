"""Load flows and their sensitivities, on sparse matrices and for all periods together."""
