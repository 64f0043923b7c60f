"""Marco-Blaszka and Désidéri 1999: genetic algorithms on four test cases."""
