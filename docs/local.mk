# The manual, the man page and the shell's completion.

figuresdir = $(docdir)/images
dist_doc_DATA = $(wildcard $(srcdir)/README.md $(srcdir)/docs/*.md)
dist_figures_DATA = $(wildcard $(srcdir)/docs/images/*)

# Rewrites the plugin reference from the shipped plugins alone. All of them must have been built.
.PHONY: update-reference
update-reference: all
	@test -z '$(LEFT_OUT)' || { echo 'The reference needs every plugin; missing: $(LEFT_OUT)' >&2; exit 1; }
	BRIO_PLUGIN_PATH= HOME='$(abs_builddir)' ./brio inspect --markdown >plugins.md.new
	mv plugins.md.new $(srcdir)/docs/plugins.md
