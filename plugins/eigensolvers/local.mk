if HAVE_LAPACK
plugin_LTLIBRARIES += plugins/krylov-schur.la
plugins_krylov_schur_la_SOURCES = plugins/eigensolvers/krylov-schur/basis.c \
	plugins/eigensolvers/krylov-schur/basis.h plugins/eigensolvers/krylov-schur/lapack.h \
	plugins/eigensolvers/krylov-schur/pairs.c plugins/eigensolvers/krylov-schur/pairs.h \
	plugins/eigensolvers/krylov-schur/schur.c plugins/eigensolvers/krylov-schur/schur.h \
	plugins/eigensolvers/krylov-schur/search.c plugins/solvers/common.h plugins/solvers/runtime.h
plugins_krylov_schur_la_LIBADD = $(LAPACK_LIBS)
endif
