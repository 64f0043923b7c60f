"""The binary-coded methods of Marco-Blaszka and Désidéri 1999 (INRIA RR-3622)."""
