"""What a study declares, and how it is found and read. Reading a study compiles nothing."""
