# The shipped problems, with their plugin sets and meshes.

problemsdir = $(pkgdatadir)/problems
problem_setsdir = $(problemsdir)/sets
problem_meshesdir = $(problemsdir)/meshes
dist_problems_DATA = $(wildcard $(srcdir)/problems/*.ini)
dist_problem_sets_DATA = $(wildcard $(srcdir)/problems/sets/*.ini)
dist_problem_meshes_DATA = $(wildcard $(srcdir)/problems/meshes/*)
