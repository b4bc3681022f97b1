# make           builds @NAME@.so
# make check     tests it, and prints TAP
# make install   copies it to where every problem file finds it
#
# For another Brio: make BRIO=its/bin/brio SDK=the/folder/of/its/brio-sdk.pc

NAME = @NAME@
BRIO ?= @BRIO@
SDK ?= @SDK@
PLUGIN_FOLDER ?= $(HOME)/.local/lib/brio

# summary.json records this version for each run that uses the plugin.
VERSION = 0.1

CFLAGS ?= -g -Wall -Wextra
# This reports each brio_scalar that becomes a double, and so loses its derivative.
LOST_DERIVATIVES = -Wconversion -Wno-sign-conversion -Wno-float-conversion
PKG_CONFIG ?= pkg-config
sdk = $(or $(shell PKG_CONFIG_PATH="$(SDK):$$PKG_CONFIG_PATH" $(PKG_CONFIG) $1 brio-sdk), \
           $(error pkg-config cannot find brio-sdk; name its folder with SDK=...))

$(NAME).so: $(NAME).c Makefile
	$(CC) -shared -fPIC $(call sdk,--cflags) -DBRIO_PLUGIN_VERSION='"$(VERSION)"' $(LOST_DERIVATIVES) \
		$(CPPFLAGS) $(CFLAGS) -o $@ $< $(LDFLAGS) $(LDLIBS) $(call sdk,--libs)

check: $(NAME).so
	@BRIO="$(BRIO)" sh check.sh

install: $(NAME).so
	install -D -m 644 $< "$(DESTDIR)$(PLUGIN_FOLDER)/$<"

clean:
	rm -rf $(NAME).so $(NAME).out

.PHONY: check install clean
