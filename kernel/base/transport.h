/* What the kernel needs of MPI. It is a module of its own, so that nothing else links to MPI. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BRIO_TRANSPORT_FILE "brio-transport.so"
#define BRIO_TRANSPORT_SYMBOL "brio_transport"

typedef struct {
    /* Starts MPI unless it has been started, in which case its owner also ends it. */
    bool (*start)(int *rank, int *count, int *communicator);
    void (*reduce)(double *numbers, int count, bool largest);
    void (*broadcast)(void *bytes, size_t length, int root);
} BrioTransport;
