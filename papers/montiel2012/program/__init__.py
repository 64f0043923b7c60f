"""The program of Montiel 2012, appendix B: its options, its files and its output."""
