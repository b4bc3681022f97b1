# What the examples' Makefiles share. Each first says what it builds, in TARGET.

PKG_CONFIG ?= pkg-config
BRIO ?= $(shell $(PKG_CONFIG) --variable=brio brio-sdk)
CFLAGS ?= -g -Wall -Wextra
CXXFLAGS ?= -g -Wall -Wextra

all: $(TARGET)

%.so: %.c
	$(CC) -shared -fPIC $$($(PKG_CONFIG) --cflags brio-sdk) $(CFLAGS) -o $@ $< -lm

%.so: %.cpp
	$(CXX) -std=c++17 -shared -fPIC $$($(PKG_CONFIG) --cflags brio-sdk) $(CXXFLAGS) -o $@ $<

check: $(TARGET)
	@BRIO="$(BRIO)" sh check.sh

clean:
	rm -rf $(TARGET) *.out

.PHONY: all check clean
