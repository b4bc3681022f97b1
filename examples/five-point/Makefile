TARGET = five-point.so
include ../rules.mk
