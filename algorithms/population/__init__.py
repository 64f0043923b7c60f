"""Real-coded population methods: the evolutionary cores of Ivorra et al. 2015."""
