TARGET = study
include ../rules.mk

study: study.c
	$(CC) $$($(PKG_CONFIG) --cflags brio) $(CFLAGS) -o $@ $< $(LDFLAGS) $$($(PKG_CONFIG) --libs brio) -lm
