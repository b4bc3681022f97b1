# What [gradient] and [optimise] share.
noinst_LTLIBRARIES += plugins/studies/libderivatives.la
plugins_studies_libderivatives_la_SOURCES = \
	plugins/studies/derivatives/adjoint.c plugins/studies/derivatives/adjoint.h \
	plugins/studies/derivatives/derivatives.c plugins/studies/derivatives/derivatives.h \
	plugins/studies/derivatives/differences.c plugins/studies/derivatives/differences.h \
	plugins/studies/derivatives/eigenvalues.c plugins/studies/derivatives/eigenvalues.h \
	plugins/studies/derivatives/inputs.c plugins/studies/derivatives/inputs.h \
	plugins/studies/derivatives/marching.c \
	plugins/studies/derivatives/mass.c plugins/studies/derivatives/mass.h \
	plugins/studies/derivatives/mode-terms.c plugins/studies/derivatives/steady.c
plugins_studies_libderivatives_la_CPPFLAGS = $(study_cppflags)
plugins_studies_libderivatives_la_LDFLAGS =

plugin_LTLIBRARIES += plugins/gradient.la
plugins_gradient_la_SOURCES = plugins/studies/gradient/gradient.c plugins/studies/gradient/gradient.h \
	plugins/studies/gradient/report.c plugins/studies/gradient/taylor.c
plugins_gradient_la_CPPFLAGS = $(study_cppflags)
plugins_gradient_la_LIBADD = plugins/studies/libderivatives.la $(study_libs)

if HAVE_NLOPT
plugin_LTLIBRARIES += plugins/optimise.la
plugins_optimise_la_SOURCES = plugins/studies/optimise/design.c plugins/studies/optimise/design.h \
	plugins/studies/optimise/optimality.c plugins/studies/optimise/optimise.c \
	plugins/studies/optimise/optimise.h plugins/studies/optimise/rounds.c \
	plugins/studies/optimise/trials.c
plugins_optimise_la_CPPFLAGS = $(study_cppflags) $(NLOPT_CFLAGS)
plugins_optimise_la_LIBADD = plugins/studies/libderivatives.la $(study_libs) $(NLOPT_LIBS)
endif
