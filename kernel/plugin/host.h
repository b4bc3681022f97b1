/* The table of services that every plugin is given. */
#pragma once

#include <brio/host.h>

extern const brio_host brio_kernel_host;
