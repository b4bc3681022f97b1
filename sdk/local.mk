# What a third party builds against: the headers, the pkg-config files and the Autoconf macro.

pkginclude_HEADERS = $(wildcard $(srcdir)/sdk/include/brio/*.h)
dist_pkgdata_DATA = sdk/gcc.specs

aclocaldir = $(datadir)/aclocal
dist_aclocal_DATA = sdk/brio.m4

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_names = brio brio-sdk
EXTRA_DIST += sdk/brio.pc.in sdk/brio-sdk.pc.in

# $(call fill_pc,PREFIX,BINDIR,LIBDIR,PLUGINDIR,INCLUDEDIR,DATADIR) is a filter. It writes the folders in
# terms of the prefix. A library outside /usr needs a run path.
fill_pc = sed -e 's|@prefix[@]|$1|; s|@bindir[@]|$2|; s|@libdir[@]|$3|; s|@plugindir[@]|$4|' \
	-e 's|@includedir[@]|$5|; s|@datadir[@]|$6|; s|@version[@]|$(VERSION)|; s|=$1/|=$${prefix}/|' \
	-e 's|@rpath[@] |$(if $(filter /usr,$1),,$(run_path_flag) )|'
run_path_flag = -Wl,-rpath,$${libdir}

# Outside /usr the prefix is found from the file's own place, so that an installed tree can be moved.
way_to_prefix = $(shell realpath -m -s --relative-to='$(pkgconfigdir)' '$(prefix)/')
movable_prefix = $(if $(filter /usr,$(prefix)),,-e 's|^prefix=.*|prefix=$${pcfiledir}/$(way_to_prefix)|')

# With the build folder in PKG_CONFIG_PATH, pkg-config takes these for brio and brio-sdk.
noinst_DATA = brio-uninstalled.pc brio-sdk-uninstalled.pc
CLEANFILES += $(noinst_DATA)
built = $(abs_builddir)
sdk = $(realpath $(srcdir)/sdk)

%-uninstalled.pc: sdk/%.pc.in config.status
	$(AM_V_GEN)$(call fill_pc,$(built),$(built),$(built)/.libs,$(built)/plugins/.libs,$(sdk)/include,$(sdk)) \
		<$< >$@

# These are written as they are installed, since `make install prefix=...` may name another prefix.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(pkgconfigdir)'
	for name in $(pkgconfig_names); do \
		file='$(DESTDIR)$(pkgconfigdir)'/$$name.pc; \
		$(call fill_pc,$(prefix),$(bindir),$(libdir),$(plugindir),$(includedir),$(pkgdatadir)) \
			$(movable_prefix) <$(srcdir)/sdk/$$name.pc.in >"$$file" && chmod 644 "$$file" || exit; \
	done

uninstall-local:
	rm -f $(pkgconfig_names:%='$(DESTDIR)$(pkgconfigdir)'/%.pc)
