# The conformance suite, which only the command has.

brio_SOURCES += \
	kernel/cli/verify.c \
	kernel/verify/batch.c \
	kernel/verify/checks.h \
	kernel/verify/component.c \
	kernel/verify/element.c \
	kernel/verify/equation.c \
	kernel/verify/estimator.c \
	kernel/verify/formulas.c \
	kernel/verify/geometry.c \
	kernel/verify/material.c \
	kernel/verify/mesh.c \
	kernel/verify/node-update.c \
	kernel/verify/options.c \
	kernel/verify/rig.c \
	kernel/verify/rig.h \
	kernel/verify/solver.c \
	kernel/verify/state.c \
	kernel/verify/suite.c \
	kernel/verify/suite.h \
	kernel/verify/time-stepper.c \
	kernel/verify/tracked.c \
	kernel/verify/trial.c \
	kernel/verify/trial.h \
	kernel/verify/writer.c

include sdk/templates/local.mk
