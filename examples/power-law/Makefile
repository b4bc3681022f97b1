TARGET = power-law.so
include ../rules.mk
