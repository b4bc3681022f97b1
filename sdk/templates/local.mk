# What `brio new` writes: the files of common/, and those of the folder of one kind.

template_kinds = eigensolver element equation estimator geometry material mesh mesher node-update solver \
	study time-stepper writer
templates = \
	sdk/templates/common/Makefile \
	sdk/templates/common/README.md \
	sdk/templates/common/tap.sh \
	$(template_kinds:%=sdk/templates/%/NAME.c) \
	$(template_kinds:%=sdk/templates/%/NAME.ini) \
	$(template_kinds:%=sdk/templates/%/check.sh)

EXTRA_DIST += sdk/templates/embed.awk $(templates)
CLEANFILES += template-table.c
nodist_brio_SOURCES = template-table.c
brio_SOURCES += tools/cli/new.c tools/cli/templates.h

template-table.c: sdk/templates/embed.awk $(templates)
	$(AM_V_GEN)$(AWK) -f $^ >$@.new && mv $@.new $@
