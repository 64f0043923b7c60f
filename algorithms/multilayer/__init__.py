"""The multi-layer line search of Ivorra, Mohammadi and Ramos 2015 (EJOR 247(3), HAL hal-01206339v1)."""
