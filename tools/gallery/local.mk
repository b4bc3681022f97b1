# `make gallery` runs the problems that are new or have changed, and rewrites docs/gallery.
# AGAIN="cavity fish", or AGAIN=all, runs others too.

EXTRA_DIST += docs/gallery/answers.json $(wildcard $(srcdir)/tools/gallery/*.py $(srcdir)/tools/gallery/*.toml)

.PHONY: gallery
gallery: all
	/usr/bin/python3 -B $(srcdir)/tools/gallery/update.py ./brio gallery-runs $(AGAIN)
