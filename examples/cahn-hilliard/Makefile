TARGET = cahn-hilliard.so
include ../rules.mk
