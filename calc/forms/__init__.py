"""How a method's inputs are declared, parsed and validated, and which unit a name carries."""
