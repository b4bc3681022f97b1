# Builds, checks or cleans every example.

PROJECTS = cahn-hilliard power-law five-point minimal-surface bratu-study

all check clean:
	@for project in $(PROJECTS); do $(MAKE) -C $$project $@ || exit; done

.PHONY: all check clean
