# The manual with its examples, the man page and the shell's completion.

dist_man_MANS = docs/brio.1

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = docs/completion/brio

# In the source's arrangement, so that the links hold.
pagesdir = $(docdir)/docs
picturesdir = $(pagesdir)/pictures
tutorialsdir = $(pagesdir)/tutorials
gallerydir = $(pagesdir)/gallery
gallery_picturesdir = $(gallerydir)/pictures
dist_doc_DATA = README.md CITATION.cff LICENSE
dist_pages_DATA = $(wildcard $(srcdir)/docs/*.md)
dist_pictures_DATA = $(wildcard $(srcdir)/docs/pictures/*)
dist_tutorials_DATA = $(wildcard $(srcdir)/docs/tutorials/*.md)
dist_gallery_DATA = $(wildcard $(srcdir)/docs/gallery/*.md)
dist_gallery_pictures_DATA = $(wildcard $(srcdir)/docs/gallery/pictures/*)
EXTRA_DIST += $(wildcard $(srcdir)/docs/*.sh $(srcdir)/docs/*.py)

example_files = README.md Makefile rules.mk tap.sh */Makefile */*.c */*.cpp */*.ini */*.sh */*.py
nobase_dist_doc_DATA = $(patsubst $(srcdir)/%,%,$(wildcard $(addprefix $(srcdir)/examples/,$(example_files))))

# Rewrites the page of keys, and the plugin reference from the shipped plugins, which must all have been built.
.PHONY: update-reference
update-reference: all
	@test -z '$(LEFT_OUT)' || { echo 'The reference needs every plugin; missing: $(LEFT_OUT)' >&2; exit 1; }
	BRIO_PLUGIN_PATH= HOME='$(abs_builddir)' ./brio inspect --markdown >plugins.md.new
	mv plugins.md.new $(srcdir)/docs/plugins.md
	/usr/bin/python3 $(srcdir)/docs/make-keys.py >keys.md.new
	mv keys.md.new $(srcdir)/docs/keys.md
