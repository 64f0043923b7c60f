"""Global searches built on direct search: Directed Tabu Search and continuous GRASP."""
