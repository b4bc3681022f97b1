/* Huge pages for every large block of memory. Faults on small pages take a third of a large run, much of
 * it in solvers' libraries, whose blocks only malloc itself can reach. So the command defines the functions
 * that allocate. Each calls the next definition, usually the C library's, and advises the operating system
 * of a large result. The blocks remain that allocator's, and free() needs no wrapper. */
#include <dlfcn.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* A sanitizer allocates before instrumented code can run. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define IS_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer) || __has_feature(memory_sanitizer)
#define IS_SANITIZED
#endif
#endif

#if defined(__GLIBC__) && !defined(IS_SANITIZED)

#define EXPORTED __attribute__((visibility("default")))

enum { HUGE_PAGE_BYTES = 2 << 20 };

typedef void *Malloc(size_t bytes);
typedef void *Calloc(size_t count, size_t size);
typedef void *Realloc(void *block, size_t bytes);
typedef void *AlignedAlloc(size_t alignment, size_t bytes);
typedef int PosixMemalign(void **block, size_t alignment, size_t bytes);

/* The next definition of a function, which is looked up once. An older dlsym() calls calloc(), and
 * survives its failure; that inner call gets NULL. */
static void *next_definition(void *_Atomic *cache, const char *name)
{
    static _Thread_local volatile int depth;
    if (!*cache && depth == 0) {
        depth++;
        *cache = dlsym(RTLD_NEXT, name);
        depth--;
    }
    return *cache;
}

/* The advice covers every page that the block touches. Less would split the block's mapping, which
 * realloc() could then no longer move without a copy. */
static void *advise(void *block, size_t bytes)
{
    if (block && bytes >= HUGE_PAGE_BYTES) {
        const size_t offset = (uintptr_t)block % (size_t)getpagesize();
        madvise((char *)block - offset, offset + malloc_usable_size(block), MADV_HUGEPAGE);
    }
    return block;
}

EXPORTED void *malloc(size_t bytes)
{
    static void *_Atomic cache;
    Malloc *next = (Malloc *)next_definition(&cache, "malloc");
    return next ? advise(next(bytes), bytes) : NULL;
}

EXPORTED void *calloc(size_t count, size_t size)
{
    static void *_Atomic cache;
    Calloc *next = (Calloc *)next_definition(&cache, "calloc");
    return next ? advise(next(count, size), count * size) : NULL;
}

EXPORTED void *realloc(void *block, size_t bytes)
{
    static void *_Atomic cache;
    Realloc *next = (Realloc *)next_definition(&cache, "realloc");
    return advise(next(block, bytes), bytes);
}

EXPORTED void *aligned_alloc(size_t alignment, size_t bytes)
{
    static void *_Atomic cache;
    AlignedAlloc *next = (AlignedAlloc *)next_definition(&cache, "aligned_alloc");
    return advise(next(alignment, bytes), bytes);
}

EXPORTED int posix_memalign(void **block, size_t alignment, size_t bytes)
{
    static void *_Atomic cache;
    PosixMemalign *next = (PosixMemalign *)next_definition(&cache, "posix_memalign");
    const int status = next(block, alignment, bytes);
    if (status == 0)
        advise(*block, bytes);
    return status;
}

#endif
