"""Lists that an operator loads for himself: his series of traction, and his damage codes."""
