# The command. The kernel is linked into it, so that it runs from anywhere as it is.

bin_PROGRAMS = brio
brio_CPPFLAGS = $(KERNEL_CPPFLAGS) -I$(srcdir)/tools -DBRIO_BUILD_TO_PROBLEMS='"$(srcdir)/problems"' \
	-DBRIO_BIN_TO_PROBLEMS='"$(shell realpath -m -s --relative-to='$(bindir)' '$(problemsdir)')"'
brio_LDFLAGS =
brio_LDADD = kernel/libkernel.la
brio_SOURCES = \
	tools/cli/check.c \
	tools/cli/commands.h \
	tools/cli/crash.c \
	tools/cli/failure.c \
	tools/cli/inspect.c \
	tools/cli/list.c \
	tools/cli/main.c \
	tools/cli/memory.c \
	tools/cli/survey-picture.c \
	tools/cli/survey.c \
	tools/cli/survey.h \
	tools/cli/new-problem.c \
	tools/cli/run.c
