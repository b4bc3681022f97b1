script_tests += \
	tests/moving/contact-lines.py \
	tests/moving/continuation.py \
	tests/moving/free-surfaces.py \
	tests/moving/interaction.py \
	tests/moving/node-updates.py \
	tests/moving/plasticity.py \
	tests/moving/remeshing.py \
	tests/moving/solids.py \
	tests/moving/thin-walls.py \
	tests/moving/umat.py \
	tests/moving/viscoelasticity.py

EXTRA_DIST += \
	tests/moving/elasticity.py \
	tests/moving/layer.ini \
	tests/moving/measures.py \
	tests/moving/meniscus.ini \
	tests/moving/specimens.py \
	tests/moving/sphere.ini \
	tests/moving/umat.f90

program_tests += tests/moving/sparsity
tests_moving_sparsity_SOURCES = tests/moving/sparsity.c
tests_moving_sparsity_CPPFLAGS = $(KERNEL_CPPFLAGS)
tests_moving_sparsity_LDFLAGS =
tests_moving_sparsity_LDADD = kernel/libkernel.la
