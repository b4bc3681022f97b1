# The shipped problems, with their plugin sets and meshes.

problemsdir = $(pkgdatadir)/problems
problemsetsdir = $(problemsdir)/sets
problems_DATA = $(wildcard $(addprefix $(srcdir)/problems/,*.ini *.msh *.geo))
problemsets_DATA = $(wildcard $(srcdir)/problems/sets/*.ini)
EXTRA_DIST += $(problems_DATA) $(problemsets_DATA)
