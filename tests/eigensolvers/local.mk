script_tests += tests/eigensolvers/spectra.py
