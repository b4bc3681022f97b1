# The conformance suite, which only the command has.

brio_SOURCES += \
	tools/cli/verify.c \
	tools/verify/batch.c \
	tools/verify/checks.h \
	tools/verify/component.c \
	tools/verify/derivatives.c \
	tools/verify/dropped.c \
	tools/verify/eigensolver.c \
	tools/verify/element.c \
	tools/verify/element.h \
	tools/verify/element-faces.c \
	tools/verify/equation.c \
	tools/verify/equation-slots.c \
	tools/verify/estimator.c \
	tools/verify/formulas.c \
	tools/verify/geometry.c \
	tools/verify/history.c \
	tools/verify/material.c \
	tools/verify/mesh.c \
	tools/verify/mesher.c \
	tools/verify/node-update.c \
	tools/verify/options.c \
	tools/verify/fixture.c \
	tools/verify/fixture.h \
	tools/verify/points.c \
	tools/verify/points.h \
	tools/verify/recording.c \
	tools/verify/recording.h \
	tools/verify/rest.c \
	tools/verify/samples.c \
	tools/verify/sides.c \
	tools/verify/slopes.c \
	tools/verify/slopes.h \
	tools/verify/solver.c \
	tools/verify/state.c \
	tools/verify/study.c \
	tools/verify/suite.c \
	tools/verify/suite.h \
	tools/verify/tableau.c \
	tools/verify/tables.c \
	tools/verify/tables.h \
	tools/verify/time-stepper.c \
	tools/verify/tracked.c \
	tools/verify/test-case.c \
	tools/verify/test-case.h \
	tools/verify/writer.c

include sdk/templates/local.mk
