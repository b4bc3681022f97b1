TARGET = minimal-surface.so
include ../rules.mk
