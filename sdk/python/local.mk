# The Python package. It is plain Python, and a file beside its modules gives the way to the library.

python_files = $(wildcard $(srcdir)/sdk/python/brio/*.py) $(srcdir)/sdk/python/brio/py.typed
python_library = libbrio.so.1
EXTRA_DIST += pyproject.toml sdk/python/backend.py sdk/python/site-folder.sh

# `make install PYTHON=...` chooses the interpreter whose folder it goes into, and pythondir=... any other.
PYTHON ?= python3
pythondir = $(shell $(SHELL) $(srcdir)/sdk/python/site-folder.sh '$(prefix)' '$(PYTHON)')
pythonpackagedir = $(pythondir)/brio
dist_pythonpackage_DATA = $(python_files)

# PYTHONPATH=build/python finds links to the sources.
all-local: python/brio/library-path
python/brio/library-path: $(python_files)
	$(AM_V_GEN)rm -rf python && $(MKDIR_P) $(@D) && ln -s $(abspath $(python_files)) $(@D) && \
		echo ../../.libs/$(python_library) >$@

clean-local: clean-python
install-data-hook: install-python-path
uninstall-hook: uninstall-python-path
.PHONY: clean-python install-python-path uninstall-python-path

clean-python:
	rm -rf python

# The way is relative, so that an installed tree can be moved.
install-python-path:
	cd '$(DESTDIR)$(pythonpackagedir)' && \
		realpath -m --relative-to=. '$(DESTDIR)$(libdir)' | sed 's|$$|/$(python_library)|' >library-path && \
		chmod 644 library-path

uninstall-python-path:
	rm -rf '$(DESTDIR)$(pythonpackagedir)'
